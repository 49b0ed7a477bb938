package dev.larder;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A cache that has its own loader. Thread-safe. The future-returning methods run a blocking loader on the manager's
 * executor.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface LoadingCache<K, V extends @Nullable Object> extends Cache<K, V> {

    /** Returns the cached value, or loads it. */
    V get(K key);

    /** The same as {@link #get(Object)}, without blocking. */
    CompletableFuture<V> getAsync(K key);

    /** The same as {@link #get(Object)}, and tells where the value came from. */
    CacheEntry<V> getEntry(K key);

    /** The same as {@link #getEntry(Object)}, without blocking. */
    CompletableFuture<CacheEntry<V>> getEntryAsync(K key);

    /** Returns the values of the keys, in their order, through the bulk loader if there is one, else key by key. */
    Map<K, V> getAll(Iterable<? extends K> keys);

    /** The same as {@link #getAll(Iterable)}, without blocking. */
    CompletableFuture<Map<K, V>> getAllAsync(Iterable<? extends K> keys);

    /** Loads the key now; see {@link Cache#refresh}. */
    V refresh(K key);

    /** The same as {@link #refresh(Object)}, without blocking. */
    CompletableFuture<V> refreshAsync(K key);
}
