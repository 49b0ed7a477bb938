package dev.larder.core;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;

/** A source of truth with one value for all keys, whose next read can be paused after it has seen that value. */
final class Database {
    volatile String value = "v1";
    volatile Exception failure;
    final AtomicInteger reads = new AtomicInteger();
    private final AtomicReference<Pause> next = new AtomicReference<>();

    static final class Pause {
        private final CompletableFuture<Void> reached = new CompletableFuture<>();
        private final CompletableFuture<Void> released = new CompletableFuture<>();
        private boolean interruptible;

        void awaitReached() {
            reached.join();
        }

        void release() {
            released.complete(null);
        }
    }

    /** The paused read ignores interrupts, like a driver stuck in a socket. */
    Pause pauseNextRead() {
        Pause pause = new Pause();
        next.set(pause);
        return pause;
    }

    Pause pauseNextReadInterruptibly() {
        Pause pause = pauseNextRead();
        pause.interruptible = true;
        return pause;
    }

    String read(Object key) throws Exception {
        String seen = value;
        Exception seenFailure = failure;
        reads.incrementAndGet();
        Pause pause = next.getAndSet(null);
        if (pause != null) {
            pause.reached.complete(null);
            if (pause.interruptible) {
                pause.released.get();
            } else {
                pause.released.join();
            }
        }
        if (seenFailure != null) {
            throw seenFailure;
        }
        return seen;
    }

    Map<String, String> readAll(Set<String> keys) throws Exception {
        String seen = read(keys);
        return keys.stream().collect(Collectors.toMap(key -> key, key -> seen));
    }
}
