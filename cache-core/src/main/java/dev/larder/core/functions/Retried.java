package dev.larder.core.functions;

import dev.larder.LoadingCache;
import dev.larder.RetryPolicy;
import dev.larder.core.PacedFunction;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Each call is a load of a key of its own, in a cache that has a retry policy and stores nothing. */
public final class Retried<A extends @Nullable Object, V extends @Nullable Object> implements PacedFunction<A, V> {
    private final Body<A, V> body;
    private final LoadingCache<Run, V> runs;

    /** Creates the function. */
    public Retried(Host host, RetryPolicy policy, Body<A, V> body) {
        this.body = body;
        this.runs = body.in(host, "retry", options -> options.ttl(Duration.ZERO).retry(policy));
    }

    @Override
    public V apply(A argument) {
        return runs.get(body.run(new Object(), argument));
    }

    @Override
    public CompletableFuture<V> applyAsync(A argument) {
        return runs.getAsync(body.run(new Object(), argument));
    }

    @Override
    public void submit(A argument) {
        Outcomes.logFailure(applyAsync(argument), "retried");
    }
}
