package dev.larder.jcache;

import dev.larder.Cache;
import dev.larder.CacheEntry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** Changes. Each holds its key's lock, and goes to the writer, then the cache, then statistics and listeners. */
final class Writes<K, V> {
    private final CacheParts<K, V> parts;
    private final Cache<K, V> entries;
    private final Reads<K, V> reads;

    Writes(CacheParts<K, V> parts, Reads<K, V> reads) {
        this.parts = parts;
        this.entries = parts.entries;
        this.reads = reads;
    }

    /** Runs an operation that depends on the present entry, counts that as a read, and applies what it has asked for. */
    <T extends @Nullable Object> T update(K key, Function<Update<K, V>, T> operation) {
        long start = parts.statistics.start();
        return parts.locks.call(key, () -> {
            long mark = parts.clears.mark();
            Update<K, V> update = new Update<>(parts, reads, key);
            parts.statistics.read(start, update.exists());
            T result = operation.apply(update);
            switch (update.outcome()) {
                case NOTHING -> {}
                case READ -> reads.access(key);
                case SET -> {
                    parts.origin.write(key, update.given());
                    // What was made without an entry can as well have come after the clear.
                    Consumer<Runnable> guard =
                            update.old() == null ? Runnable::run : put -> parts.clears.putUnlessCleared(mark, key, put);
                    store(key, update.kept(), update.old(), start, guard);
                }
                case REMOVE -> {
                    parts.origin.delete(key);
                    discard(key, update.old(), start);
                }
            }
            return result;
        });
    }

    void put(K key, V value) {
        long start = parts.statistics.start();
        V kept = parts.copier.copy(value);
        parts.locks.run(key, () -> {
            parts.origin.write(key, value);
            store(key, kept, oldIfNeeded(key), start);
        });
    }

    void putAll(Map<? extends K, ? extends V> values) {
        Map<K, V> kept = new LinkedHashMap<>();
        values.forEach((key, value) -> kept.put(key, parts.copier.copy(value)));
        Collection<javax.cache.Cache.Entry<? extends K, ? extends V>> unwritten = new ArrayList<>();
        values.forEach((key, value) -> unwritten.add(new Pair<>(key, value)));
        changeAll(
                kept.keySet(),
                () -> parts.origin.writeAll(unwritten),
                failed -> unwritten.forEach(entry -> failed.add(entry.getKey())),
                key -> store(key, Objects.requireNonNull(kept.get(key)), oldIfNeeded(key), parts.statistics.start()));
    }

    boolean remove(K key) {
        long start = parts.statistics.start();
        return parts.locks.call(key, () -> {
            parts.origin.delete(key);
            CacheEntry<V> old = peek(key);
            discard(key, old, start);
            return old != null;
        });
    }

    void removeAll(Set<? extends K> keys) {
        if (!parts.origin.writesThrough()
                && !parts.listeners.want(EventType.REMOVED)
                && !parts.statistics.isEnabled()) {
            parts.locks.runAll(keys, () -> entries.invalidateAll(keys));
            return;
        }
        Set<K> undeleted = new LinkedHashSet<>(keys);
        changeAll(
                keys,
                () -> parts.origin.deleteAll(undeleted),
                failed -> failed.addAll(undeleted),
                key -> discard(key, peek(key), parts.statistics.start()));
    }

    /** Makes one call of the writer, and changes each key that it has not failed on. */
    private void changeAll(Set<? extends K> keys, Runnable write, Consumer<Set<K>> addFailed, Consumer<K> change) {
        Failures failures = new Failures();
        if (!parts.origin.writesThrough()) {
            keys.forEach(key -> failures.during(() -> parts.locks.run(key, () -> change.accept(key))));
        } else if (!keys.isEmpty()) {
            parts.locks.runAll(keys, () -> {
                failures.during(write);
                Set<K> failed = new HashSet<>();
                if (failures.any()) {
                    addFailed.accept(failed);
                }
                keys.stream()
                        .filter(key -> !failed.contains(key))
                        .forEach(key -> failures.during(() -> change.accept(key)));
            });
        }
        failures.throwFirst();
    }

    /** Finding the old entry can cost a round trip, so a put does it only for an expiry policy or a listener. */
    private @Nullable CacheEntry<V> oldIfNeeded(K key) {
        return parts.lifetimes.inForce() || !parts.listeners.isEmpty() ? peek(key) : null;
    }

    private @Nullable CacheEntry<V> peek(K key) {
        return entries.peekEntry(key).orElse(null);
    }

    private void store(K key, V kept, @Nullable CacheEntry<V> old, long start) {
        store(key, kept, old, start, Runnable::run);
    }

    private void store(K key, V kept, @Nullable CacheEntry<V> old, long start, Consumer<Runnable> guard) {
        if (parts.lifetimes.inForce()) {
            Duration lifetime = parts.lifetimes.afterWrite(old);
            guard.accept(() -> entries.put(parts.copier.keyToKeep(key), kept, lifetime));
            if (old == null && lifetime.isZero()) {
                return;
            }
        } else {
            guard.accept(() -> entries.put(parts.copier.keyToKeep(key), kept));
        }
        parts.statistics.put(start);
        parts.listeners.tell(
                old == null ? EventType.CREATED : EventType.UPDATED, key, kept, old == null ? null : old.value());
    }

    /** Also without an entry, because a load may be running, or another node may hold one. */
    private void discard(K key, @Nullable CacheEntry<V> old, long start) {
        entries.invalidate(key);
        if (old != null) {
            parts.statistics.removed(start, 1);
            parts.listeners.tell(EventType.REMOVED, key, old.value(), old.value());
        }
    }
}
