package dev.larder.core.settings;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Compares names without regard to case and separators, as Spring Boot does. */
final class Spelling {
    private static final Pattern SEPARATORS = Pattern.compile("[-_.]");

    private Spelling() {}

    static boolean same(String first, String second) {
        return letters(first).equals(letters(second));
    }

    static Optional<String> find(String name, Collection<String> known) {
        return known.stream().filter(each -> same(each, name)).findFirst();
    }

    static String nearest(String name, Stream<String> known) {
        return known.min(Comparator.comparingInt(each -> distance(name, each))).orElseThrow();
    }

    private static String letters(String name) {
        return SEPARATORS.matcher(name).replaceAll("").toLowerCase(Locale.ROOT);
    }

    /** Returns what is left of a cache's name in an environment variable. */
    static String lettersAndDigits(String name) {
        StringBuilder kept = new StringBuilder(name.length());
        name.toLowerCase(Locale.ROOT)
                .codePoints()
                .filter(Character::isLetterOrDigit)
                .forEach(kept::appendCodePoint);
        return kept.toString();
    }

    /** Returns the number of letters to add, drop, change, or swap with the next. */
    static int distance(String first, String second) {
        String from = letters(first);
        String to = letters(second);
        int[] last = IntStream.rangeClosed(0, to.length()).toArray();
        int[] beforeLast = last;
        for (int i = 1; i <= from.length(); i++) {
            int[] row = new int[last.length];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int changed = last[j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                row[j] = Math.min(changed, Math.min(last[j], row[j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
                }
            }
            beforeLast = last;
            last = row;
        }
        return last[to.length()];
    }
}
