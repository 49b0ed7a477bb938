package dev.larder.core.functions;

import dev.larder.CacheException;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Log;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** Ways to hand the outcome of one run to a caller, with failures as the function threw them. */
final class Outcomes {
    private static final Log LOG = new Log();

    private Outcomes() {}

    @SuppressWarnings("unchecked")
    static CompletionStage<@Nullable Object> stage(@Nullable Object returned) {
        return (CompletionStage<@Nullable Object>)
                Objects.requireNonNull(returned, "The function returned null instead of a future");
    }

    /** Returns a future with the same outcome, whose cancellation leaves the run alone. */
    static <V extends @Nullable Object> CompletableFuture<V> detached(CompletableFuture<V> run) {
        CompletableFuture<V> own = new CompletableFuture<>();
        relay(run, own);
        return own;
    }

    static <V extends @Nullable Object> void relay(CompletableFuture<V> from, CompletableFuture<V> to) {
        from.whenComplete((value, failure) -> {
            if (failure == null) {
                to.complete(value);
            } else {
                to.completeExceptionally(Futures.unwrap(failure));
            }
        });
    }

    /** Waits as a blocking read of a cache does. */
    static <V extends @Nullable Object> V await(CompletableFuture<V> run) {
        try {
            return run.get();
        } catch (ExecutionException e) {
            throw Futures.<RuntimeException>rethrow(Objects.requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CacheException("Interrupted while waiting for a run", e);
        }
    }

    static void logFailure(CompletableFuture<?> run, String kind) {
        run.whenComplete((value, failure) -> {
            if (failure != null) {
                LOG.warn("A " + kind + " function failed, and its caller does not wait for it", failure);
            }
        });
    }
}
