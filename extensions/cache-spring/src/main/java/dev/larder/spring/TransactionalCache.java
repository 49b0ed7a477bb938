package dev.larder.spring;

import dev.larder.AsyncLoader;
import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.CacheEvent;
import dev.larder.CacheSettings;
import dev.larder.CacheStats;
import dev.larder.Delivery;
import dev.larder.Explanation;
import dev.larder.Loader;
import dev.larder.Lookup;
import dev.larder.Subscription;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A cache of a generated class. Outside a transaction it passes everything on. Thread-safe. */
@SuppressWarnings("NullAway") // on JDK 17 it does not see that the value type is nullable
final class TransactionalCache extends TransactionalInvalidator<Object> implements Cache<Object, @Nullable Object> {
    private final Cache<Object, @Nullable Object> cache;
    private final View view;

    TransactionalCache(Region region, Cache<Object, @Nullable Object> cache) {
        super(cache, region.larder, cache.name(), () -> region);
        this.cache = cache;
        this.view = new View(region, cache, ValueType.ANY);
    }

    @Override
    public @Nullable Object tryGet(Object key) {
        return ThreadTransaction.current() == null ? cache.tryGet(key) : null;
    }

    @Override
    public @Nullable Object get(Object key, Loader<? super Object, ? extends @Nullable Object> loader) {
        Transaction transaction = ThreadTransaction.current();
        return transaction == null
                ? cache.get(key, loader)
                : Loads.alone(view, key, transaction, () -> call(loader, key));
    }

    @Override
    public CompletableFuture<@Nullable Object> getAsync(
            Object key, AsyncLoader<? super Object, ? extends @Nullable Object> loader) {
        Transaction transaction = ThreadTransaction.current();
        if (transaction == null) {
            return cache.getAsync(key, loader);
        }
        Supplier<CompletableFuture<@Nullable Object>> load = () -> start(loader, key);
        return Loads.aloneAsync(view, key, transaction, Access.BLOCKING, load, load);
    }

    @Override
    public Map<Object, @Nullable Object> getAll(
            Iterable<?> keys, Loader<Set<Object>, ? extends Map<?, ? extends @Nullable Object>> loader) {
        Transaction transaction = ThreadTransaction.current();
        if (transaction == null) {
            return cache.getAll(keys, loader);
        }
        Batch batch = new Batch(keys, transaction);
        try {
            return batch.complete(
                    batch.missing.isEmpty()
                            ? Map.of()
                            : view.alone(false)
                                    .getAll(batch.missing, missing -> batch.load(() -> call(loader, missing))));
        } finally {
            batch.close();
        }
    }

    @Override
    public CompletableFuture<Map<Object, @Nullable Object>> getAllAsync(
            Iterable<?> keys, AsyncLoader<Set<Object>, ? extends Map<?, ? extends @Nullable Object>> loader) {
        Transaction transaction = ThreadTransaction.current();
        if (transaction == null) {
            return cache.getAllAsync(keys, loader);
        }
        Batch batch = new Batch(keys, transaction);
        return batch.missing.isEmpty()
                ? CompletableFuture.completedFuture(batch.complete(Map.of()))
                : view.alone(false)
                        .getAllAsync(batch.missing, missing -> batch.load(() -> start(loader, missing)))
                        .thenApply(batch::complete)
                        .whenComplete((values, failure) -> batch.close());
    }

    /** The lookups of one bulk read in a transaction. */
    private final class Batch {
        final Set<Object> missing = new LinkedHashSet<>();
        private final Map<Object, Read> reads = new LinkedHashMap<>();

        Batch(Iterable<?> keys, Transaction transaction) {
            for (Object key : keys) {
                if (reads.computeIfAbsent(key, absent -> Read.now(view, key, transaction)).hit == null) {
                    missing.add(key);
                }
            }
        }

        <T> T load(Supplier<T> loader) {
            return Tracking.within(Tracking.of(reads.values()), loader);
        }

        Map<Object, @Nullable Object> complete(Map<?, ? extends @Nullable Object> loaded) {
            Map<Object, @Nullable Object> values = new LinkedHashMap<>();
            for (Read read : List.copyOf(reads.values())) {
                if (read.hit != null) {
                    values.put(read.key, read.hit.get());
                } else if (loaded.containsKey(read.key)) {
                    values.put(read.key, loaded.get(read.key));
                    reads.remove(read.key);
                    Futures.resultOf(read.fill(loaded.get(read.key), Access.BLOCKING));
                }
            }
            return values;
        }

        void close() {
            reads.values().forEach(Read::close);
        }
    }

    private static <K, V extends @Nullable Object> V call(Loader<? super K, ? extends V> loader, K key) {
        try {
            return loader.load(key);
        } catch (Exception e) {
            throw Futures.rethrow(e);
        }
    }

    @SuppressWarnings("unchecked")
    private static <K, V extends @Nullable Object> CompletableFuture<V> start(
            AsyncLoader<? super K, ? extends V> loader, K key) {
        try {
            return (CompletableFuture<V>) loader.load(key).toCompletableFuture();
        } catch (Exception e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private boolean deferred(Object key, @Nullable Object value) {
        Transaction transaction = ThreadTransaction.current();
        if (transaction != null) {
            Optional<Draft> draft = Draft.of(view, key, value);
            transaction.note(view.region(), changes -> {
                changes.evict(List.of(key));
                draft.ifPresent(changes::put);
            });
            Outbox.evict(view.region(), List.of(key));
        }
        return transaction != null;
    }

    @Override
    public Delivery put(Object key, @Nullable Object value) {
        return deferred(key, value) ? cache.invalidate(key) : cache.put(key, value);
    }

    @Override
    public CompletableFuture<Delivery> putAsync(Object key, @Nullable Object value) {
        return deferred(key, value) ? cache.invalidateAsync(key) : cache.putAsync(key, value);
    }

    @Override
    public Cache<Object, @Nullable Object> with(Consumer<? super CacheBuilder<Object, @Nullable Object>> options) {
        return new TransactionalCache(view.region(), cache.with(options));
    }

    // Generated classes neither read nor write through the rest.

    @Override
    public String name() {
        return cache.name();
    }

    @Override
    public CacheSettings settings() {
        return cache.settings();
    }

    @Override
    public CacheEntry<@Nullable Object> getEntry(
            Object key, Loader<? super Object, ? extends @Nullable Object> loader) {
        return cache.getEntry(key, loader);
    }

    @Override
    public CompletableFuture<CacheEntry<@Nullable Object>> getEntryAsync(
            Object key, AsyncLoader<? super Object, ? extends @Nullable Object> loader) {
        return cache.getEntryAsync(key, loader);
    }

    @Override
    public @Nullable Object refresh(Object key, Loader<? super Object, ? extends @Nullable Object> loader) {
        return cache.refresh(key, loader);
    }

    @Override
    public CompletableFuture<@Nullable Object> refreshAsync(
            Object key, AsyncLoader<? super Object, ? extends @Nullable Object> loader) {
        return cache.refreshAsync(key, loader);
    }

    @Override
    public @Nullable Object peek(Object key) {
        return cache.peek(key);
    }

    @Override
    public Optional<CacheEntry<@Nullable Object>> peekEntry(Object key) {
        return cache.peekEntry(key);
    }

    @Override
    public CompletableFuture<Optional<CacheEntry<@Nullable Object>>> peekEntryAsync(Object key) {
        return cache.peekEntryAsync(key);
    }

    @Override
    public Lookup<@Nullable Object> lookup(Object key) {
        return cache.lookup(key);
    }

    @Override
    public CompletableFuture<Lookup<@Nullable Object>> lookupAsync(Object key) {
        return cache.lookupAsync(key);
    }

    @Override
    public Delivery put(Object key, @Nullable Object value, Duration ttl) {
        return cache.put(key, value, ttl);
    }

    @Override
    public CompletableFuture<Delivery> putAsync(Object key, @Nullable Object value, Duration ttl) {
        return cache.putAsync(key, value, ttl);
    }

    @Override
    public Explanation explain(Object key) {
        return cache.explain(key);
    }

    @Override
    public Set<Object> keys() {
        return cache.keys();
    }

    @Override
    public Set<Object> loadingKeys() {
        return cache.loadingKeys();
    }

    @Override
    public CacheStats stats() {
        return cache.stats();
    }

    @Override
    public Subscription addListener(
            Consumer<? super CacheEvent<Object, @Nullable Object>> listener, CacheEvent.Type... types) {
        return cache.addListener(listener, types);
    }

    @Override
    public Subscription addListenerOnce(
            Consumer<? super CacheEvent<Object, @Nullable Object>> listener, CacheEvent.Type... types) {
        return cache.addListenerOnce(listener, types);
    }
}
