package dev.larder.core.keys;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds out, by trying, how a key strategy names the strings that have one prefix.
 *
 * <p>In a store, a pattern counts as the prefix before its first wildcard. If the function does not keep the start of a
 * key, as a hash does not, the whole cache is removed.
 */
final class NameProbe {
    /** A function may act on any separator, and may treat long keys differently. */
    private static final List<String> ENDINGS = Stream.concat(
                    IntStream.rangeClosed(' ', '~')
                            .mapToObj(Character::toString)
                            .flatMap(each -> Stream.of(each, "a" + each + each + "b" + each + "0")),
                    Stream.of("\u00e9", "\u0301", "\n", "x".repeat(5000)))
            .toList();

    private NameProbe() {}

    /** Returns what their names all start with. That is empty for a hash, and for a function that refuses a string. */
    static String sharedStart(String prefix, UnaryOperator<String> nameOf) {
        try {
            String shared = KeyText.cut(nameOf.apply(prefix), KeyText.MAX_LENGTH);
            for (int i = 0; i < ENDINGS.size() && !shared.isEmpty(); i++) {
                String name = nameOf.apply(prefix + ENDINGS.get(i));
                while (!name.startsWith(shared)) {
                    shared = KeyText.cut(shared, shared.length() - 1);
                }
            }
            return shared;
        } catch (RuntimeException refused) {
            return "";
        }
    }
}
