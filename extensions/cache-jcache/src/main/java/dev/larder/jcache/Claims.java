package dev.larder.jcache;

import dev.larder.Cache;
import dev.larder.Lookup;
import dev.larder.StoreStatus;
import dev.larder.Tiers;
import dev.larder.internal.Isolation;
import java.time.Duration;
import javax.cache.CacheException;
import javax.cache.event.EventType;

/** {@code putIfAbsent} across nodes: of all fills of a key that overlap, the store takes one. */
final class Claims<K, V> {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final long LONGEST_PAUSE_MILLIS = 50;

    private final CacheParts<K, V> parts;
    private final Cache<K, V> entries;

    Claims(CacheParts<K, V> parts) {
        this.parts = parts;
        this.entries = parts.entries;
    }

    @SuppressWarnings("unchecked")
    private Isolation<K, V> engine() {
        return (Isolation<K, V>) entries;
    }

    boolean putIfAbsent(K key, V value) {
        if (entries.settings().tiers() == Tiers.MEMORY_ONLY) {
            parts.requireLocal("putIfAbsent", "needs the entries in the store", "the tiers memory-and-store");
        }
        long start = parts.statistics.start();
        V kept = parts.copier.copy(value);
        return parts.locks.call(key, () -> {
            boolean keepable = engine().draft(key, kept).isPresent();
            boolean absent = !entries.contains(key) && (!keepable || claim(key, kept));
            parts.statistics.read(start, !absent);
            if (absent) {
                write(key, value);
            }
            if (absent && keepable) {
                parts.statistics.put(start);
                parts.listeners.tell(EventType.CREATED, key, kept, null);
            }
            return absent;
        });
    }

    /** After the claim, because only the winner may write. */
    private void write(K key, V value) {
        try {
            parts.origin.write(key, value);
        } catch (RuntimeException | Error e) {
            entries.invalidate(key);
            throw e;
        }
    }

    private boolean claim(K key, V value) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        for (long pause = 0; System.nanoTime() - deadline < 0; pause = Math.min(2 * pause + 1, LONGEST_PAUSE_MILLIS)) {
            sleep(pause);
            try (Lookup<V> lookup = entries.lookup(parts.copier.keyToKeep(key))) {
                if (lookup.entry().isPresent()) {
                    return false;
                } else if (isStoreDown()) {
                    throw undecided("the store is unreachable");
                } else if (lookup.fill(value)) {
                    if (engine().isShared(lookup)) {
                        return true;
                    }
                    entries.invalidate(key);
                    throw undecided("the store is unreachable, or cannot hold this key or value");
                }
            }
            // Another fill came first, or a put or load holds the key. Its value is about to appear.
        }
        throw undecided("a load has held the key for " + PATIENCE.toSeconds() + " seconds");
    }

    /** A fill that is taken back during an outage is an invalidation, whose replay could remove another node's claim. */
    private boolean isStoreDown() {
        return parts.larder.stores().stream().noneMatch(StoreStatus::available);
    }

    private void sleep(long millis) {
        try {
            if (millis > 0) {
                Thread.sleep(millis);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw undecided("the thread was interrupted");
        }
    }

    private CacheException undecided(String reason) {
        return new CacheException(
                "putIfAbsent on cache \"" + parts.name + "\" cannot be decided for all nodes: " + reason + ".");
    }
}
