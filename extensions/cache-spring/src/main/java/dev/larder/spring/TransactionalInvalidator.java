package dev.larder.spring;

import dev.larder.CacheManager;
import dev.larder.CompositeKey;
import dev.larder.Delivery;
import dev.larder.Invalidator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes each invalidation now, and again when the thread's transaction ends. Thread-safe. */
class TransactionalInvalidator<K> implements Invalidator<K> {
    private final Invalidator<K> target;
    private final CacheManager larder;
    private final String name;
    private final Supplier<@Nullable Region> region;

    /** There is no region while the cache is not declared. */
    TransactionalInvalidator(
            Invalidator<K> target, CacheManager larder, String name, Supplier<@Nullable Region> region) {
        this.target = target;
        this.larder = larder;
        this.name = name;
        this.region = region;
    }

    @SuppressWarnings("ReturnValueIgnored") // at the end, nobody is left to learn that it is pending
    private Delivery twice(Supplier<Delivery> invalidation, Consumer<Outbox> row) {
        return twice(invalidation, invalidation::get, row);
    }

    private <R> R twice(Supplier<R> now, Runnable atEnd, Consumer<Outbox> row) {
        ThreadTransaction.repeatAtEnd(List.of(larder, name), atEnd, target::invalidateAll);
        R result = now.get();
        Outbox.write(larder, row);
        return result;
    }

    /** A row names keys, a tag or a cache, so the cache stands in for a prefix, a pattern and leading parts. */
    private void wholeCache(Outbox outbox) {
        outbox.cache(name);
    }

    /** Tells the transaction exactly what is invalidated if it can, which leaves it the rest of the caches. */
    private <R> R exactly(Supplier<R> now, Runnable atEnd, Consumer<Changes> change, Consumer<Outbox> row) {
        Transaction transaction = ThreadTransaction.current();
        Region declared = transaction == null ? null : region.get();
        if (transaction == null || declared == null) {
            return twice(now, atEnd, row);
        }
        R result = now.get();
        transaction.note(declared, change);
        Outbox.write(larder, row);
        return result;
    }

    private static Consumer<Changes> evicting(List<?> keys) {
        return changes -> keys.forEach(key -> changes.evict(List.of(key)));
    }

    /** The caller may change a key, or its collection of keys, before the transaction ends. */
    @SuppressWarnings("unchecked")
    private List<K> copyOf(Iterable<? extends K> keys) {
        List<K> all = new ArrayList<>();
        keys.forEach(all::add);
        return ThreadTransaction.current() == null
                ? all
                : (List<K>) CompositeKey.from(all).parts();
    }

    @Override
    public final Delivery invalidate(K key) {
        return invalidateAll(Collections.singleton(key));
    }

    @Override
    public final CompletableFuture<Delivery> invalidateAsync(K key) {
        return invalidateAllAsync(Collections.singleton(key));
    }

    @Override
    public final Delivery invalidateAll(Iterable<? extends K> keys) {
        List<K> copy = copyOf(keys);
        return exactly(
                () -> target.invalidateAll(copy),
                () -> target.invalidateAll(copy),
                evicting(copy),
                outbox -> outbox.keys(name, copy));
    }

    @Override
    public final CompletableFuture<Delivery> invalidateAllAsync(Iterable<? extends K> keys) {
        List<K> copy = copyOf(keys);
        return exactly(
                () -> target.invalidateAllAsync(copy),
                () -> target.invalidateAll(copy),
                evicting(copy),
                outbox -> outbox.keys(name, copy));
    }

    @Override
    public final Delivery invalidateAll() {
        return exactly(target::invalidateAll, target::invalidateAll, Changes::clear, this::wholeCache);
    }

    @Override
    public final CompletableFuture<Delivery> invalidateAllAsync() {
        return exactly(target::invalidateAllAsync, target::invalidateAll, Changes::clear, this::wholeCache);
    }

    @Override
    public final Delivery invalidatePrefix(String prefix) {
        return twice(() -> target.invalidatePrefix(prefix), this::wholeCache);
    }

    @Override
    public final CompletableFuture<Delivery> invalidatePrefixAsync(String prefix) {
        return twice(
                () -> target.invalidatePrefixAsync(prefix), () -> target.invalidatePrefix(prefix), this::wholeCache);
    }

    @Override
    public final Delivery invalidatePattern(String glob) {
        return twice(() -> target.invalidatePattern(glob), this::wholeCache);
    }

    @Override
    public final CompletableFuture<Delivery> invalidatePatternAsync(String glob) {
        return twice(() -> target.invalidatePatternAsync(glob), () -> target.invalidatePattern(glob), this::wholeCache);
    }

    @Override
    public final Delivery invalidateLeading(@Nullable Object... parts) {
        return twice(() -> target.invalidateLeading(parts), this::wholeCache);
    }

    @Override
    public final CompletableFuture<Delivery> invalidateLeadingAsync(@Nullable Object... parts) {
        return twice(
                () -> target.invalidateLeadingAsync(parts), () -> target.invalidateLeading(parts), this::wholeCache);
    }

    @Override
    public final Delivery invalidateTag(String tag) {
        return twice(() -> target.invalidateTag(tag), outbox -> outbox.tag(tag));
    }

    @Override
    public final CompletableFuture<Delivery> invalidateTagAsync(String tag) {
        return twice(() -> target.invalidateTagAsync(tag), () -> target.invalidateTag(tag), outbox -> outbox.tag(tag));
    }
}
