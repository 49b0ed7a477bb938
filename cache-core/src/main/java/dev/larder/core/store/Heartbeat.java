package dev.larder.core.store;

import dev.larder.core.support.Environment;
import dev.larder.core.support.Futures;
import dev.larder.spi.Feed;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Vouches for memory while the store takes this node's mark and the feed answers, and has the link recover when the
 * store is back; one beat at a time.
 *
 * <p>While invalidations flow, there are up to five heartbeats a second.
 *
 * <p>A store that is down is probed five times a second. One is reported as unavailable after two heartbeats in a row
 * have failed.
 */
final class Heartbeat {
    private static final long MAX_INTERVAL = TimeUnit.SECONDS.toNanos(1);
    private static final long MAX_PROBE_INTERVAL = TimeUnit.MILLISECONDS.toNanos(200);
    private static final int MISSED_BY_A_DEAD_FEED = 2;

    private final StoreLink link;
    private final Environment environment;
    private final Availability availability;
    private final LossCheck losses;
    private final Inbox inbox;
    private final Optional<Feed.Receiver> receiver;
    private final boolean keepsCopies;
    private final long interval;
    private final AtomicInteger missed = new AtomicInteger();

    private CompletableFuture<Void> beat = Futures.done();
    private long lastBeat;
    private boolean stopped;

    Heartbeat(
            StoreLink link,
            Backend backend,
            Environment environment,
            Availability availability,
            LossCheck losses,
            Inbox inbox) {
        this.link = link;
        this.environment = environment;
        this.availability = availability;
        this.losses = losses;
        this.inbox = inbox;
        this.receiver = backend.feed().map(feed -> feed.subscribe(inbox));
        this.keepsCopies = backend.keepsCopies();
        this.interval = Math.min(MAX_INTERVAL, environment.maxStaleness() / 4);
    }

    /** Starts to beat, and returns the end of the first beat. */
    synchronized CompletableFuture<Void> start() {
        environment.threads().every(Math.min(interval, MAX_PROBE_INTERVAL), this::tick);
        tick();
        return beat;
    }

    /** Tells whether other nodes' messages arrive. */
    boolean hears() {
        return missed.get() < MISSED_BY_A_DEAD_FEED;
    }

    private synchronized void tick() {
        if (stopped) {
            return;
        }
        link.catchUp();
        if (beat.isDone() && (!availability.isInUse() || losses.isDue() || System.nanoTime() - lastBeat >= interval)) {
            lastBeat = System.nanoTime();
            beat = beat().exceptionally(failure -> {
                availability.goDown(failure);
                return null;
            });
        }
    }

    // The mark comes first: it shows a server that has become a replica, whose feed would still answer.
    private CompletableFuture<Void> beat() {
        // Counted from the question, not the answer: a message sent in between may still be on its way.
        long askedAt = environment.now();
        return succeeds(losses::check)
                .thenCompose(marked -> confirm().thenApply(heard -> marked && heard))
                .thenCompose(vouches -> recover()
                        .thenCompose(recovered -> inbox.drained())
                        .thenRun(() -> {
                            if (vouches) {
                                link.trustUntil(askedAt + environment.maxStaleness());
                            }
                        }));
    }

    private CompletableFuture<Boolean> confirm() {
        if (receiver.isEmpty()) {
            return CompletableFuture.completedFuture(false);
        }
        return succeeds(receiver.get()::confirm).thenApply(heard -> {
            missed.updateAndGet(count -> heard ? 0 : Math.min(count + 1, MISSED_BY_A_DEAD_FEED));
            return heard;
        });
    }

    /** Fails on an outage. A chain's copies are only as current as its feed, so for a chain every failure is one. */
    private CompletableFuture<Boolean> succeeds(Supplier<CompletableFuture<Void>> step) {
        return Futures.attempt(step)
                .thenApply(done -> true)
                .exceptionallyCompose(failure -> keepsCopies || availability.isOutage(failure)
                        ? CompletableFuture.failedFuture(failure)
                        : CompletableFuture.completedFuture(false));
    }

    private CompletableFuture<Void> recover() {
        if (availability.isInUse()) {
            return Futures.done();
        }
        return (keepsCopies ? inbox.drained() : Futures.done())
                .thenCompose(current -> link.resume())
                .thenRun(link::catchUp)
                .exceptionally(failure -> {
                    availability.goDown(failure);
                    return null;
                });
    }

    /** Stops, and returns the end of the last beat. */
    synchronized CompletableFuture<Void> stop() {
        stopped = true;
        receiver.ifPresent(Feed.Receiver::close);
        return beat;
    }
}
