package dev.larder.spring;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** What cached methods read from. A test can change it, count its reads, and hold one of them up. */
public class Source {
    public volatile String value = "v1";
    public volatile RuntimeException failure;
    public final AtomicInteger reads = new AtomicInteger();
    private final AtomicReference<Pause> next = new AtomicReference<>();

    /** A read that has taken its value and has not returned it yet. */
    public static final class Pause {
        private final CompletableFuture<Void> reached = new CompletableFuture<>();
        private final CompletableFuture<Void> released = new CompletableFuture<>();

        public void awaitReached() {
            reached.orTimeout(30, TimeUnit.SECONDS).join();
        }

        public void release() {
            released.complete(null);
        }
    }

    public Pause pauseNext() {
        Pause pause = new Pause();
        next.set(pause);
        return pause;
    }

    public String read() {
        reads.incrementAndGet();
        String seen = value;
        Pause pause = next.getAndSet(null);
        if (pause != null) {
            pause.reached.complete(null);
            pause.released.join();
        }
        if (failure != null) {
            throw failure;
        }
        return seen;
    }

    public CompletableFuture<String> readLater() {
        return Node.elsewhere(this::read);
    }
}
