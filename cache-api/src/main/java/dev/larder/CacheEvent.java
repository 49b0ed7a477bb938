package dev.larder;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened to a cache on this node. Immutable.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface CacheEvent<K, V extends @Nullable Object> {

    /** What happened. */
    enum Type {
        /** A read was answered by a tier. */
        HIT,
        /** A read has to wait for a load. */
        MISS,
        /** The loader is about to be called. */
        LOAD_START,
        /** A load has ended, with a value or a failure. */
        LOAD_END,
        /** A value was put, or loaded and stored. */
        WRITE,
        /** An object has left memory. One that is put or loaded again under its key has not. */
        REMOVAL,
        /**
         * An invalidation made here has taken effect, or another node has invalidated, put or refreshed. It has no key:
         * ask {@link CacheEvent#affects}.
         */
        INVALIDATION,
        /** The cache was dropped, or its manager has closed. It has no key. */
        CLOSE,
        /** An audit found that the value which was served differs from the loader's. */
        AUDIT_MISMATCH
    }

    /** Why an entry left memory. */
    enum Cause {
        /** It was invalidated, here or by another node. */
        INVALIDATED,
        /** A newer value took its place. */
        REPLACED,
        /** Its lifetime was over. */
        EXPIRED,
        /** The eviction policy chose it. */
        EVICTED,
        /** Its weak key was collected. */
        COLLECTED
    }

    /** Returns what happened. */
    Type type();

    /** Returns the name of the cache. */
    String cacheName();

    /** Returns the key, or null if the event has none or the key was collected. */
    @Nullable
    K key();

    /** Returns the value that was hit, loaded, written or removed, or that an audit found wrong; otherwise null. */
    @Nullable
    V value();

    /** Returns the cause of a removal; otherwise null. */
    @Nullable
    Cause cause();

    /** Returns what a failed load threw; otherwise null. */
    @Nullable
    Throwable failure();

    /** Returns the time that an ended load took; otherwise zero. */
    Duration loadTime();

    /** Returns the age of the entry that an audit found wrong; otherwise zero. */
    default Duration age() {
        return Duration.ZERO;
    }

    /**
     * Tells whether the event concerns the key. Only a held entry's tags are known, so an invalidation by tag affects
     * every key that memory does not hold when this is asked.
     */
    boolean affects(K key);
}
