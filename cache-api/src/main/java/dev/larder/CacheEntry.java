package dev.larder;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A value with the story of how one read got it. Immutable.
 *
 * @param <V> the type of the value
 */
public interface CacheEntry<V extends @Nullable Object> {

    /** Where a read found its value. */
    enum Source {
        /** This node's memory. */
        MEMORY,
        /** The store. */
        STORE,
        /** A load that this read started or joined. */
        LOADER
    }

    /** Returns the value. */
    V value();

    /** Returns where the value was found. */
    Source source();

    /** Tells whether the value was cached, not loaded for this read. */
    default boolean isHit() {
        return source() != Source.LOADER;
    }

    /** Tells whether the value has expired, and stands in for a load that failed or is slow. */
    boolean isStale();

    /** Returns the time since the value was loaded or put. */
    Duration age();

    /** Returns how long the loader took; zero for a value that was put. */
    Duration loadTime();

    /** Returns when the value expires by this node's clock, or nothing if it never does. */
    Optional<Instant> deadline();
}
