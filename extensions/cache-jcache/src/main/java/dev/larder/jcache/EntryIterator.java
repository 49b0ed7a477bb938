package dev.larder.jcache;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Walks the keys that a cache had at the start, and skips those that have gone since. */
final class EntryIterator<K, V> implements Iterator<Cache.Entry<K, V>> {
    private final Cache<K, V> cache;
    private final CacheParts<K, V> parts;
    private final Reads<K, V> reads;
    private final Iterator<K> keys;
    private @Nullable Pair<K, V> next;
    private @Nullable K last;

    EntryIterator(Cache<K, V> cache, CacheParts<K, V> parts, Reads<K, V> reads) {
        this.cache = cache;
        this.parts = parts;
        this.reads = reads;
        this.keys = parts.keys().iterator();
    }

    @Override
    public boolean hasNext() {
        while (next == null && keys.hasNext()) {
            K key = keys.next();
            V value = parts.entries.peek(key);
            next = value == null ? null : new Pair<>(key, value);
        }
        return next != null;
    }

    @Override
    public Cache.Entry<K, V> next() {
        long start = parts.statistics.start();
        Pair<K, V> found = hasNext() ? next : null;
        if (found == null) {
            throw new NoSuchElementException();
        }
        next = null;
        last = found.key();
        V value = Objects.requireNonNullElse(reads.access(found.key()), found.value());
        parts.statistics.read(start, true);
        return new Pair<>(parts.copier.copy(found.key()), parts.copier.copy(value));
    }

    @Override
    public void remove() {
        if (last == null) {
            throw new IllegalStateException("Call next() before each remove()");
        }
        cache.remove(last);
        last = null;
    }
}
