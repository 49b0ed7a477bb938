package dev.larder.spring;

import dev.larder.CacheEntry;
import dev.larder.Lookup;
import dev.larder.core.LoadContext;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.support.SimpleValueWrapper;

/** The outcome of one lookup: a hit, or a miss with the right to store what is loaded next. Thread-safe. */
@SuppressWarnings("NullAway") // on JDK 17 it does not see that the value type is nullable
final class Read {
    final View view;
    final Object key;
    final @Nullable ValueWrapper hit;

    /** How many changes of the cache its transaction had seen when this missed. */
    final long seen;

    /** Null if the transaction has answered, or has no use for the cache's entry. */
    private final @Nullable Lookup<@Nullable Object> lookup;

    private final @Nullable Transaction transaction;

    private Read(
            View view,
            Object key,
            @Nullable ValueWrapper hit,
            @Nullable Lookup<@Nullable Object> lookup,
            @Nullable Transaction transaction) {
        this.view = view;
        this.key = key;
        this.hit = hit;
        this.lookup = lookup;
        this.transaction = transaction;
        this.seen = hit == null && transaction != null ? transaction.watch(view.region()) : 0;
    }

    static Read now(View view, Object key, @Nullable Transaction transaction) {
        return Futures.resultOf(of(view, key, transaction, Access.BLOCKING));
    }

    /** Looks the key up as the transaction, if there is one, sees it. A value of another type makes way. */
    static CompletableFuture<Read> of(View view, Object key, @Nullable Transaction transaction, Access access) {
        Region region = view.region();
        region.keys.note(key);
        ValueWrapper own = transaction == null ? null : transaction.valueOf(view, key);
        if (own != null) {
            Read answered = new Read(view, key, own, null, transaction);
            // Only a lookup tells the cache that the running load depends on this key.
            return Tracking.current() == null
                    ? CompletableFuture.completedFuture(answered)
                    : access.lookup(view.cache(), key).thenApply(lookup -> {
                        lookup.close();
                        return answered;
                    });
        }
        return access.after(region.unawaitedWrites(), () -> access.lookup(view.cache(), key))
                .thenCompose(lookup -> isOfAnotherType(lookup, view)
                        ? access.invalidate(view.cache(), List.of(key))
                                .thenCompose(delivery -> access.lookup(view.cache(), key))
                        : CompletableFuture.completedFuture(lookup))
                .thenApply(lookup -> from(lookup, view, key, transaction));
    }

    private static boolean isOfAnotherType(Lookup<@Nullable Object> lookup, View view) {
        return lookup.entry().isPresent()
                && !view.type().fits(lookup.entry().get().value());
    }

    private static Read from(
            Lookup<@Nullable Object> lookup, View view, Object key, @Nullable Transaction transaction) {
        if (lookup.entry().isPresent() && transaction != null && transaction.hasChanged(view.region(), key)) {
            return new Read(view, key, null, null, transaction); // the entry may be older than the change
        } else if (lookup.entry().isPresent() && !isOfAnotherType(lookup, view)) {
            ValueWrapper hit = new SimpleValueWrapper(lookup.entry().get().value());
            return new Read(view, key, hit, lookup, transaction);
        }
        Read miss = new Read(view, key, null, lookup, transaction);
        view.region().opened(miss);
        return miss;
    }

    /** Tells whether an expired value or a cached failure may answer for this key. */
    boolean mayFallBack() {
        return transaction == null || !transaction.hasChanged(view.region(), key);
    }

    /** Returns the context in which to load after this miss, if the cache tracks dependencies. */
    @Nullable
    LoadContext context() {
        return hit == null && lookup != null && view.region().tracksDependencies() ? LoadContext.of(lookup) : null;
    }

    /** Offers a hit of the cache for an audit. The loader is called on another thread, if at all. */
    void audit(Supplier<CompletableFuture<@Nullable Object>> loader) {
        if (hit != null && lookup != null) {
            view.audit(key, lookup, loader);
        }
    }

    /** Tells whether this is a hit of an entry that is old enough to be refreshed. */
    boolean isDueForRefresh() {
        Optional<Duration> after = view.cache().settings().refreshAfter();
        return after.isPresent()
                && lookup != null
                && lookup.entry()
                        .map(CacheEntry::age)
                        .filter(age -> age.compareTo(after.get()) >= 0)
                        .isPresent();
    }

    /** Takes the value that was loaded after this miss. A transaction keeps it to itself until it has committed. */
    CompletableFuture<?> fill(@Nullable Object value, Access access) {
        try {
            view.region().check(value);
            return transaction == null ? store(value, access) : transaction.loaded(this, value, access);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Stores the value now, unless the key was invalidated or filled since the lookup, and tells whether it did. */
    CompletableFuture<Boolean> store(@Nullable Object value, Access access) {
        view.region().closed(this);
        return lookup == null ? CompletableFuture.completedFuture(false) : access.fill(lookup, value);
    }

    /** Tells whether the value that this has stored is sure to have been checked against every node's. */
    boolean hasShared() {
        return lookup != null && view.isShared(lookup);
    }

    void close() {
        if (lookup != null && hit == null) {
            view.region().closed(this);
            lookup.close();
        }
    }
}
