package dev.larder.spring;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** Runs an {@link AsyncCall} of a method that returns a future. */
@SuppressWarnings("NullAway") // on JDK 17 it does not see that the value type is nullable
final class FutureCall {
    private final AsyncCall call;
    private final Attempt attempt;
    private final CompletableFuture<@Nullable Object> result = new CompletableFuture<>();

    FutureCall(AsyncCall call) {
        this.call = call;
        this.attempt = call.attempt(null, call.reader);
    }

    /** Returns what the method's caller gets. If a miss is known at once, what the method throws is thrown here. */
    CompletableFuture<@Nullable Object> run() {
        try {
            Futures.relay(outcome().whenComplete((value, failure) -> attempt.close()), result);
            return Tracking.resuming(attempt.reader, result);
        } catch (Throwable e) {
            attempt.close();
            throw e;
        }
    }

    private CompletableFuture<@Nullable Object> outcome() {
        if (attempt.sharesLoad()) {
            return Futures.cancelledWith(result, attempt.load(this::start, this::start));
        }
        CompletableFuture<Optional<ValueWrapper>> lookup = attempt.lookUp(this::start);
        return lookup.isDone() && !lookup.isCompletedExceptionally()
                ? after(lookup.join())
                : lookup.thenCompose(this::after);
    }

    private CompletableFuture<@Nullable Object> after(Optional<ValueWrapper> hit) {
        if (hit.isPresent()) {
            return attempt.settleHit(hit.get().get());
        }
        CompletableFuture<@Nullable Object> started = Tracking.within(attempt.context(), this::start);
        // A caller who cancels must not take back the puts and evictions that wait for the method's future.
        return (call.signature.onlyReads ? Futures.cancelledWith(result, started) : started)
                .thenCompose(attempt::settle);
    }

    /** The method may hand the same future to others, so cancelling the one returned here leaves it alone. */
    private CompletableFuture<@Nullable Object> start() {
        CompletionStage<?> returned = (CompletionStage<?>) call.around(call.method::proceed);
        CompletableFuture<@Nullable Object> own = new CompletableFuture<>();
        Futures.relay(returned == null ? CompletableFuture.completedFuture(null) : returned.toCompletableFuture(), own);
        return own;
    }
}
