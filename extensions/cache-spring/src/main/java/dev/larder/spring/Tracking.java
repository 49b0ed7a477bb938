package dev.larder.spring;

import dev.larder.core.LoadContext;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps reads with the load that makes them, for caches that track dependencies. A null context stands for a load that
 * tracks nothing, or for no load, and is never carried anywhere.
 */
final class Tracking {
    private Tracking() {}

    /** Returns the thread's context, if the reads made in it become dependencies. */
    static @Nullable LoadContext current() {
        LoadContext context = LoadContext.current();
        return context.isTracking() ? context : null;
    }

    /** Returns the context in which one run of a method computes the values of these misses. */
    static @Nullable LoadContext of(Iterable<Read> misses) {
        LoadContext all = null;
        for (Read miss : misses) {
            LoadContext next = within(all, miss::context);
            all = next != null ? next : all;
        }
        return all;
    }

    static <T extends @Nullable Object> T within(@Nullable LoadContext context, Supplier<T> work) {
        if (context == null) {
            return work.get();
        }
        LoadContext previous = context.attach();
        try {
            return work.get();
        } finally {
            previous.attach();
        }
    }

    /** Returns a future whose {@code thenCompose} and the like run in the context, whichever thread completes it. */
    static <T extends @Nullable Object> CompletableFuture<T> resuming(
            @Nullable LoadContext context, CompletableFuture<T> future) {
        if (context == null || future.isDone()) {
            return future;
        }
        CompletableFuture<T> resumed = new CompletableFuture<>();
        Futures.cancelledWith(resumed, future)
                .whenComplete((value, failure) ->
                        context.wrap(() -> Futures.relay(future, resumed)).run());
        return resumed;
    }
}
