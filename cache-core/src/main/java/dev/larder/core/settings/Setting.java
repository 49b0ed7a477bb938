package dev.larder.core.settings;

import dev.larder.core.support.Log;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The name of one setting, taken apart.
 *
 * @param cache the name of the cache, in the scope of one
 * @param loose whether that name came from an environment variable, which cannot spell it exactly
 * @param option in its usual spelling
 * @param index the place of a store in its chain or of a package in its list, and otherwise zero
 */
record Setting(Scope scope, String cache, boolean loose, String option, int index) {
    enum Scope {
        MANAGER,
        DEFAULTS,
        CACHE
    }

    /** From the widest scope to the narrowest, and a chain of stores from its nearest. */
    static final Comparator<Setting> ORDER = Comparator.comparing(Setting::scope)
            .thenComparing(Setting::loose)
            .thenComparing(Setting::cache)
            .thenComparing(Setting::option)
            .thenComparingInt(Setting::index);

    private static final Pattern INDEXED =
            Pattern.compile("(?i)(.*store|allow[-_.]?packages)(?:\\[(\\d{1,3})]|\\.(\\d{1,3}))");
    private static final Pattern OF_DEFAULTS = Pattern.compile("(?i)defaults\\.(.+)");
    private static final Pattern OF_CACHE = Pattern.compile("(?i)caches(?:\\.?\\[(.+)]|\\.(.+))\\.([^.]+)");

    /** Parses a name without its prefix. */
    static Optional<Setting> of(String name) {
        Matcher indexed = INDEXED.matcher(name);
        return indexed.matches() ? find(indexed.group(1), Integer.parseInt(either(indexed, 2, 3))) : find(name, 0);
    }

    /** The same for a variable, in which an underscore stands for a dot or a dash. The longest option counts. */
    static Optional<Setting> ofVariable(String name) {
        List<String> words = List.of(name.toLowerCase(Locale.ROOT).split("[_.]+"));
        if (words.isEmpty() || !words.get(0).equals("caches")) {
            return of(String.join(".", words));
        }
        for (int start = 2; start < words.size(); start++) {
            String cache = String.join("-", words.subList(1, start));
            Optional<Setting> option = of("defaults." + String.join(".", words.subList(start, words.size())));
            if (option.isPresent()) {
                return option.map(found -> new Setting(Scope.CACHE, cache, true, found.option, found.index));
            }
        }
        return Optional.empty();
    }

    private static Optional<Setting> find(String name, int index) {
        Matcher defaults = OF_DEFAULTS.matcher(name);
        Matcher cache = OF_CACHE.matcher(name);
        if (defaults.matches()) {
            return known(defaults.group(1), Names.OF_CACHE.keySet())
                    .map(option -> new Setting(Scope.DEFAULTS, "", false, option, index));
        } else if (cache.matches()) {
            return known(cache.group(3), Names.OF_CACHE.keySet())
                    .map(option -> new Setting(Scope.CACHE, Typed.unquoted(either(cache, 1, 2)), false, option, index));
        }
        return known(name, Names.OF_MANAGER.keySet())
                .map(option -> new Setting(Scope.MANAGER, "", false, option, index));
    }

    private static Optional<String> known(String name, Set<String> known) {
        return Spelling.same(name, Names.STORE) ? Optional.of(Names.STORE) : Spelling.find(name, known);
    }

    private static String either(Matcher matcher, int first, int second) {
        return matcher.group(matcher.start(first) >= 0 ? first : second);
    }

    /** Returns the setting that names the whole chain of which this is a part. */
    Setting whole() {
        return new Setting(scope, cache, loose, option, 0);
    }

    boolean isStore() {
        return option.equals(Names.STORE);
    }

    IllegalArgumentException wrong(IllegalArgumentException why) {
        return new IllegalArgumentException("The setting " + this + " is wrong: " + why.getMessage(), why);
    }

    @Override
    public String toString() {
        return switch (scope) {
            case MANAGER -> option;
            case DEFAULTS -> "defaults." + option;
            case CACHE -> "caches." + Log.show(cache) + "." + option;
        };
    }
}
