package dev.larder.spring;

import dev.larder.CacheEvent;
import dev.larder.CompositeKey;
import dev.larder.Subscription;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What one transaction has done to one cache, reduced to what counts at its end: a later change of a key replaces an
 * earlier one. Guarded by the transaction, until that hands it to a {@link Commit}.
 */
final class Changes {
    private static final int MAX_EVICTIONS = 10_000;
    private static final int MAX_VALUES = 1_000;

    /** How a value came to the transaction. */
    enum Kind {
        LOADED,
        PUT,
        /** By a {@code putIfAbsent} after an eviction. It is in the cache already, and is to stay there. */
        CLAIMED
    }

    /** A value that the transaction keeps. */
    static final class Kept {
        private static final AtomicLong COUNT = new AtomicLong();

        final Kind kind;
        final Draft draft;
        final long order = COUNT.incrementAndGet();

        /** The right to store it. A put gets that just before the commit. */
        volatile @Nullable Read read;

        /** Whether an invalidation has followed that may cover it, such as one by tag. */
        volatile boolean inDoubt;

        Kept(Kind kind, Draft draft, @Nullable Read read) {
            this.kind = kind;
            this.draft = draft;
            this.read = read;
        }

        CompletableFuture<?> store(Access access) {
            Read open = read;
            return open == null ? Futures.done() : open.store(draft.value(), access);
        }

        void close() {
            Read open = read;
            if (open != null) {
                open.close();
            }
        }
    }

    final Region region;
    final Set<CompositeKey> changed = new HashSet<>();
    final Map<CompositeKey, Kept> values = new LinkedHashMap<>();
    boolean cleared;

    private int evictions;
    private final AtomicLong seen = new AtomicLong();
    private @Nullable Subscription watch;

    Changes(Region region) {
        this.region = region;
    }

    /** Returns a number that grows with each write and invalidation of the cache from now on. */
    long watch() {
        if (watch == null) {
            watch = region.cache.addListener(
                    event -> seen.incrementAndGet(), CacheEvent.Type.WRITE, CacheEvent.Type.INVALIDATION);
        }
        return seen.get();
    }

    boolean hasWrites() {
        return cleared || !changed.isEmpty();
    }

    boolean covers(Object key) {
        return cleared || changed.contains(CompositeKey.of(key));
    }

    /** A loaded value is not repeated once anything has happened to the cache, which may have been its invalidation. */
    @Nullable
    Draft draftOf(Object key, boolean loadsToo) {
        Kept kept = values.get(CompositeKey.of(key));
        if (kept == null || kept.inDoubt) {
            return null;
        }
        Read read = kept.read;
        return kept.kind != Kind.LOADED || (loadsToo && read != null && read.seen == seen.get()) ? kept.draft : null;
    }

    void loaded(Read miss, Draft draft) {
        Kept known = values.get(draft.id());
        if (known != null && known.kind != Kind.LOADED) {
            miss.close();
        } else {
            keep(new Kept(Kind.LOADED, draft, miss));
        }
    }

    /** Follows the eviction of its key. */
    void put(Draft draft) {
        keep(new Kept(Kind.PUT, draft, null));
    }

    /** Keeps the transaction's earlier eviction of the key, if any, from removing the value at the end. */
    void claimed(Draft draft) {
        if (covers(draft.key())) {
            keep(new Kept(cleared ? Kind.PUT : Kind.CLAIMED, draft, null));
        }
    }

    private void keep(Kept kept) {
        forget(kept.draft.id());
        if (values.size() < MAX_VALUES) {
            values.put(kept.draft.id(), kept);
        } else {
            kept.close();
        }
    }

    private void forget(CompositeKey id) {
        Kept known = values.remove(id);
        if (known != null) {
            known.close();
        }
    }

    /** Notes one eviction, with all the spellings of its key. */
    void evict(List<Object> keys) {
        boolean isNew = false;
        for (Object key : keys) {
            CompositeKey id = CompositeKey.of(key);
            forget(id);
            isNew |= !cleared && changed.add(id);
        }
        if (isNew && ++evictions > MAX_EVICTIONS) {
            changed.clear();
            cleared = true;
        }
    }

    void clear() {
        forgetValues();
        changed.clear();
        cleared = true;
    }

    void doubtValues() {
        values.values().forEach(kept -> kept.inDoubt = true);
    }

    void forgetValues() {
        values.values().forEach(Kept::close);
        values.clear();
    }

    List<Kept> kept(Kind kind) {
        return values.values().stream().filter(kept -> kept.kind == kind).toList();
    }

    void close() {
        forgetValues();
        if (watch != null) {
            watch.close();
        }
    }
}
