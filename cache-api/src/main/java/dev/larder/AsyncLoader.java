package dev.larder;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Starts the computation of a value without blocking. Its future is cancelled when the load times out or the last
 * caller leaves, so return a {@linkplain CompletableFuture#copy() copy} of a future that others use too.
 *
 * @param <K> what is asked for
 * @param <V> the answer
 */
@FunctionalInterface
public interface AsyncLoader<K, V extends @Nullable Object> {

    /** Returns the future value of the key. Throwing is the same as returning a failed future. */
    CompletionStage<? extends V> load(K key) throws Exception;
}
