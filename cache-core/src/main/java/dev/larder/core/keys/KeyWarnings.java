package dev.larder.core.keys;

import dev.larder.core.support.Log;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** What one cache has to say about its keys, each thing once. Thread-safe. */
final class KeyWarnings {
    private static final int MAX_WARNINGS = 100;
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,19}");

    private final String cache;
    private final boolean strict;
    private final Set<String> given = ConcurrentHashMap.newKeySet();

    /** The classes in which numbers have come as keys. */
    private final Set<Class<?>> numberClasses = ConcurrentHashMap.newKeySet();

    KeyWarnings(String name, boolean strict) {
        this.cache = "Cache \"" + Log.show(name) + "\" ";
        this.strict = strict;
    }

    void unnamed(String reason) {
        if (strict) {
            throw new IllegalArgumentException(cache + "cannot name a key in its store. " + reason);
        }
        warn("cannot name a key in its store, and keeps such entries in this node's memory alone. " + reason);
    }

    void widened(String selection, String strategy) {
        warn("is invalidated as a whole, because with the key strategy \"" + Log.show(strategy) + "\" its store cannot"
                + " select these keys by " + selection + ". To spare the other entries, use tags or"
                + " keyStrategy(\"readable\").");
    }

    /** Notes a key that is read or written, in a cache whose keys may be of several classes. */
    void used(Object key) {
        if (!numberClasses.contains(key.getClass()) && isNumber(key)) {
            numberClasses.add(key.getClass());
        }
    }

    /** Warns if an invalidation of 1 may have been meant for 1L or "1". */
    void invalidated(List<Object> keys) {
        List<? extends Class<?>> classes = numberClasses.isEmpty()
                ? List.of()
                : keys.stream()
                        .filter(KeyWarnings::isNumber)
                        .map(Object::getClass)
                        .distinct()
                        .toList();
        for (Class<?> other : numberClasses) {
            // Whoever passes a number in several classes knows about this.
            if (classes.size() == 1 && !classes.contains(other)) {
                warn("has numbers as keys of " + other.getName() + ", which the invalidation of a "
                        + classes.get(0).getName() + " cannot remove. Convert the key, or declare the key type.");
            }
        }
    }

    private static boolean isNumber(Object key) {
        return key instanceof Long
                || key instanceof Integer
                || (key instanceof String text && NUMBER.matcher(text).matches());
    }

    private void warn(String problem) {
        if (given.size() < MAX_WARNINGS && given.add(problem)) {
            Log.LOGGER.log(Level.WARNING, cache + problem);
        }
    }
}
