package dev.larder;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Wraps each call of a loader, blocking or not; a retry passes through again. Must be thread-safe and must not block on
 * the result.
 */
@FunctionalInterface
public interface Interceptor {

    /** One call of a loader. */
    interface Load {

        /** Returns the name of the cache. */
        String cacheName();

        /** Returns the key that is asked for, or the keys of a bulk load. */
        List<Object> keys();

        /**
         * Calls the next interceptor, or the loader. A blocking loader runs on this thread, and has ended when this
         * returns. The result is the value, or the map of a bulk load.
         */
        CompletableFuture<@Nullable Object> proceed();
    }

    /** Returns the result of {@link Load#proceed()}, or another of the same type. */
    CompletionStage<? extends @Nullable Object> intercept(Load load);
}
