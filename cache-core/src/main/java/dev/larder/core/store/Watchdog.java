package dev.larder.core.store;

import dev.larder.core.support.Futures;
import dev.larder.core.support.Threads;
import dev.larder.spi.CommandFailedException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Times out the operations of one store. All have the same timeout, so one queue and one timer task serve them all.
 *
 * <p>If the store has answered a later operation, only this one is slow, and that is no outage. Half-way through the
 * timeout a probe makes sure that there is a later one.
 *
 * <p>A timer that comes late shows that this JVM has stood still, perhaps with the answer in its socket. The store then
 * gets that time back, once, and up to half the timeout.
 */
final class Watchdog {
    private record Watch(CompletableFuture<?> result, long sentAt) {}

    private final Threads threads;
    private final Duration timeout;
    private final Supplier<CompletableFuture<?>> probe;
    private final Queue<Watch> watches = new ArrayDeque<>();
    private final long origin = System.nanoTime();
    /** When the latest of the operations that were answered was sent. */
    private final AtomicLong answered = new AtomicLong(-1);

    private long probedAt = -1;
    private long dueAt;
    private long graceUntil = -1;
    private boolean armed;
    private boolean closed;

    Watchdog(Threads threads, Duration timeout, Supplier<CompletableFuture<?>> probe) {
        this.threads = threads;
        this.timeout = timeout;
        this.probe = probe;
    }

    <T extends @Nullable Object> CompletableFuture<T> watch(Supplier<CompletableFuture<T>> operation) {
        long sentAt = now();
        CompletableFuture<T> result = new CompletableFuture<>();
        Futures.attempt(operation).whenComplete((value, failure) -> {
            noteAnswer(sentAt, failure);
            if (failure == null) {
                result.complete(value);
            } else {
                result.completeExceptionally(failure);
            }
        });
        if (!result.isDone()) {
            Watch watch = new Watch(result, now());
            if (!add(watch)) {
                fail(watch);
            }
        }
        return result;
    }

    private long now() {
        return System.nanoTime() - origin;
    }

    private void noteAnswer(long sentAt, @Nullable Throwable failure) {
        if (failure == null || Futures.unwrap(failure) instanceof CommandFailedException) {
            answered.accumulateAndGet(sentAt, Math::max);
        }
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
            long sentAt = watches.element().sentAt();
            long wait = probedAt < sentAt ? timeout.toNanos() / 2 : timeout.toNanos();
            dueAt = Math.max(now(), Math.max(sentAt + wait, graceUntil));
            threads.after(dueAt - now(), this::expire);
        }
    }

    private void expire() {
        List<Watch> over = new ArrayList<>();
        long now = now();
        boolean probing;
        synchronized (this) {
            // Operations that were sent before the last grace ended have had theirs.
            boolean stoodStill = now - dueAt > timeout.toNanos() / 10
                    && !watches.isEmpty()
                    && watches.element().sentAt() > graceUntil;
            if (stoodStill) {
                graceUntil = now + Math.min(now - dueAt, timeout.toNanos() / 2);
            }
            while (!watches.isEmpty()
                    && (closed
                            || watches.element().result().isDone()
                            || (!stoodStill && now - watches.element().sentAt() >= timeout.toNanos()))) {
                over.add(watches.remove());
            }
            Watch oldest = watches.peek();
            probing = oldest != null && probedAt < oldest.sentAt() && now - oldest.sentAt() >= timeout.toNanos() / 2;
            if (probing) {
                probedAt = now;
            }
            armed = false;
            arm();
        }
        over.stream().filter(watch -> !watch.result().isDone()).forEach(this::fail);
        if (probing) {
            Futures.attempt(() -> probe.get().thenAccept(answer -> {}))
                    .whenComplete((answer, failure) -> noteAnswer(now, failure));
        }
    }

    private void fail(Watch watch) {
        String message = "No answer within the store timeout of " + timeout.toMillis() + " ms";
        watch.result()
                .completeExceptionally(
                        answered.get() > watch.sentAt()
                                ? new CommandFailedException(message)
                                : new TimeoutException(message));
    }

    void close() {
        synchronized (this) {
            closed = true;
        }
        expire();
    }
}
