package dev.larder.spring;

import dev.larder.CacheEvent;
import dev.larder.CompositeKey;
import dev.larder.Subscription;
import dev.larder.spring.Changes.Kept;
import dev.larder.spring.Changes.Kind;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes the {@link Changes} of a transaction that has ended to their cache. A cache's failure never fails a commit.
 *
 * <p>A put is not simply made after the commit, because two transactions can commit in one order and get here in the
 * other. It looks its key up before the commit and fills it afterwards, so that any writer in between turns it into an
 * eviction. A put that the transaction's own invalidations then remove, although it was made after them, is filled once
 * more, unless this node has heard of another writer meanwhile.
 */
final class Commit {
    private final Changes changes;
    private final Region region;
    private final Access access;

    /** How many invalidations of unknown reach the transaction repeats between {@link #fill} and {@link #finish}. */
    private final int repeated;

    /** The keys whose entries are right as they are. */
    private final Set<CompositeKey> settled = ConcurrentHashMap.newKeySet();

    private final Set<Kept> filled = ConcurrentHashMap.newKeySet();
    private final Map<CompositeKey, AtomicInteger> events = new ConcurrentHashMap<>();
    private volatile @Nullable Subscription watch;

    Commit(Changes changes, int repeated, Access access) {
        this.changes = changes;
        this.region = changes.region;
        this.repeated = repeated;
        this.access = access;
    }

    /** Gets each put the right to fill its key. */
    static CompletableFuture<?> prepare(Region region, List<Kept> puts, Access access) {
        List<Object> keys = puts.stream().map(put -> put.draft.key()).toList();
        return attempt(() -> access.invalidate(region.cache, keys)
                .thenCompose(delivery -> Futures.forAll(
                        puts,
                        put -> Read.of(put.draft.view(), put.draft.key(), null, access)
                                .thenAccept(read -> put.read = read))));
    }

    /** Stores the puts that no other writer has overtaken. A load of a key that was evicted before counts as one, unless
     * it is derived: a put has no dependencies. */
    CompletableFuture<?> fill() {
        List<Kept> puts = Stream.concat(
                        changes.kept(Kind.PUT).stream(),
                        changes.kept(Kind.LOADED).stream()
                                .filter(load -> !region.tracksDependencies() && changes.covers(load.draft.key())))
                .toList();
        return attempt(() -> {
            if (!puts.isEmpty()) {
                puts.forEach(put -> events.put(put.draft.id(), new AtomicInteger()));
                watch = region.cache.addListener(this::count, CacheEvent.Type.WRITE, CacheEvent.Type.INVALIDATION);
            }
            return CompletableFuture.allOf(
                    Futures.forAll(puts, put -> attempt(() -> fill(put))),
                    Futures.forAll(changes.kept(Kind.CLAIMED), this::spare));
        });
    }

    private void count(CacheEvent<Object, @Nullable Object> event) {
        Object key = event.key();
        AtomicInteger ofKey = key == null ? null : events.get(CompositeKey.of(key));
        if (ofKey != null) {
            ofKey.incrementAndGet();
        } else if (key == null) {
            events.forEach((id, count) -> count.addAndGet(event.affects(Draft.keyOf(id)) ? 1 : 0));
        }
    }

    private CompletableFuture<?> fill(Kept put) {
        Read read = put.read;
        return read == null
                ? Futures.done()
                : read.store(put.draft.value(), access).thenAccept(stored -> {
                    if (stored) {
                        filled.add(put);
                        // Otherwise other nodes may hold the old value in their memory, and have to be told.
                        if (read.hasShared()) {
                            settled.add(put.draft.id());
                        }
                    }
                });
    }

    /** While a claim stands, nobody can have cached an older value under its key. */
    private CompletableFuture<?> spare(Kept claim) {
        return access.peek(region.cache, claim.draft.key()).thenAccept(entry -> {
            if (entry.isPresent() && Objects.deepEquals(entry.get().value(), claim.draft.value())) {
                settled.add(claim.draft.id());
            }
        });
    }

    /** Evicts, and then stores what is to outlast that. */
    CompletableFuture<?> finish() {
        return attempt(this::evict)
                .thenCompose(evicted ->
                        evicted ? CompletableFuture.completedFuture(true) : attempt(() -> access.clear(region.cache)))
                .thenCompose(ignored -> Futures.forAll(filled, put -> attempt(() -> refill(put))))
                .thenCompose(ignored -> Futures.forAll(
                        region.tracksDependencies() ? List.<Kept>of() : loads().toList(),
                        load -> attempt(() -> load.store(access))))
                .whenComplete((ignored, failure) -> {
                    Subscription open = watch;
                    if (open != null) {
                        open.close();
                    }
                });
    }

    private CompletableFuture<?> evict() {
        return changes.cleared
                ? access.clear(region.cache)
                : access.invalidate(
                        region.cache,
                        changes.changed.stream()
                                .filter(id -> !settled.contains(id))
                                .map(Draft::keyOf)
                                .toList());
    }

    private CompletableFuture<?> refill(Kept put) {
        Draft draft = put.draft;
        int evictions = repeated + (changes.cleared || !settled.contains(draft.id()) ? 1 : 0);
        AtomicInteger count = Objects.requireNonNull(events.get(draft.id()));
        if (put.inDoubt || evictions == 0 || count.get() <= 1) {
            return Futures.done();
        }
        int own = 1 + evictions; // the first fill, and the invalidations
        return Read.of(draft.view(), draft.key(), null, access).thenCompose(read -> {
            if (read.hit != null || count.get() > own) {
                read.close();
                return CompletableFuture.completedFuture(false);
            }
            return read.store(draft.value(), access)
                    .thenCompose(stored -> stored && count.get() > own + 1
                            ? access.invalidate(region.cache, List.of(draft.key()))
                                    .thenApply(delivery -> false)
                            : CompletableFuture.completedFuture(stored));
        });
    }

    /** Returns the loads that {@link #finish} leaves to be stored after those of all other caches. */
    Stream<Kept> derivedLoads() {
        return region.tracksDependencies() ? loads() : Stream.empty();
    }

    private Stream<Kept> loads() {
        return changes.kept(Kind.LOADED).stream().filter(load -> !changes.covers(load.draft.key()));
    }

    static CompletableFuture<Boolean> attempt(Supplier<CompletableFuture<?>> step) {
        return Warnings.onFailure("A transaction could not update a cache", step);
    }
}
