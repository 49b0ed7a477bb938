package dev.larder.core.functions;

import dev.larder.LoadingCache;
import dev.larder.core.PacedFunction;
import dev.larder.core.support.Checks;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** All calls are reads of one key, whose value or failure lives for the interval. */
public final class Throttled<A extends @Nullable Object, V extends @Nullable Object> implements PacedFunction<A, V> {
    private final Body<A, V> body;
    private final LoadingCache<Run, V> latest;

    /** Creates the function. */
    public Throttled(Host host, Duration interval, Body<A, V> body) {
        Checks.nonNegative("interval", interval);
        this.body = body;
        this.latest = body.in(host, "throttle", options -> options.ttl(interval).cacheFailures(interval));
    }

    @Override
    public V apply(A argument) {
        return latest.get(body.run(this, argument));
    }

    @Override
    public CompletableFuture<V> applyAsync(A argument) {
        // A cancelled load would start no interval, and so let callers run the function as often as they like.
        return Outcomes.detached(latest.getAsync(body.run(this, argument)));
    }

    @Override
    public void submit(A argument) {
        Outcomes.logFailure(applyAsync(argument), "throttled");
    }
}
