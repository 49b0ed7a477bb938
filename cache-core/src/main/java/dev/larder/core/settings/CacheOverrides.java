package dev.larder.core.settings;

import dev.larder.CacheBuilder;
import dev.larder.core.support.Log;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** One manager's settings for single caches. Warns of those that miss a cache narrowly. Thread-safe once it is filled. */
final class CacheOverrides {
    private static final int LONG_NAME = 8;

    /** A cache's name as a setting gives it. */
    private record Target(String name, String letters, boolean loose) {
        boolean is(Target cache) {
            return loose ? letters.equals(cache.letters) : name.equals(cache.name);
        }

        /** A slip in typing, or a class's name without its package. Numbered caches, such as shard1, are no slips. */
        boolean isNear(Target cache) {
            int slips = letters.length() >= LONG_NAME ? 2 : letters.length() > 2 ? 1 : 0;
            return letters.equals(cache.letters)
                    || cache.name.endsWith("." + name)
                    || (Math.abs(letters.length() - cache.letters.length()) <= slips
                            && Spelling.distance(letters, cache.letters) <= slips
                            && !isNumberedLike(cache));
        }

        private boolean isNumberedLike(Target cache) {
            return letters.replaceAll("\\d+", "0").equals(cache.letters.replaceAll("\\d+", "0"));
        }
    }

    private record Option(Target target, Consumer<CacheBuilder<?, ?>> apply) {}

    private final List<Option> options = new ArrayList<>();
    private final Set<Target> unused = ConcurrentHashMap.newKeySet();

    /** Adds an option, which wins over the earlier ones. */
    void add(Setting setting, Consumer<CacheBuilder<?, ?>> option) {
        Target target = targetOf(setting.cache(), setting.loose());
        options.add(new Option(target, option));
        unused.add(target);
    }

    /** Returns what the settings say about the cache of this name. */
    Optional<Consumer<CacheBuilder<?, ?>>> of(String name) {
        if (options.isEmpty()) {
            return Optional.empty();
        }
        Target cache = targetOf(name, false);
        unused.removeIf(target -> target.is(cache));
        for (Target target : unused.stream().filter(each -> each.isNear(cache)).toList()) {
            if (unused.remove(target)) {
                Log.LOGGER.log(
                        System.Logger.Level.WARNING,
                        "The settings for a cache \"" + Log.show(target.name()) + "\" do not apply to the cache \""
                                + Log.show(name) + "\". If they are meant for it, correct the name in the settings.");
            }
        }
        return options.stream()
                .filter(option -> option.target().is(cache))
                .map(Option::apply)
                .reduce(Consumer::andThen);
    }

    private static Target targetOf(String name, boolean loose) {
        return new Target(name, Spelling.lettersAndDigits(name), loose);
    }
}
