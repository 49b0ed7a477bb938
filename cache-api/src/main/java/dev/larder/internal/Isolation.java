package dev.larder.internal;

import dev.larder.AsyncLoader;
import dev.larder.Cache;
import dev.larder.CacheEntry;
import dev.larder.Lookup;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction needs of a cache, to apply its options to values that other callers must not see yet. Every cache of
 * the engine implements it.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface Isolation<K, V extends @Nullable Object> {
    /** Returns the entry that a put would make now, or nothing if the cache would not keep it. Stores nothing. */
    Optional<CacheEntry<V>> draft(K key, V value);

    /**
     * Returns a view whose reads always run their loader, on a flight that nobody joins, and keep and count nothing but the
     * load. A blocking loader stays on its caller's thread, where a timeout interrupts it.
     *
     * @param mayFallBack whether memory may answer with a remembered failure, or with an entry in place of a failed load
     */
    Cache<K, V> alone(boolean mayFallBack);

    /** Tells whether a fill of this lookup was checked against every node's: by the store, or as the cache is local. */
    boolean isShared(Lookup<V> filled);

    /** Audits the hit of a lookup with this loader, if it falls into the cache's share. Counts no read, and never waits. */
    void audit(K key, Lookup<V> hit, AsyncLoader<? super K, ? extends V> loader);
}
