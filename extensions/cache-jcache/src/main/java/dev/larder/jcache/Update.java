package dev.larder.jcache;

import dev.larder.CacheEntry;
import java.util.Objects;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/** An entry under its key's lock, as a processor or a conditional operation sees it. It only notes what they ask for. */
final class Update<K, V> implements MutableEntry<K, V> {
    /** What is to happen to the entry. */
    enum Outcome {
        NOTHING,
        READ,
        SET,
        REMOVE
    }

    private final CacheParts<K, V> parts;
    private final Reads<K, V> reads;
    private final K key;
    private @Nullable CacheEntry<V> old;
    private Outcome outcome = Outcome.NOTHING;
    private boolean mayLoad;
    private boolean loaded;
    private @Nullable V given;
    private @Nullable V kept;

    Update(CacheParts<K, V> parts, Reads<K, V> reads, K key) {
        this.parts = parts;
        this.reads = reads;
        this.key = key;
        this.old = parts.entries.peekEntry(key).orElse(null);
        this.kept = old == null ? null : old.value();
        this.mayLoad = old == null && parts.origin.readsThrough();
    }

    @Override
    public K getKey() {
        return key;
    }

    @Override
    public boolean exists() {
        return kept != null;
    }

    @Override
    public @Nullable V getValue() {
        if (mayLoad) {
            mayLoad = false;
            kept = reads.readThrough(key).value();
            old = parts.entries.peekEntry(key).orElse(null);
            loaded = true;
        } else if (outcome == Outcome.NOTHING && exists() && !loaded) {
            outcome = Outcome.READ;
        }
        return peek();
    }

    /** Returns the value, and neither loads nor counts as a read. */
    @Nullable
    V peek() {
        return parts.copier.copyOrNull(kept);
    }

    /** Tells whether the value equals this one. To the expiry policy that is a read, unless a change follows. */
    boolean holds(V expected) {
        if (exists()) {
            outcome = Outcome.READ;
        }
        return Objects.deepEquals(expected, kept);
    }

    @Override
    public void setValue(V value) {
        kept = parts.copier.copy(parts.checkValue(value));
        given = value;
        outcome = Outcome.SET;
        mayLoad = false;
    }

    @Override
    public void remove() {
        outcome = outcome == Outcome.SET && old == null ? Outcome.NOTHING : Outcome.REMOVE;
        kept = null;
        mayLoad = false;
    }

    @Override
    public <T> T unwrap(Class<T> type) {
        return Support.unwrap(type, this);
    }

    Outcome outcome() {
        return outcome;
    }

    @Nullable
    CacheEntry<V> old() {
        return old;
    }

    /** Returns the value that was set, for the writer. */
    V given() {
        return Objects.requireNonNull(given);
    }

    /** Returns the cache's own copy of that. */
    V kept() {
        return Objects.requireNonNull(kept);
    }
}
