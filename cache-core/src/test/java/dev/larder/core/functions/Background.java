package dev.larder.core.functions;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/** A call on a thread of its own. */
record Background<V>(Thread thread, CompletableFuture<V> result) {
    static <V> Background<V> start(Callable<V> call) {
        CompletableFuture<V> result = new CompletableFuture<>();
        Thread thread = new Thread(() -> {
            try {
                result.complete(call.call());
            } catch (Throwable e) {
                result.completeExceptionally(e);
            }
        });
        thread.setDaemon(true);
        thread.start();
        return new Background<>(thread, result);
    }

    /** Starts the call, and returns once it waits for something. */
    static <V> Background<V> waiting(Callable<V> call) {
        Background<V> started = start(call);
        eventually(() -> started.thread.getState() == Thread.State.WAITING);
        return started;
    }

    static void eventually(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofSeconds(60))
                .until(condition);
    }

    /** Returns exactly what the future failed with, or null. */
    static Throwable failureOf(CompletableFuture<?> future) {
        return future.handle((value, failure) -> failure).join();
    }

    V join() {
        return result.join();
    }

    Throwable failure() {
        return failureOf(result);
    }
}
