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
        return known.min(Comparator.comparingInt(each -> distance(letters(name), letters(each))))
                .orElseThrow();
    }

    private static String letters(String name) {
        return SEPARATORS.matcher(name).replaceAll("").toLowerCase(Locale.ROOT);
    }

    /** The number of letters to add, drop or change. */
    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int changed = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(changed, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
