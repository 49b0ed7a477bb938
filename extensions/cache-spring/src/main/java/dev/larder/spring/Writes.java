package dev.larder.spring;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Puts and evictions as a transaction needs them. It invalidates again when it ends, because others load the old value
 * until then.
 *
 * @param callers the transaction in which a call began, if it may have moved to another thread
 */
record Writes(Region region, @Nullable Transaction callers, Access access) {

    CompletableFuture<?> put(View view, Object key, @Nullable Object value) {
        region.check(value);
        region.keys.note(key);
        List<Object> others = region.keys.othersInUse(key);
        if (callers == null && ThreadTransaction.current() == null) {
            return CompletableFuture.allOf(
                    access.invalidate(region.cache, others), access.put(view.cache(), key, value));
        }
        List<Object> all = region.keys.withOthersInUse(key);
        Optional<Draft> draft = Draft.of(view, key, value);
        boolean deferred = note(changes -> {
            changes.evict(all);
            draft.ifPresent(changes::put);
        });
        return evicting(all, deferred);
    }

    CompletableFuture<?> evict(Object key) {
        List<Object> keys = region.keys.toEvict(key);
        return evicting(keys, note(changes -> changes.evict(keys)));
    }

    CompletableFuture<?> evictAtOnce(Object key) {
        List<Object> keys = region.keys.toEvict(key);
        note(changes -> changes.evict(keys));
        return evicting(keys, false);
    }

    CompletableFuture<?> clear() {
        return clearing(note(Changes::clear));
    }

    CompletableFuture<?> clearAtOnce() {
        note(Changes::clear);
        return clearing(false);
    }

    private CompletableFuture<?> evicting(List<Object> keys, boolean deferred) {
        Outbox.evict(region, keys);
        return deferred ? Futures.done() : access.invalidate(region.cache, keys);
    }

    private CompletableFuture<?> clearing(boolean deferred) {
        Outbox.clear(region);
        return deferred ? Futures.done() : access.clear(region.cache);
    }

    /**
     * Tells the transaction of a change, and returns whether the eviction is left to its commit. A future can be started
     * in one transaction and completed in another, and neither may then keep a value.
     */
    private boolean note(Consumer<Changes> change) {
        Transaction current = ThreadTransaction.current();
        if (callers != null && current != null && !current.equals(callers)) {
            callers.note(region, change.andThen(Changes::forgetValues));
            current.note(region, change.andThen(Changes::forgetValues));
            return false;
        }
        Transaction transaction = callers != null ? callers : current;
        return transaction != null && transaction.note(region, change) && transaction.defersEvictions;
    }
}
