package dev.larder.fuzz;

import dev.larder.core.keys.KeyText;
import dev.larder.core.keys.Selector;
import dev.larder.core.keys.Target;
import dev.larder.core.store.Message;
import java.util.List;
import java.util.Optional;

/** Fuzzes {@link Message#parse}, and applies what it accepts as a node would. After a NUL comes a user's key. */
public final class MessageTarget {
    private static final String SCOPE = "n:c:";

    private MessageTarget() {}

    /** Jazzer calls this with each input. */
    public static void fuzzerTestOneInput(byte[] input) {
        String[] parts = Inputs.text(input).split("\0", 2);
        Message.parse(parts[0]).ifPresent(message -> {
            Inputs.check(Message.parse(message.toText()).equals(Optional.of(message)), "it is read as it is written");
            String text = parts[parts.length - 1];
            for (String canonical :
                    List.of("'" + KeyText.escape(text) + "'", "42L", "('" + KeyText.escape(text) + "')")) {
                apply(message.selector(), SCOPE + KeyText.shorten(canonical));
            }
        });
    }

    private static void apply(Selector selector, String key) {
        boolean walks = selector.kind() == Selector.Kind.PREFIX || selector.kind() == Selector.Kind.PATTERN;
        // A node applies a message only to the caches within its scope.
        if (SCOPE.startsWith(selector.scope()) && Target.of(selector).covers(key, key) && walks) {
            Inputs.check(selector.matcher().test(key), "memory and the store agree");
        }
    }
}
