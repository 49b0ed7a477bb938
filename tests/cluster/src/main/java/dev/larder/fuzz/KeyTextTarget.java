package dev.larder.fuzz;

import dev.larder.core.keys.KeyText;
import java.nio.charset.StandardCharsets;

/** Fuzzes {@link KeyText#escape} and {@link KeyText#unescape}. */
public final class KeyTextTarget {
    private KeyTextTarget() {}

    /** Jazzer calls this with each input. */
    public static void fuzzerTestOneInput(byte[] input) {
        String text = Inputs.text(input);
        String escaped = KeyText.escape(text);
        Inputs.check(KeyText.unescape(escaped).equals(text), "escaping loses nothing");
        Inputs.check(escaped.chars().noneMatch(unit -> "'{}\n\0".indexOf(unit) >= 0), "nothing reserved is left");
        String shortened = KeyText.shorten(escaped);
        Inputs.check(StandardCharsets.UTF_8.newEncoder().canEncode(shortened), "UTF-8 can hold it");
        Inputs.check(
                (KeyText.headOf(shortened) == null) == (escaped.length() <= KeyText.MAX_LENGTH),
                "only shortened text looks shortened");
        try {
            Inputs.check(KeyText.unescape(text).length() <= text.length(), "unescaping adds nothing");
        } catch (IllegalArgumentException e) {
            Inputs.check(text.contains("%"), "only an escape can be wrong");
        }
    }
}
