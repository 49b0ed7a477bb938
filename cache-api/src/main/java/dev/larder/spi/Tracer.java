package dev.larder.spi;

import dev.larder.Subscription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns loads and store calls into the spans of a tracing library. A hit of memory never calls it. Its methods must not
 * block, and what they throw is logged and otherwise ignored. Thread-safe.
 */
@FunctionalInterface
public interface Tracer {
    /** Returns the trace of the current thread, on which a call is about to go beyond memory. */
    Caller caller();

    /** The place in a trace from which a cache was called. */
    @FunctionalInterface
    interface Caller {
        /**
         * Starts a span below that place. It may be called on any thread.
         *
         * @param operation "load", "store.read", "store.write" or "store.invalidate"
         * @param cacheName the name of the cache, or an empty text for an invalidation of all caches
         * @param keys the keys that it concerns, if they are known
         */
        Span start(String operation, String cacheName, List<Object> keys);
    }

    /** A load or a store call that has begun. */
    interface Span {
        /** Makes the span current on this thread, around a call of the loader, until the result is closed. */
        Subscription enter();

        /** Ends the span, on any thread. The failure is null after a success. */
        void end(@Nullable Throwable failure);
    }
}
