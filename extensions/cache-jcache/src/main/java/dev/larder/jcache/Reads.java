package dev.larder.jcache;

import dev.larder.Cache;
import dev.larder.CacheEntry;
import dev.larder.Lookup;
import dev.larder.jcache.hibernate.UpdateTimestamps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/**
 * Reads and loads, which return the cache's own objects. Loads are the engine's: they take no lock, are shared across
 * nodes, and never undo a write or removal that came after their start.
 */
final class Reads<K, V> {
    private final CacheParts<K, V> parts;
    private final Cache<K, V> entries;
    private final boolean holdsSharedTimestamps;

    Reads(CacheParts<K, V> parts) {
        this.parts = parts;
        this.entries = parts.entries;
        this.holdsSharedTimestamps = parts.shared && UpdateTimestamps.isRegion(parts.name);
    }

    @SuppressWarnings("unchecked")
    @Nullable
    V get(K key, long start) {
        if (parts.origin.readsThrough()) {
            CacheEntry<V> entry = readThrough(key);
            parts.statistics.read(start, entry.isHit());
            return entry.value();
        }
        V value = holdsSharedTimestamps ? entries.get(key, table -> (V) UpdateTimestamps.now()) : access(key);
        parts.statistics.read(start, value != null);
        return value;
    }

    /** Returns the cached value, as a read that the expiry policy hears of. */
    @Nullable
    V access(K key) {
        CacheEntry<V> entry;
        try (Lookup<V> lookup = entries.lookup(key)) {
            entry = lookup.entry().orElse(null);
        }
        if (entry == null) {
            return null;
        }
        shortenLife(key, entry);
        return entry.value();
    }

    /** Returns the cached or loaded entry, whose value is null if the loader has none. */
    @SuppressWarnings("NullAway") // the engine takes a null value, and the cache is declared not to keep it
    CacheEntry<V> readThrough(K key) {
        AtomicBoolean loadedHere = new AtomicBoolean();
        CacheEntry<V> entry = entries.getEntry(parts.copier.keyToKeep(key), missing -> {
            loadedHere.set(true);
            return parts.origin.load(missing);
        });
        if (entry.isHit()) {
            shortenLife(key, entry);
        } else if (loadedHere.get() && entry.value() != null) {
            announce(key, entry.value(), null);
        }
        return entry;
    }

    Map<K, V> getAll(Set<? extends K> keys) {
        long start = parts.statistics.start();
        Set<K> missed = ConcurrentHashMap.newKeySet();
        Map<K, V> values = fetch(keys, parts.origin.readsThrough(), missed);
        int hits = 0;
        for (K key : values.keySet()) {
            if (!missed.contains(key)) {
                hits++;
                if (parts.lifetimes.readsMayShorten()) {
                    entries.peekEntry(key).ifPresent(entry -> shortenLife(key, entry));
                }
            }
        }
        parts.statistics.read(start, hits, keys.size() - hits);
        return values;
    }

    /** Asks the store for all keys at once, and notes those that it did not have. */
    private Map<K, V> fetch(Set<? extends K> keys, boolean load, Set<K> missed) {
        Map<K, V> values = entries.getAll(keys, missing -> {
            missed.addAll(missing);
            return load ? parts.origin.loadAll(missing) : Map.of();
        });
        values.forEach((key, value) -> {
            if (value != null && missed.contains(key)) {
                announce(key, value, null);
            }
        });
        return values;
    }

    void loadMissing(Set<K> keys) {
        Set<K> missing = new LinkedHashSet<>(keys);
        missing.removeIf(entries::contains); // or the expiry policy would hear of a read
        fetch(missing, true, ConcurrentHashMap.newKeySet());
    }

    /** Each key gets a refresh of its own, which a later write overtakes, and one call of the loader serves them all. */
    @SuppressWarnings("NullAway") // as in readThrough
    void reload(Set<K> keys) {
        Map<K, CacheEntry<V>> old = new HashMap<>();
        keys.forEach(key -> entries.peekEntry(key).ifPresent(entry -> old.put(key, entry)));
        Cache<K, V> view = parts.lifetimes.updating(entries, old::get);
        CompletableFuture<Map<K, V>> loaded = new CompletableFuture<>();
        Map<K, CompletableFuture<V>> refreshes = new LinkedHashMap<>();
        try {
            List<CompletableFuture<?>> starts = new ArrayList<>();
            for (K key : keys) {
                CompletableFuture<Boolean> started = new CompletableFuture<>();
                CompletableFuture<V> refresh = view.refreshAsync(key, ignored -> {
                    started.complete(true);
                    return loaded.thenApply(values -> values.get(key));
                });
                refreshes.put(key, refresh);
                starts.add(CompletableFuture.anyOf(started, refresh));
            }
            starts.forEach(CompletableFuture::join);
            loaded.complete(parts.origin.loadAll(keys));
        } catch (RuntimeException | Error e) {
            loaded.completeExceptionally(e);
            throw e;
        }
        refreshes.forEach((key, refresh) -> {
            V value = refresh.join();
            if (value != null) {
                announce(key, value, old.get(key));
            }
        });
    }

    /** Tells listeners of a loaded value, unless it was not kept or a later change has been told already. */
    private void announce(K key, V loaded, @Nullable CacheEntry<V> old) {
        EventType type = old == null ? EventType.CREATED : EventType.UPDATED;
        if (parts.listeners.want(type)) {
            parts.locks.run(key, () -> {
                if (Objects.deepEquals(entries.peek(key), loaded)) {
                    parts.listeners.tell(type, key, loaded, old == null ? null : old.value());
                }
            });
        }
    }

    /** It takes a put to shorten a life. With a store, that could undo another node's write, so only zero counts there. */
    private void shortenLife(K key, CacheEntry<V> entry) {
        Duration lifetime = parts.lifetimes.shortenedByRead(entry);
        if (lifetime == null || (parts.shared && !lifetime.isZero())) {
            return;
        }
        parts.locks.run(key, () -> {
            long mark = parts.clears.mark();
            if (Objects.deepEquals(entries.peek(key), entry.value())) {
                parts.clears.putUnlessCleared(
                        mark, key, () -> entries.put(parts.copier.keyToKeep(key), entry.value(), lifetime));
                if (lifetime.isZero()) {
                    parts.listeners.tell(EventType.EXPIRED, key, entry.value(), entry.value());
                }
            }
        });
    }
}
