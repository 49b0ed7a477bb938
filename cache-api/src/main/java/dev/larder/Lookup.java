package dev.larder;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The result of {@link Cache#lookup}: an entry, or the right to store what the caller goes on to load. Thread-safe.
 * After a miss, fill or close it; one that is forgotten lapses after five minutes.
 *
 * @param <V> the type of the value
 */
public interface Lookup<V extends @Nullable Object> extends AutoCloseable {

    /** Returns the entry, or nothing after a miss. */
    Optional<CacheEntry<V>> entry();

    /** Stores the value unless the key was invalidated or filled since the lookup, and tells whether it did. */
    boolean fill(V value);

    /** The same as {@link #fill}, without blocking. */
    CompletableFuture<Boolean> fillAsync(V value);

    /** Gives up the right to fill. Never blocks. */
    @Override
    void close();
}
