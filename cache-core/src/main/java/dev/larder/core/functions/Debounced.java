package dev.larder.core.functions;

import dev.larder.CacheEvent;
import dev.larder.LoadingCache;
import dev.larder.core.PacedFunction;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Environment;
import dev.larder.spi.CacheClock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Gathers calls into a burst, and runs the last of them when the burst has been quiet for the delay. */
public final class Debounced<A extends @Nullable Object, V extends @Nullable Object> implements PacedFunction<A, V> {
    private final Host host;
    private final CacheClock clock;
    private final long delay;
    private final Body<A, V> body;
    private final LoadingCache<Run, V> runs;

    // Guarded by this, as are the fields of a burst.
    private @Nullable Burst open;
    private boolean closed;

    private final class Burst {
        final CompletableFuture<V> outcome = new CompletableFuture<>();
        A argument;
        long lastCall;
        boolean logged;

        Burst(A argument) {
            this.argument = argument;
        }
    }

    /** Creates the function. */
    public Debounced(Host host, Duration delay, Body<A, V> body) {
        this.host = host;
        this.clock = host.manager().clock();
        this.delay = Environment.nanos(Checks.nonNegative("delay", delay));
        this.body = body;
        this.runs = body.in(host, "debounce", options -> options.ttl(Duration.ZERO));
        runs.addListener(event -> close(), CacheEvent.Type.CLOSE);
    }

    @Override
    public V apply(A argument) {
        return Outcomes.await(join(argument).outcome);
    }

    @Override
    public CompletableFuture<V> applyAsync(A argument) {
        return Outcomes.detached(join(argument).outcome);
    }

    @Override
    public synchronized void submit(A argument) {
        Burst burst = join(argument);
        if (!burst.logged) {
            burst.logged = true;
            Outcomes.logFailure(burst.outcome, "debounced");
        }
    }

    private synchronized Burst join(A argument) {
        if (closed) {
            throw closedException();
        }
        Burst burst = open != null ? open : new Burst(argument);
        burst.argument = argument;
        burst.lastCall = clock.nanoTime();
        if (open == null) {
            host.schedule(Duration.ofNanos(delay), () -> wake(burst));
            open = burst;
        }
        return burst;
    }

    /** A burst has one timer, which sleeps again if calls have come meanwhile; that is cheaper than one a call. */
    private void wake(Burst burst) {
        try {
            if (endIfQuiet(burst)) {
                Outcomes.relay(runs.getAsync(body.run(burst, burst.argument)), burst.outcome);
            }
        } catch (RuntimeException e) {
            burst.outcome.completeExceptionally(e);
        }
    }

    private synchronized boolean endIfQuiet(Burst burst) {
        long remaining = delay - (clock.nanoTime() - burst.lastCall);
        open = null; // first, so that a scheduler which refuses leaves no burst that would never end
        if (remaining > 0 && !closed) {
            host.schedule(Duration.ofNanos(remaining), () -> wake(burst));
            open = burst;
        }
        return open == null && !closed;
    }

    private void close() {
        Burst waiting;
        synchronized (this) {
            closed = true;
            waiting = open;
        }
        if (waiting != null) {
            waiting.outcome.completeExceptionally(closedException());
        }
    }

    private static IllegalStateException closedException() {
        return new IllegalStateException("The cache manager of this debounced function is closed");
    }
}
