package dev.larder.jcache;

import dev.larder.CacheEvent;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.event.EventType;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;
import org.jspecify.annotations.Nullable;

/** The JCache face of a Larder cache: checks arguments, copies results, and refuses what a shared cache cannot do. */
final class JCache<K, V> implements Cache<K, V> {
    final CacheParts<K, V> parts;
    private final JCacheManager manager;
    private final Reads<K, V> reads;
    private final Writes<K, V> writes;
    private final Claims<K, V> claims;
    private final AtomicBoolean closed = new AtomicBoolean();

    // Copied here to shorten the chain of loads in a hit.
    private final dev.larder.Cache<K, V> entries;
    private final Statistics statistics;
    private final Copier copier;
    private final boolean byValue;

    JCache(JCacheManager manager, CacheParts<K, V> parts) {
        this.manager = manager;
        this.parts = parts;
        this.entries = parts.entries;
        this.statistics = parts.statistics;
        this.copier = parts.copier;
        this.byValue = parts.configuration().isStoreByValue();
        this.reads = new Reads<>(parts);
        this.writes = new Writes<>(parts, reads);
        this.claims = new Claims<>(parts);
    }

    /** Finishes the set-up, or leaves nothing behind. */
    void start() {
        try {
            entries.addListener(event -> release(), CacheEvent.Type.CLOSE);
            parts.start(this);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** A closed cache has no entries, so a hit need not ask whether it is open. */
    @Override
    public @Nullable V get(K key) {
        V hit = key == null || statistics.isEnabled() ? null : entries.tryGet(key);
        return hit == null ? read(key) : byValue ? copier.copy(hit) : hit;
    }

    private @Nullable V read(K key) {
        ensureOpen();
        long start = statistics.start();
        V hit = statistics.isEnabled() ? entries.tryGet(key) : null;
        if (hit == null) {
            return copier.copyOrNull(reads.get(parts.checkKey(key), start));
        }
        statistics.read(start, true);
        return copier.copy(hit);
    }

    @Override
    public Map<K, V> getAll(Set<? extends K> keys) {
        Map<K, V> values = new LinkedHashMap<>();
        reads.getAll(checked(keys)).forEach((key, value) -> {
            if (value != null) {
                values.put(key, copier.copy(value));
            }
        });
        return values;
    }

    @Override
    public boolean containsKey(K key) {
        return entries.contains(checked(key));
    }

    @Override
    public void loadAll(Set<? extends K> keys, boolean replace, @Nullable CompletionListener listener) {
        Set<K> wanted = checked(keys);
        parts.larder.executor().execute(() -> {
            try {
                if (parts.origin.canLoad() && replace) {
                    reads.reload(wanted);
                } else if (parts.origin.canLoad()) {
                    reads.loadMissing(wanted);
                }
            } catch (RuntimeException | Error e) {
                if (listener == null) {
                    Support.warn("loadAll on cache \"" + getName() + "\" failed", e);
                } else {
                    listener.onException(e instanceof Exception failure ? failure : new CacheLoaderException(e));
                }
                return;
            }
            if (listener != null) {
                listener.onCompletion();
            }
        });
    }

    @Override
    public void put(K key, V value) {
        writes.put(checked(key), parts.checkValue(value));
    }

    @Override
    public void putAll(Map<? extends K, ? extends V> values) {
        ensureOpen();
        values.forEach((key, value) -> check(key, value));
        writes.putAll(values);
    }

    @Override
    public boolean putIfAbsent(K key, V value) {
        check(key, value);
        return parts.shared
                ? claims.putIfAbsent(key, value)
                : writes.update(key, entry -> setIf(!entry.exists(), entry, value));
    }

    @Override
    public @Nullable V getAndPut(K key, V value) {
        check(key, value);
        return atomically("getAndPut", key, entry -> {
            V old = entry.peek();
            entry.setValue(value);
            return old;
        });
    }

    @Override
    public boolean replace(K key, V value) {
        check(key, value);
        return atomically("replace", key, entry -> setIf(entry.exists(), entry, value));
    }

    @Override
    public boolean replace(K key, V expected, V value) {
        check(key, expected);
        parts.checkValue(value);
        return atomically("replace", key, entry -> setIf(entry.holds(expected), entry, value));
    }

    @Override
    public @Nullable V getAndReplace(K key, V value) {
        check(key, value);
        return atomically("getAndReplace", key, entry -> {
            V old = entry.peek();
            setIf(old != null, entry, value);
            return old;
        });
    }

    private boolean setIf(boolean condition, Update<K, V> entry, V value) {
        if (condition) {
            entry.setValue(value);
        }
        return condition;
    }

    @Override
    public boolean remove(K key) {
        return writes.remove(checked(key));
    }

    @Override
    public boolean remove(K key, V expected) {
        check(key, expected);
        return atomically("remove(key, value)", key, entry -> {
            boolean matches = entry.holds(expected);
            if (matches) {
                entry.remove();
            }
            return matches;
        });
    }

    @Override
    public @Nullable V getAndRemove(K key) {
        return atomically("getAndRemove", checked(key), entry -> {
            V old = entry.peek();
            entry.remove();
            return old;
        });
    }

    @Override
    public void removeAll(Set<? extends K> keys) {
        writes.removeAll(checked(keys));
    }

    @Override
    public void removeAll() {
        ensureOpen();
        if (parts.origin.writesThrough() || parts.listeners.want(EventType.REMOVED)) {
            parts.requireLocal(
                    "removeAll()", "cannot list every key for the writer and listeners", "clear() or removeAll(keys)");
            writes.removeAll(parts.keys());
        } else {
            long start = statistics.start();
            int held = statistics.isEnabled() ? entries.keys().size() : 0;
            clear();
            statistics.removed(start, held);
        }
    }

    @Override
    public void clear() {
        ensureOpen();
        parts.clears.clear();
    }

    @Override
    public <T> T invoke(K key, EntryProcessor<K, V, T> processor, Object... arguments) {
        checked(key);
        Objects.requireNonNull(processor, "entryProcessor");
        return atomically("invoke", key, entry -> {
            try {
                return processor.process(entry, arguments);
            } catch (Exception e) {
                throw wrapped(e);
            }
        });
    }

    @Override
    public <T> Map<K, EntryProcessorResult<T>> invokeAll(
            Set<? extends K> keys, EntryProcessor<K, V, T> processor, Object... arguments) {
        Set<K> wanted = checked(keys);
        Objects.requireNonNull(processor, "entryProcessor");
        requireAtomic("invokeAll");
        Map<K, EntryProcessorResult<T>> results = new HashMap<>();
        for (K key : wanted) {
            try {
                T result = invoke(key, processor, arguments);
                if (result != null) {
                    results.put(key, () -> result);
                }
            } catch (CacheException e) {
                results.put(key, () -> {
                    throw wrapped(e);
                });
            }
        }
        return results;
    }

    private static EntryProcessorException wrapped(Exception failure) {
        return failure instanceof EntryProcessorException same ? same : new EntryProcessorException(failure);
    }

    private <T extends @Nullable Object> T atomically(String name, K key, Function<Update<K, V>, T> operation) {
        requireAtomic(name);
        return writes.update(key, operation);
    }

    private void requireAtomic(String operation) {
        parts.requireLocal(operation, "would not be atomic", "get, put, putIfAbsent and remove(key)");
    }

    @Override
    public Iterator<Entry<K, V>> iterator() {
        ensureOpen();
        parts.requireLocal(
                "an iterator",
                "would miss their entries",
                "unwrap(dev.larder.Cache.class).keys() for this node's keys");
        return new EntryIterator<>(this, parts, reads);
    }

    @Override
    public void registerCacheEntryListener(CacheEntryListenerConfiguration<K, V> configuration) {
        ensureOpen();
        parts.listeners.add(Objects.requireNonNull(configuration, "configuration"));
    }

    @Override
    public void deregisterCacheEntryListener(CacheEntryListenerConfiguration<K, V> configuration) {
        ensureOpen();
        parts.listeners.remove(Objects.requireNonNull(configuration, "configuration"));
    }

    @Override
    public <C extends Configuration<K, V>> C getConfiguration(Class<C> type) {
        return Support.unwrap(type, parts.configuration());
    }

    @Override
    public String getName() {
        return parts.name;
    }

    @Override
    public CacheManager getCacheManager() {
        return manager;
    }

    @Override
    public <T> T unwrap(Class<T> type) {
        return Support.unwrap(type, this, entries);
    }

    /** Entries in a store stay, for other nodes. */
    @Override
    public void close() {
        if (release()) {
            try {
                parts.larder.drop(getName());
            } catch (IllegalStateException managerIsClosed) {
                // and has closed the cache with it
            }
        }
    }

    /** Also runs when the Larder cache is closed from outside. Tells whether this was the first call. */
    private boolean release() {
        if (!closed.compareAndSet(false, true)) {
            return false;
        }
        manager.forget(this);
        parts.close();
        return true;
    }

    @Override
    public boolean isClosed() {
        return closed.get();
    }

    private void ensureOpen() {
        if (closed.get()) {
            throw new IllegalStateException("Cache \"" + getName() + "\" is closed");
        }
    }

    private K checked(K key) {
        ensureOpen();
        return parts.checkKey(key);
    }

    private void check(K key, V value) {
        checked(key);
        parts.checkValue(value);
    }

    private Set<K> checked(Set<? extends K> keys) {
        ensureOpen();
        Set<K> copy = new LinkedHashSet<>();
        keys.forEach(key -> copy.add(copier.keyToKeep(parts.checkKey(key))));
        return copy;
    }
}
