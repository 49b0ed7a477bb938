package dev.larder.core.store;

import dev.larder.core.keys.Selector;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Log;
import dev.larder.core.support.Threads;
import dev.larder.spi.Feed;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Applies other nodes' invalidations, one at a time and off the store's threads. A heartbeat passes through the same
 * queue, so that it vouches only for what has been applied.
 */
final class Inbox implements Feed.Listener {
    private static final int MAX_WAITING = 10_000;

    private final String ownId;
    private final Selector everything;
    private final Threads threads;
    private final Consumer<Selector> apply;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private boolean draining;
    private boolean gapWaiting;

    Inbox(String ownId, Selector everything, Threads threads, Consumer<Selector> apply) {
        this.ownId = ownId;
        this.everything = everything;
        this.threads = threads;
        this.apply = apply;
    }

    @Override
    public void onMessage(String text) {
        Message message = Message.parse(text).orElse(null);
        if (message == null) {
            onGap(); // perhaps from a newer release, and then it could cover anything
        } else if (!message.sender().equals(ownId) && message.selector().scope().startsWith(everything.scope())) {
            add(message.selector());
        }
    }

    private synchronized void add(Selector selector) {
        if (waiting.size() >= MAX_WAITING) {
            onGap();
        } else {
            enqueue(() -> apply.accept(selector));
        }
    }

    @Override
    public synchronized void onGap() {
        if (!gapWaiting) {
            gapWaiting = true;
            enqueue(() -> {
                synchronized (this) {
                    gapWaiting = false;
                }
                apply.accept(everything);
            });
        }
    }

    /** Completes once all that has arrived so far is applied. */
    synchronized CompletableFuture<Void> drained() {
        if (!draining) {
            return Futures.done();
        }
        CompletableFuture<Void> reached = new CompletableFuture<>();
        enqueue(() -> reached.complete(null));
        return reached;
    }

    private synchronized void enqueue(Runnable task) {
        waiting.add(task);
        if (!draining) {
            draining = true;
            threads.execute(this::drain);
        }
    }

    private void drain() {
        for (Runnable task = next(); task != null; task = next()) {
            try {
                task.run();
            } catch (RuntimeException | Error e) {
                Log.LOGGER.log(System.Logger.Level.ERROR, "Could not apply an invalidation from another node", e);
            }
        }
    }

    private synchronized @Nullable Runnable next() {
        draining = !waiting.isEmpty();
        return waiting.poll();
    }
}
