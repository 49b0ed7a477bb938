package dev.larder.core.store;

import dev.larder.core.keys.Glob;
import dev.larder.core.keys.KeyText;
import dev.larder.core.keys.Selector;
import java.util.List;
import java.util.Optional;

/**
 * An invalidation on its way to other nodes, in the format that docs/formats.md describes.
 *
 * @param sender the link that sent it, which ignores its own messages
 * @param selector what it covers
 */
public record Message(String sender, Selector selector) {
    private static final String VERSION = "1";
    private static final int HEADER_LINES = 4;

    /** Returns the text to publish. */
    public String toText() {
        return String.join(
                "\n", VERSION, sender, selector.kind().name(), selector.scope(), String.join("\n", selector.texts()));
    }

    /** Returns the message in the text, or nothing if it is damaged or of another version. */
    public static Optional<Message> parse(String text) {
        List<String> lines = List.of(text.split("\n", -1));
        if (lines.size() <= HEADER_LINES
                || !lines.get(0).equals(VERSION)
                || !lines.get(3).endsWith(":")) {
            return Optional.empty();
        }
        try {
            Selector selector = new Selector(
                    Selector.Kind.valueOf(lines.get(2)), lines.get(3), lines.subList(HEADER_LINES, lines.size()));
            if (selector.kind() == Selector.Kind.PATTERN) {
                new Glob(KeyText.unescape(selector.text()));
            }
            boolean whole =
                    selector.kind() == Selector.Kind.KEYS || selector.texts().size() == 1;
            return whole ? Optional.of(new Message(lines.get(1), selector)) : Optional.empty();
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
