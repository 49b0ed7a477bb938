package dev.larder.core.cache;

import static dev.larder.core.support.Casts.typed;

import dev.larder.CacheEntry;
import dev.larder.LoadingCache;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.load.LoaderFunction;
import dev.larder.core.load.Read;
import dev.larder.core.load.ReadDriver;
import dev.larder.core.load.ReadRequest;
import dev.larder.core.load.WaitGraph;
import dev.larder.core.memory.Entry;
import dev.larder.core.support.Casts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A view that has its own loader, and perhaps a bulk loader.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public final class LoadingCacheView<K, V extends @Nullable Object> extends CacheView<K, V>
        implements LoadingCache<K, V> {
    private final LoaderFunction loader;
    private final @Nullable LoaderFunction bulk;

    /** Creates the view of a declaration. */
    public LoadingCacheView(Declaration declaration, LoaderFunction loader, @Nullable LoaderFunction bulk) {
        super(declaration);
        this.loader = loader;
        this.bulk = bulk;
    }

    @Override
    public V get(K key) {
        Object found = hitOrRead(key, loader, loader.blocks(), true);
        return typed(found instanceof Entry hit ? hit.value() : ReadDriver.outcome((Read) found));
    }

    @Override
    public CompletableFuture<V> getAsync(K key) {
        Object found = hitOrRead(key, loader, loader.blocks(), false);
        return typed(
                found instanceof Entry hit
                        ? CompletableFuture.<@Nullable Object>completedFuture(hit.value())
                        : ReadDriver.outcome((Read) found));
    }

    @Override
    public CacheEntry<V> getEntry(K key) {
        return typed(ReadDriver.outcome(startEntry(key, loader, true)));
    }

    @Override
    public CompletableFuture<CacheEntry<V>> getEntryAsync(K key) {
        return typed(ReadDriver.outcome(startEntry(key, loader, false)));
    }

    @Override
    public Map<K, V> getAll(Iterable<? extends K> keys) {
        if (bulk != null) {
            return awaitAll(keys, bulk);
        }
        ReadRequest request = request(loader, true);
        BulkReads.AskedKeys asked = BulkReads.AskedKeys.of(services, keys);
        if (!loader.blocks()) {
            return typed(request.call().await(BulkReads.keyByKey(request, asked, lookups), true));
        }
        // One after another, so that each loader runs on this thread.
        Map<Object, Read> stored = request.call().join(BulkReads.fromStore(request, asked, lookups));
        List<@Nullable Object> values = new ArrayList<>();
        for (CacheKey key : asked.distinct()) {
            Read answered = stored.get(key.id());
            values.add(answered != null ? request.call().join(answered) : get(Casts.<K>typed(key.given())));
        }
        return typed(BulkReads.toMap(services, asked, values));
    }

    @Override
    public CompletableFuture<Map<K, V>> getAllAsync(Iterable<? extends K> keys) {
        if (bulk != null) {
            return futureOfAll(keys, bulk);
        }
        ReadRequest request = request(loader, false);
        BulkReads.AskedKeys asked = BulkReads.AskedKeys.of(services, keys);
        // Only reads that start on this thread can pass its thread-locals to the application's executor.
        CompletableFuture<Map<K, V>> all = typed(
                services.environment().applicationExecutor() != null
                        ? BulkReads.each(request, asked, Map.of())
                        : BulkReads.keyByKey(request, asked, lookups));
        request.call().drain();
        return WaitGraph.completingInScope(all);
    }

    @Override
    public V refresh(K key) {
        return typed(ReadDriver.outcome(startRefresh(key, loader, true)));
    }

    @Override
    public CompletableFuture<V> refreshAsync(K key) {
        return typed(ReadDriver.outcome(startRefresh(key, loader, false)));
    }
}
