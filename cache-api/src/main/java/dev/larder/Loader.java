package dev.larder;

import org.jspecify.annotations.Nullable;

/**
 * Computes a value, blocking if it must. It may read other keys and other caches. A bulk loader is a loader from a set
 * of keys to a map.
 *
 * @param <K> what is asked for
 * @param <V> the answer
 */
@FunctionalInterface
public interface Loader<K, V extends @Nullable Object> {

    /** Returns the value of the key. Whatever this throws reaches the callers unwrapped. */
    V load(K key) throws Exception;
}
