package dev.larder.spring;

import dev.larder.spring.Changes.Kept;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;

/**
 * Keeps what a Spring transaction does to caches from everyone else until it has committed. {@link ThreadTransaction}
 * and {@link ReactiveTransaction} tell it how the transaction goes. Thread-safe, because a future that it has started
 * may complete on any thread.
 */
final class Transaction {
    private static final int MAX_INVALIDATIONS = 10_000;

    /** Whether evictions wait for the commit. Otherwise each is made at once, and again at the end. */
    final boolean defersEvictions;

    /** Whether its reads see the latest commit, unlike those from a snapshot, which can be older than an eviction. */
    private final boolean readsCommitted;

    private final Access access;
    private final Map<Region, Changes> changes = new LinkedHashMap<>();
    private final List<Runnable> invalidations = new ArrayList<>();
    private final Map<Object, Runnable> clears = new HashMap<>();
    private boolean undone;
    private boolean ended;

    Transaction(@Nullable Integer isolation, Access access) {
        this.readsCommitted = readsCommitted(isolation);
        this.access = access;
        this.defersEvictions = access == Access.ASYNC;
    }

    private static boolean readsCommitted(@Nullable Integer isolation) {
        return isolation == null || isolation == TransactionDefinition.ISOLATION_READ_COMMITTED;
    }

    /** Tells whether all that a transaction reads can be shared at once. */
    static boolean hasNothingToHide(@Nullable Integer isolation, boolean readOnly) {
        return readOnly && readsCommitted(isolation);
    }

    /** Returns what the transaction has put or loaded under the key, if that still holds. */
    @Nullable
    ValueWrapper valueOf(View view, Object key) {
        // A derived value may have lost a source since, of which its own cache hears nothing while it is a draft.
        return read(view, key, !view.region().tracksDependencies());
    }

    /** The same for a put alone. */
    @Nullable
    ValueWrapper putOf(View view, Object key) {
        return read(view, key, false);
    }

    private @Nullable ValueWrapper read(View view, Object key, boolean loadsToo) {
        Draft draft;
        synchronized (this) {
            Changes own = changes.get(view.region());
            draft = own == null ? null : own.draftOf(key, loadsToo);
        }
        return draft == null ? null : draft.readAs(view.type());
    }

    /** Tells whether the cache's value for the key may be older than what the transaction has written. */
    synchronized boolean hasChanged(Region region, Object key) {
        Changes own = changes.get(region);
        return !invalidations.isEmpty()
                || (own != null && own.covers(key))
                || (region.tracksDependencies() && changes.values().stream().anyMatch(Changes::hasWrites));
    }

    /** See {@link Changes#watch}. */
    synchronized long watch(Region region) {
        return ended ? 0 : changes.computeIfAbsent(region, Changes::new).watch();
    }

    /**
     * Repeats an invalidation of any kind when the transaction ends. What it covers is unknown here, so the transaction
     * reads no cache from now on. After too many, each target is cleared instead.
     */
    synchronized void repeatAtEnd(Object target, Runnable invalidation, Runnable clear) {
        changes.values().forEach(Changes::doubtValues);
        if (invalidations.size() < MAX_INVALIDATIONS) {
            invalidations.add(invalidation);
        } else {
            clears.putIfAbsent(target, clear);
        }
    }

    /** Notes a change and returns true, unless the transaction has ended. */
    synchronized boolean note(Region region, Consumer<Changes> change) {
        if (!ended) {
            change.accept(changes.computeIfAbsent(region, Changes::new));
        }
        return !ended;
    }

    /** A load that outlasts the transaction did not run wholly in it, and is stored unless anything was undone. */
    CompletableFuture<?> loaded(Read miss, @Nullable Object value, Access ofCaller) {
        Optional<Draft> draft = Draft.of(miss.view, miss.key, value);
        synchronized (this) {
            if (!readsCommitted || undone || draft.isEmpty()) {
                miss.close();
            }
            if (draft.isEmpty() || note(miss.view.region(), own -> own.loaded(miss, draft.get()))) {
                return Futures.done();
            }
        }
        return miss.store(value, ofCaller);
    }

    /** Part of the transaction was rolled back, and which values that concerns is unknown. */
    synchronized void undoPart() {
        undone = true;
        changes.values().forEach(Changes::forgetValues);
    }

    /** Called just before the commit. The future never fails. */
    CompletableFuture<?> prepare() {
        Map<Region, List<Kept>> puts = new LinkedHashMap<>();
        synchronized (this) {
            changes.forEach((region, own) -> puts.put(region, own.kept(Changes.Kind.PUT)));
        }
        return Futures.forAll(puts.entrySet(), each -> Commit.prepare(each.getKey(), each.getValue(), access));
    }

    /** Brings the caches up to date. Calling it again does nothing. The future never fails. */
    CompletableFuture<?> end(Outcome outcome) {
        List<Changes> all;
        List<Runnable> repeated;
        synchronized (this) {
            ended = true;
            undone |= outcome != Outcome.COMMITTED;
            all = List.copyOf(changes.values());
            repeated = Stream.concat(invalidations.stream(), clears.values().stream())
                    .toList();
            changes.clear();
            invalidations.clear();
            clears.clear();
        }
        if (outcome == Outcome.ROLLED_BACK && defersEvictions) {
            all.forEach(Changes::close);
            return Futures.done();
        } else if (outcome != Outcome.COMMITTED) {
            all.forEach(Changes::forgetValues);
        }
        List<Commit> commits = all.stream()
                .map(own -> new Commit(own, repeated.size(), access))
                .toList();
        return Futures.forAll(commits, Commit::fill)
                .thenCompose(ignored -> Futures.forAll(repeated, Transaction::repeat))
                .thenCompose(ignored -> Futures.forAll(commits, Commit::finish))
                .thenCompose(ignored -> storeDerived(commits))
                .whenComplete((ignored, failure) -> all.forEach(Changes::close));
    }

    /** Stores derived values last and in the order of their loads, so that each finds its sources stored. */
    private CompletableFuture<?> storeDerived(List<Commit> commits) {
        CompletableFuture<?> stored = Futures.done();
        for (Kept load : commits.stream()
                .flatMap(Commit::derivedLoads)
                .sorted(Comparator.comparingLong(kept -> kept.order))
                .toList()) {
            stored = stored.thenCompose(ignored -> Commit.attempt(() -> load.store(access)));
        }
        return stored;
    }

    private static CompletableFuture<?> repeat(Runnable invalidation) {
        return Commit.attempt(() -> {
            invalidation.run();
            return Futures.done();
        });
    }

    /** How a transaction has ended. */
    enum Outcome {
        COMMITTED,
        ROLLED_BACK,
        UNKNOWN;

        /** Takes a status of either kind of Spring's synchronizations, which number them alike. */
        static Outcome of(int status) {
            return switch (status) {
                case TransactionSynchronization.STATUS_COMMITTED -> COMMITTED;
                case TransactionSynchronization.STATUS_ROLLED_BACK -> ROLLED_BACK;
                default -> UNKNOWN;
            };
        }
    }
}
