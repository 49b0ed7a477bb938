package dev.larder.spring;

import dev.larder.Cache;
import dev.larder.CacheEntry;
import dev.larder.Lookup;
import dev.larder.core.LoadContext;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How a step reaches a cache. Steps are written once, with futures. Those of a blocking access are complete when they
 * are returned, so a chain of them stays on the caller's thread and in its transaction.
 */
@SuppressWarnings("NullAway") // on JDK 17 it does not see that the value type is nullable
enum Access {
    BLOCKING,
    ASYNC;

    CompletableFuture<Lookup<@Nullable Object>> lookup(Cache<Object, @Nullable Object> cache, Object key) {
        return either(() -> cache.lookup(key), () -> cache.lookupAsync(key));
    }

    CompletableFuture<Optional<CacheEntry<@Nullable Object>>> peek(Cache<Object, @Nullable Object> cache, Object key) {
        return either(() -> cache.peekEntry(key), () -> cache.peekEntryAsync(key));
    }

    CompletableFuture<Boolean> fill(Lookup<@Nullable Object> miss, @Nullable Object value) {
        return either(() -> miss.fill(value), () -> miss.fillAsync(value));
    }

    CompletableFuture<?> put(Cache<Object, @Nullable Object> cache, Object key, @Nullable Object value) {
        return either(() -> cache.put(key, value), () -> cache.putAsync(key, value));
    }

    CompletableFuture<?> invalidate(Cache<Object, @Nullable Object> cache, List<Object> keys) {
        return keys.isEmpty()
                ? Futures.done()
                : either(() -> cache.invalidateAll(keys), () -> cache.invalidateAllAsync(keys));
    }

    CompletableFuture<?> clear(Cache<Object, @Nullable Object> cache) {
        return either(cache::invalidateAll, cache::invalidateAllAsync);
    }

    /** Takes the step once the future, which must not fail, is complete. */
    <T> CompletableFuture<T> after(CompletableFuture<?> future, Supplier<CompletableFuture<T>> step) {
        if (this == ASYNC && !future.isDone()) {
            LoadContext reader = Tracking.current();
            return future.thenCompose(ignored -> Tracking.within(reader, step));
        }
        future.join();
        return step.get();
    }

    private <T> CompletableFuture<T> either(Supplier<T> blocking, Supplier<CompletableFuture<T>> async) {
        return this == BLOCKING ? CompletableFuture.completedFuture(blocking.get()) : async.get();
    }
}
