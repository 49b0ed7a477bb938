package dev.larder.core.functions;

import dev.larder.LoadingCache;
import dev.larder.RetryPolicy;
import dev.larder.core.PacedFunction;
import dev.larder.core.load.LoadScope;
import dev.larder.core.load.WaitGraph;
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
        return runs.get(runOf(argument));
    }

    @Override
    public CompletableFuture<V> applyAsync(A argument) {
        return runs.getAsync(runOf(argument));
    }

    /** The function's reads are its caller's, so that they become the dependencies of a loader that tracks them. */
    private Run runOf(A argument) {
        LoadScope caller = WaitGraph.current();
        if (LoadScope.trackersOf(caller).isEmpty()) {
            return body.run(new Object(), argument);
        }
        return new Run(new Object(), "", () -> {
            LoadScope own = WaitGraph.enter(LoadScope.with(WaitGraph.current(), LoadScope.trackersOf(caller)));
            try {
                return body.function().load(argument);
            } finally {
                WaitGraph.enter(own);
            }
        });
    }

    @Override
    public void submit(A argument) {
        Outcomes.logFailure(applyAsync(argument), "retried");
    }
}
