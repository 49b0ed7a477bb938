package dev.larder.core.store;

import dev.larder.core.support.Environment;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Threads;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Times out store operations. All have the same timeout, so one queue and one timer task serve them all. */
final class Watchdog {
    private record Watch(CompletableFuture<?> result, long deadline) {}

    private final Threads threads;
    private final Duration timeout;
    private final Queue<Watch> watches = new ArrayDeque<>();
    private boolean armed;
    private boolean closed;

    Watchdog(Environment environment) {
        this.threads = environment.threads();
        this.timeout = environment.timeout();
    }

    <T extends @Nullable Object> CompletableFuture<T> watch(Supplier<CompletableFuture<T>> operation) {
        CompletableFuture<T> running = Futures.attempt(operation);
        if (running.isDone()) {
            return running;
        }
        CompletableFuture<T> result = running.copy();
        if (!add(new Watch(result, System.nanoTime() + timeout.toNanos()))) {
            fail(result);
        }
        return result;
    }

    private synchronized boolean add(Watch watch) {
        while (!watches.isEmpty() && watches.element().result().isDone()) {
            watches.remove();
        }
        if (!closed) {
            watches.add(watch);
            arm();
        }
        return !closed;
    }

    private synchronized void arm() {
        if (!armed && !watches.isEmpty()) {
            armed = true;
            threads.after(watches.element().deadline() - System.nanoTime(), this::expire);
        }
    }

    private void expire() {
        List<Watch> over = new ArrayList<>();
        synchronized (this) {
            long now = System.nanoTime();
            while (!watches.isEmpty()
                    && (closed
                            || watches.element().result().isDone()
                            || now - watches.element().deadline() >= 0)) {
                over.add(watches.remove());
            }
            armed = false;
            arm();
        }
        over.stream().map(Watch::result).filter(result -> !result.isDone()).forEach(this::fail);
    }

    private void fail(CompletableFuture<?> result) {
        result.completeExceptionally(
                new TimeoutException("No answer within the store timeout of " + timeout.toMillis() + " ms"));
    }

    void close() {
        synchronized (this) {
            closed = true;
        }
        expire();
    }
}
