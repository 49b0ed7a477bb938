package dev.larder;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A cache whose reads bring their own loader. Thread-safe.
 *
 * <p>Concurrent reads of one key share one load, and its failure reaches each of them as the loader threw it, checked
 * exceptions included. A blocking loader runs on the thread of the blocking call that started the load, unless the cache
 * has a timeout. Cancelling a returned future leaves the other callers alone; the load is cancelled when none is left.
 * Keys are never null; null is a value like any other.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface Cache<K, V extends @Nullable Object> extends Invalidator<K> {

    /** Returns the name that the cache was declared with. */
    String name();

    /** Returns the settings in force. */
    CacheSettings settings();

    /** Returns the cached value, or loads it. */
    V get(K key, Loader<? super K, ? extends V> loader);

    /** The same as {@link #get}, without blocking. */
    CompletableFuture<V> getAsync(K key, AsyncLoader<? super K, ? extends V> loader);

    /** The same as {@link #get}, and tells where the value came from. */
    CacheEntry<V> getEntry(K key, Loader<? super K, ? extends V> loader);

    /** The same as {@link #getEntry}, without blocking. */
    CompletableFuture<CacheEntry<V>> getEntryAsync(K key, AsyncLoader<? super K, ? extends V> loader);

    /**
     * Returns the values of the keys, in their order. The loader is asked, in one call, for the keys that are neither
     * cached nor being loaded. A key that it leaves out is absent from the result and is asked for again next time.
     */
    Map<K, V> getAll(Iterable<? extends K> keys, Loader<Set<K>, ? extends Map<? extends K, ? extends V>> loader);

    /** The same as {@link #getAll}, without blocking. */
    CompletableFuture<Map<K, V>> getAllAsync(
            Iterable<? extends K> keys, AsyncLoader<Set<K>, ? extends Map<? extends K, ? extends V>> loader);

    /**
     * Loads the key now, whatever is cached or being loaded, and returns the new value. Other readers get the old value
     * until then, and keep it if the load fails.
     */
    V refresh(K key, Loader<? super K, ? extends V> loader);

    /** The same as {@link #refresh}, without blocking. */
    CompletableFuture<V> refreshAsync(K key, AsyncLoader<? super K, ? extends V> loader);

    /**
     * The first step of {@link #get} alone, for wrappers that want to allocate nothing on a hit. Returns the value if
     * memory holds it and nothing else is due, which counts as a hit. Otherwise returns null and counts nothing: go on
     * with a {@code get}. Never waits.
     */
    @Nullable
    V tryGet(K key);

    /** Returns the value that memory or the store holds, or null. Never loads, and is not counted as a read. */
    @Nullable
    V peek(K key);

    /** The same as {@link #peek}, and tells a cached null from no entry. */
    Optional<CacheEntry<V>> peekEntry(K key);

    /** The same as {@link #peekEntry}, without blocking. */
    CompletableFuture<Optional<CacheEntry<V>>> peekEntryAsync(K key);

    /** Tells whether memory or the store holds a value for the key. */
    default boolean contains(K key) {
        return peekEntry(key).isPresent();
    }

    /**
     * Looks the key up for a caller that does the loading itself, such as a framework that sends the lookup and the
     * write as separate calls. Invalidations hold as with {@link #get}, but concurrent misses each load.
     */
    Lookup<V> lookup(K key);

    /** The same as {@link #lookup}, without blocking. */
    CompletableFuture<Lookup<V>> lookupAsync(K key);

    /** Invalidates the key and stores this value in its place. */
    Delivery put(K key, V value);

    /** The same as {@link #put(Object, Object)}, with a lifetime that overrides the cache's. */
    Delivery put(K key, V value, Duration ttl);

    /** The same as {@link #put(Object, Object)}, without blocking. */
    CompletableFuture<Delivery> putAsync(K key, V value);

    /** The same as {@link #put(Object, Object, Duration)}, without blocking. */
    CompletableFuture<Delivery> putAsync(K key, V value, Duration ttl);

    /** Returns a snapshot of the keys that have a live value in this node's memory. */
    Set<K> keys();

    /** Returns a snapshot of the keys whose loader is running on this node, or whose audit has not ended. */
    Set<K> loadingKeys();

    /** Returns a snapshot of this node's statistics. */
    CacheStats stats();

    /**
     * Adds a listener for events of the given types, or of all types if none is given. It runs on the thread that
     * caused the event, with no lock held; what it throws is logged and otherwise ignored.
     */
    Subscription addListener(Consumer<? super CacheEvent<K, V>> listener, CacheEvent.Type... types);

    /** The same as {@link #addListener}, for the first such event only. */
    Subscription addListenerOnce(Consumer<? super CacheEvent<K, V>> listener, CacheEvent.Type... types);

    /**
     * Returns a view of the same entries that treats what is loaded or put through it differently, for rules that
     * depend on more than key and value. It is cheap enough to make for one call.
     *
     * @param options may set expiry, jitter, tags, conditions, failure caching, timeouts, retries, interceptors and the
     *     codec
     * @throws IllegalArgumentException if the options change what all views share, such as the size or the store
     */
    Cache<K, V> with(Consumer<? super CacheBuilder<K, V>> options);

    /** Tells what this node and the store hold for the key. It asks the store, and changes and counts nothing. */
    default Explanation explain(K key) {
        throw new UnsupportedOperationException("This cache cannot explain a key");
    }
}
