package dev.larder;

import dev.larder.spi.CacheClock;
import dev.larder.spi.Codec;
import dev.larder.spi.Scheduler;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Declares caches and owns their threads and stores. Thread-safe. */
public interface CacheManager extends AutoCloseable {

    /**
     * Starts the declaration of a cache. Declarations of one name share their entries, and must agree in their
     * {@linkplain CacheSettings settings}.
     */
    default <K, V extends @Nullable Object> CacheBuilder<K, V> cache(
            String name, Class<K> keyType, Class<V> valueType) {
        return cache(name, TypeToken.of(keyType), TypeToken.of(valueType));
    }

    /** Starts the declaration of a cache whose values are of a generic type. */
    default <K, V extends @Nullable Object> CacheBuilder<K, V> cache(
            String name, Class<K> keyType, TypeToken<V> valueType) {
        return cache(name, TypeToken.of(keyType), valueType);
    }

    /** Starts the declaration of a cache whose keys and values are of generic types. */
    <K, V extends @Nullable Object> CacheBuilder<K, V> cache(String name, TypeToken<K> keyType, TypeToken<V> valueType);

    /** Returns the caches declared so far, ordered by name. */
    List<Cache<?, ?>> caches();

    /** Returns the cache that was first declared under this name. */
    Optional<Cache<?, ?>> find(String name);

    /**
     * Closes the named cache on this node and frees its memory. Its running loads fail, later calls on it throw {@link
     * IllegalStateException}, and the name can be declared anew. Its entries in a store stay, for other nodes.
     *
     * @return whether there was such a cache
     */
    default boolean drop(String name) {
        throw new UnsupportedOperationException(getClass().getName() + " does not implement drop");
    }

    /** Calls the listener once for each cache name: now for those that exist, and later for each new one. */
    Subscription onCache(Consumer<? super Cache<?, ?>> listener);

    /**
     * Returns the invalidations of a cache by name. While the name is not declared here, they go to the manager's
     * store with the default key strategy, and so still reach the nodes that have declared it.
     */
    Invalidator<Object> invalidator(String name);

    /** Invalidates one key of the named cache; short for {@code invalidator(name).invalidate(key)}. */
    default Delivery invalidate(String name, Object key) {
        return invalidator(name).invalidate(key);
    }

    /** Invalidates the named cache; short for {@code invalidator(name).invalidateAll()}. */
    default Delivery invalidateAll(String name) {
        return invalidator(name).invalidateAll();
    }

    /** Invalidates every cache of the namespace, those that only other nodes have declared included. */
    Delivery invalidateAll();

    /** The same as {@link #invalidateAll()}, without blocking. */
    CompletableFuture<Delivery> invalidateAllAsync();

    /** Invalidates the entries with this tag in every cache of the namespace. */
    Delivery invalidateTag(String tag);

    /** The same as {@link #invalidateTag}, without blocking. */
    CompletableFuture<Delivery> invalidateTagAsync(String tag);

    /** Returns the present state of each store, or chain of stores, in use. */
    List<StoreStatus> stores();

    /**
     * Returns the codec that a cache with values of this type gets by default.
     *
     * @throws IllegalArgumentException if no provider can store the type
     */
    <T> Codec<T> codec(TypeToken<T> type);

    /** Returns the clock that decides expiry. */
    CacheClock clock();

    /** Returns the scheduler of load timeouts, retries and background expiry. */
    Scheduler scheduler();

    /** Returns the executor that runs blocking loaders when no caller's thread can. */
    Executor executor();

    /**
     * Fails the running loads, and ends every thread and connection that the manager opened and none that it was
     * handed. Later calls on its caches throw {@link IllegalStateException}. Closing again does nothing.
     */
    @Override
    void close();

    /** Returns the namespace, which keeps this manager's entries apart from those of others in the same store. */
    default String namespace() {
        throw new UnsupportedOperationException("This manager does not tell its namespace");
    }
}
