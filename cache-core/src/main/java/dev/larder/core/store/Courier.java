package dev.larder.core.store;

import dev.larder.Delivery;
import dev.larder.core.keys.Selector;
import dev.larder.core.support.Futures;
import dev.larder.spi.Feed;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/**
 * Brings a link's invalidations to the store and to the other nodes: at once if it can, and otherwise from the outbox.
 * New ones do not queue behind a replay, or a steady stream of them would keep it from ending. Thread-safe.
 */
final class Courier {
    private static final long SHORTEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(2);

    private final Backend backend;
    private final Optional<Feed> feed;
    private final String sender;
    private final Availability availability;
    private final Outbox outbox;
    /** What the store has taken and the feed has refused. It holds back no read, and is not erased again. */
    private final Outbox unannounced;

    private final LossCheck losses;

    private CompletableFuture<Void> replay = Futures.done();
    private long pause = SHORTEST_PAUSE;
    private long lastRetry = System.nanoTime();
    private volatile String lastRefusal = "";

    Courier(
            Backend backend,
            String sender,
            String namespaceScope,
            Availability availability,
            Outbox outbox,
            LossCheck losses) {
        this.unannounced = new Outbox(namespaceScope);
        this.backend = backend;
        this.feed = backend.feed();
        this.sender = sender;
        this.availability = availability;
        this.outbox = outbox;
        this.losses = losses;
    }

    CompletableFuture<Delivery> invalidate(List<Selector> selectors) {
        return deliver(
                selectors,
                selector -> eraseOrQueue(selector).thenCompose(erased -> {
                    if (erased) {
                        return publishOrQueue(selector);
                    }
                    // Part of it may have worked, and the other nodes need not wait for the rest.
                    return availability.isInUse()
                            ? publish(selector).handle((told, repeatedLater) -> false)
                            : CompletableFuture.completedFuture(false);
                }));
    }

    CompletableFuture<Delivery> announce(List<Selector> selectors) {
        return deliver(selectors, selector -> {
            losses.saw(selector, losses.generation());
            return publishOrQueue(selector);
        });
    }

    private CompletableFuture<Delivery> deliver(
            List<Selector> selectors, Function<Selector, CompletableFuture<Boolean>> send) {
        Iterator<Selector> rest = selectors.iterator();
        AtomicBoolean queued = new AtomicBoolean();
        return Futures.until(() -> rest.hasNext()
                        ? send.apply(rest.next()).thenApply(sent -> {
                            queued.compareAndSet(false, !sent);
                            return false;
                        })
                        : CompletableFuture.completedFuture(true))
                .thenApply(done -> queued.get() ? Delivery.PENDING : Delivery.DONE);
    }

    private CompletableFuture<Boolean> eraseOrQueue(Selector selector) {
        return sendOrQueue(selector, this::erase, outbox);
    }

    private CompletableFuture<Boolean> publishOrQueue(Selector selector) {
        return sendOrQueue(selector, this::publish, unannounced);
    }

    private CompletableFuture<Boolean> sendOrQueue(
            Selector selector, Function<Selector, CompletableFuture<Void>> send, Outbox ifRefused) {
        if (!availability.isInUse()) {
            outbox.add(selector);
            return CompletableFuture.completedFuture(false);
        }
        return Futures.attempt(() -> send.apply(selector)).handle((sent, failure) -> {
            if (failure != null && availability.isOutage(failure)) {
                outbox.add(selector);
            } else if (failure != null) {
                lastRefusal = String.valueOf(Futures.unwrap(failure).getMessage());
                ifRefused.addRefused(selector);
            }
            return failure == null;
        });
    }

    private CompletableFuture<Void> erase(Selector selector) {
        long generation = losses.generation();
        return Futures.attempt(() -> backend.erase(selector)).thenRun(() -> losses.saw(selector, generation));
    }

    private CompletableFuture<Void> publish(Selector selector) {
        return feed.isEmpty() ? Futures.done() : feed.get().publish(new Message(sender, selector).toText());
    }

    /** Replays what is queued, and after growing pauses what was refused. */
    void tick() {
        synchronized (this) {
            if (!replay.isDone() || !availability.isInUse()) {
                return;
            }
            if (!hasRefused()) {
                pause = SHORTEST_PAUSE;
            } else if (System.nanoTime() - lastRetry >= pause) {
                lastRetry = System.nanoTime();
                pause = Math.min(2 * pause, LONGEST_PAUSE);
                retryRefused();
            }
        }
        replay();
    }

    /** Replays step by step until nothing waits or the store is down, or joins the replay that is under way. */
    CompletableFuture<Void> replay() {
        CompletableFuture<Void> mine = new CompletableFuture<>();
        synchronized (this) {
            if (!replay.isDone()) {
                return replay;
            }
            replay = mine;
        }
        Futures.until(this::step).whenComplete((done, failure) -> mine.complete(null));
        return mine;
    }

    private CompletableFuture<Boolean> step() {
        if (!availability.isInUse()) {
            return CompletableFuture.completedFuture(true);
        }
        List<CompletableFuture<Void>> batch =
                outbox.startReplay().stream().map(this::replay).toList();
        if (batch.isEmpty()) {
            availability.caughtUp();
            batch = unannounced.startReplay().stream().map(this::announceAgain).toList();
        }
        boolean isLast = batch.isEmpty();
        return Futures.allDone(batch).thenApply(done -> isLast);
    }

    private CompletableFuture<Void> replay(Selector selector) {
        return eraseOrQueue(selector)
                .thenCompose(erased -> erased
                        ? publishOrQueue(selector).thenApply(told -> true)
                        : CompletableFuture.completedFuture(false))
                .thenAccept(erased -> outbox.endReplay(selector, erased));
    }

    private CompletableFuture<Void> announceAgain(Selector selector) {
        return publishOrQueue(selector).thenAccept(told -> unannounced.endReplay(selector, told));
    }

    void retryRefused() {
        outbox.retryRefused();
        unannounced.retryRefused();
    }

    private boolean hasRefused() {
        return outbox.hasRefused() || unannounced.hasRefused();
    }

    /** Returns how many invalidations have yet to reach the store or the other nodes. */
    int pending() {
        return outbox.size() + unannounced.size();
    }

    Optional<String> problem() {
        return hasRefused() ? Optional.of("An invalidation has failed: " + lastRefusal) : Optional.empty();
    }
}
