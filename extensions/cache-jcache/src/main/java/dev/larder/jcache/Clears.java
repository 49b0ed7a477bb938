package dev.larder.jcache;

import dev.larder.Cache;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Empties a cache without taking the keys' locks. A write that depends on the entry which it has found counts as made before
 * a clear that overlaps it, so that it cannot bring the entry back.
 */
final class Clears<K> {
    private final Cache<K, ?> entries;
    private final AtomicLong begun = new AtomicLong();
    private final AtomicLong ended = new AtomicLong();

    Clears(Cache<K, ?> entries) {
        this.entries = entries;
    }

    void clear() {
        begun.incrementAndGet();
        try {
            entries.invalidateAll();
        } finally {
            ended.incrementAndGet();
        }
    }

    /** Returns a mark for {@link #putUnlessCleared}. Take it before looking at the entry. */
    long mark() {
        return ended.get();
    }

    /** Runs the put, and leaves no entry if a clear has run since the mark. Call it under the key's lock. */
    void putUnlessCleared(long mark, K key, Runnable put) {
        if (begun.get() == mark) {
            put.run();
        }
        if (begun.get() != mark) {
            entries.invalidate(key);
        }
    }
}
