package dev.larder.core;

import dev.larder.CacheException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A function that a {@link Pacer} debounces, throttles or retries. Arguments and results may be null. Thread-safe.
 *
 * @param <A> the type of the argument
 * @param <V> the type of the result
 */
public interface PacedFunction<A extends @Nullable Object, V extends @Nullable Object> extends Function<A, V> {
    /**
     * Waits for the outcome. A failure is thrown as the function threw it, checked exceptions included.
     *
     * @throws CacheException if the thread is interrupted while it waits; it stays interrupted
     */
    @Override
    V apply(A argument);

    /** The same as {@link #apply}, without blocking: a blocking function runs on the executor. */
    CompletableFuture<V> applyAsync(A argument);

    /** The same as {@link #applyAsync}, for a caller that wants no outcome. A failure is logged. */
    void submit(A argument);
}
