package dev.larder.core.engine;

import static dev.larder.core.engine.Casts.typed;

import dev.larder.CacheEntry;
import dev.larder.LoadingCache;
import dev.larder.core.engine.Request.Purpose;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A view that has its own loader, and perhaps a bulk loader. */
final class LoadingView<K, V extends @Nullable Object> extends CacheView<K, V> implements LoadingCache<K, V> {
    private final Origin origin;
    private final @Nullable Origin bulk;

    LoadingView(Declaration declaration, Origin origin, @Nullable Origin bulk) {
        super(declaration);
        this.origin = origin;
        this.bulk = bulk;
    }

    @Override
    public V get(K key) {
        Object id = keys.idOf(key);
        Entry entry = table.get(id);
        return typed(
                entry != null && isPlainHit(entry) ? entry.value : read(key, id, entry, origin, Purpose.READ, false));
    }

    @Override
    public CompletableFuture<V> getAsync(K key) {
        Object id = keys.idOf(key);
        Entry entry = table.get(id);
        return typed(
                entry != null && isPlainHit(entry)
                        ? CompletableFuture.<@Nullable Object>completedFuture(entry.value)
                        : readAsync(key, id, entry, origin, Purpose.READ, false));
    }

    @Override
    public CacheEntry<V> getEntry(K key) {
        return entry(key, origin);
    }

    @Override
    public CompletableFuture<CacheEntry<V>> getEntryAsync(K key) {
        return entryAsync(key, origin);
    }

    @Override
    public Map<K, V> getAll(Iterable<? extends K> keys) {
        Lane lane = blocking();
        if (bulk != null || !origin.blocks()) {
            return lane.await(all(keys, lane));
        }
        // One after another, so that each loader runs on this thread.
        List<Slot> slots = BulkReads.distinctSlots(engine, keys);
        Map<Object, Waiter> stored = lane.join(BulkReads.fromStore(request(origin, lane, Purpose.READ, false), slots));
        List<@Nullable Object> values = new ArrayList<>();
        for (Slot slot : slots) {
            Waiter answered = stored.get(slot.id());
            values.add(answered != null ? lane.join(answered) : get(Casts.<K>typed(slot.key())));
        }
        return typed(BulkReads.toMap(engine, slots, values));
    }

    @Override
    public CompletableFuture<Map<K, V>> getAllAsync(Iterable<? extends K> keys) {
        return all(keys, engine.background);
    }

    private CompletableFuture<Map<K, V>> all(Iterable<? extends K> keys, Lane lane) {
        return bulk != null
                ? readAll(keys, bulk, lane)
                : typed(BulkReads.keyByKey(
                        request(origin, lane, Purpose.READ, false), BulkReads.distinctSlots(engine, keys)));
    }

    @Override
    public V refresh(K key) {
        return reload(key, origin);
    }

    @Override
    public CompletableFuture<V> refreshAsync(K key) {
        return reloadAsync(key, origin);
    }
}
