package dev.larder.core.engine;

import static dev.larder.core.engine.Casts.typed;

import dev.larder.AsyncLoader;
import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.CacheEvent;
import dev.larder.CacheStats;
import dev.larder.Delivery;
import dev.larder.Loader;
import dev.larder.Lookup;
import dev.larder.Subscription;
import dev.larder.core.engine.Request.Purpose;
import dev.larder.core.keys.Invalidation;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import dev.larder.spi.MemoryTable;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The typed face of an engine. Each method picks a lane and a loader; none has logic of its own. */
@SuppressWarnings("unchecked")
class CacheView<K, V extends @Nullable Object> extends Invalidations<K> implements Cache<K, V> {
    final Engine engine;
    final Rules rules;
    private final Declaration declaration;

    // Copied here to shorten the chain of loads in a hit.
    final KeySpace keys;
    final MemoryTable<Entry> table;
    private final boolean plainHits;

    CacheView(Declaration declaration) {
        super(declaration.engine().environment);
        this.declaration = declaration;
        this.engine = declaration.engine();
        this.rules = declaration.rules();
        this.keys = engine.keys;
        this.table = engine.memory.table;
        this.plainHits = rules.plainHits;
    }

    final boolean isPlainHit(Entry entry) {
        return plainHits && engine.countPlainHit(entry);
    }

    final Lane blocking() {
        return Lane.blocking(engine.environment);
    }

    final Request request(Origin origin, Lane lane, Purpose purpose, boolean wantsEntry) {
        Job parent = WaitGraph.current();
        Headroom.ensureFor(parent);
        return new Request(engine, rules, origin, lane, purpose, wantsEntry, parent);
    }

    final @Nullable Object read(
            K key, Object id, @Nullable Entry seen, Origin origin, Purpose purpose, boolean wantsEntry) {
        Lane lane = blocking();
        return lane.await(engine.reads
                .one(request(origin, lane, purpose, wantsEntry), engine.slot(key, id), seen)
                .cancellable());
    }

    final Waiter readAsync(K key, Object id, @Nullable Entry seen, Origin origin, Purpose purpose, boolean wantsEntry) {
        return engine.reads
                .one(request(origin, engine.background, purpose, wantsEntry), engine.slot(key, id), seen)
                .cancellable();
    }

    final CacheEntry<V> entry(K key, Origin origin) {
        Object id = keys.idOf(key);
        return typed(read(key, id, table.get(id), origin, Purpose.READ, true));
    }

    final CompletableFuture<CacheEntry<V>> entryAsync(K key, Origin origin) {
        Object id = keys.idOf(key);
        return typed(readAsync(key, id, table.get(id), origin, Purpose.READ, true));
    }

    final V reload(K key, Origin origin) {
        return typed(read(key, keys.idOf(key), null, origin, Purpose.REFRESH, false));
    }

    final CompletableFuture<V> reloadAsync(K key, Origin origin) {
        return typed(readAsync(key, keys.idOf(key), null, origin, Purpose.REFRESH, false));
    }

    final CompletableFuture<Map<K, V>> readAll(Iterable<? extends K> keys, Origin bulk, Lane lane) {
        List<Slot> slots = BulkReads.distinctSlots(engine, keys);
        List<Waiter> waiters = engine.reads.many(request(bulk, lane, Purpose.READ, false), slots);
        waiters.forEach(Waiter::cancellable);
        return typed(BulkReads.combine(engine, slots, waiters));
    }

    @Override
    final CompletableFuture<Delivery> invalidate(Function<KeySpace, Invalidation> which, Lane lane) {
        return engine.invalidate(which.apply(keys), lane);
    }

    @Override
    public final String name() {
        return engine.name;
    }

    @Override
    public final Settings settings() {
        return declaration.settings();
    }

    @Override
    public final V get(K key, Loader<? super K, ? extends V> loader) {
        Object id = keys.idOf(key);
        Entry entry = table.get(id);
        return typed(
                entry != null && isPlainHit(entry)
                        ? entry.value
                        : read(key, id, entry, Origin.of(loader, false), Purpose.READ, false));
    }

    @Override
    public final CompletableFuture<V> getAsync(K key, AsyncLoader<? super K, ? extends V> loader) {
        Object id = keys.idOf(key);
        Entry entry = table.get(id);
        return typed(
                entry != null && isPlainHit(entry)
                        ? CompletableFuture.<@Nullable Object>completedFuture(entry.value)
                        : readAsync(key, id, entry, Origin.ofAsync(loader, false), Purpose.READ, false));
    }

    @Override
    public final CacheEntry<V> getEntry(K key, Loader<? super K, ? extends V> loader) {
        return entry(key, Origin.of(loader, false));
    }

    @Override
    public final CompletableFuture<CacheEntry<V>> getEntryAsync(K key, AsyncLoader<? super K, ? extends V> loader) {
        return entryAsync(key, Origin.ofAsync(loader, false));
    }

    @Override
    public final Map<K, V> getAll(
            Iterable<? extends K> keys, Loader<Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
        Lane lane = blocking();
        return lane.await(readAll(keys, Origin.of(loader, true), lane));
    }

    @Override
    public final CompletableFuture<Map<K, V>> getAllAsync(
            Iterable<? extends K> keys, AsyncLoader<Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
        return readAll(keys, Origin.ofAsync(loader, true), engine.background);
    }

    @Override
    public final V refresh(K key, Loader<? super K, ? extends V> loader) {
        return reload(key, Origin.of(loader, false));
    }

    @Override
    public final CompletableFuture<V> refreshAsync(K key, AsyncLoader<? super K, ? extends V> loader) {
        return reloadAsync(key, Origin.ofAsync(loader, false));
    }

    @Override
    public final @Nullable V tryGet(K key) {
        Entry entry = plainHits ? table.get(keys.idOf(key)) : null;
        return entry != null && entry.value != null && engine.countPlainHit(entry) ? (V) entry.value : null;
    }

    @Override
    public final @Nullable V peek(K key) {
        Optional<CacheEntry<V>> entry = peekEntry(key);
        return entry.isPresent() ? entry.get().value() : null;
    }

    @Override
    public final Optional<CacheEntry<V>> peekEntry(K key) {
        Lane lane = blocking();
        return typed(lane.join(engine.lookups.peek(engine.slot(key, keys.idOf(key)), rules, lane)));
    }

    @Override
    public final CompletableFuture<Optional<CacheEntry<V>>> peekEntryAsync(K key) {
        return typed(engine.lookups.peek(engine.slot(key, keys.idOf(key)), rules, engine.background));
    }

    @Override
    public final Lookup<V> lookup(K key) {
        Lane lane = blocking();
        return typed(lane.join(engine.lookups.lookup(key, rules, lane)));
    }

    @Override
    public final CompletableFuture<Lookup<V>> lookupAsync(K key) {
        return typed(engine.lookups.lookup(key, rules, engine.background));
    }

    @Override
    public final Delivery put(K key, V value) {
        return putNow(key, value, null);
    }

    @Override
    public final Delivery put(K key, V value, Duration ttl) {
        return putNow(key, value, Checks.nonNegative("ttl", ttl));
    }

    private Delivery putNow(K key, V value, @Nullable Duration ttl) {
        Lane lane = blocking();
        return lane.join(Puts.put(engine, rules, key, value, ttl, lane));
    }

    @Override
    public final CompletableFuture<Delivery> putAsync(K key, V value) {
        return Puts.put(engine, rules, key, value, null, engine.background);
    }

    @Override
    public final CompletableFuture<Delivery> putAsync(K key, V value, Duration ttl) {
        return Puts.put(engine, rules, key, value, Checks.nonNegative("ttl", ttl), engine.background);
    }

    @Override
    public final Set<K> keys() {
        long now = engine.environment.now();
        return setOf(table.entries().stream()
                .filter(entry -> !entry.failed && engine.isFresh(entry, now))
                .flatMap(entry -> Stream.ofNullable(keys.keyOf(entry.id)))
                .toList());
    }

    @Override
    public final Set<K> loadingKeys() {
        return setOf(engine.gate.loadingKeys());
    }

    private Set<K> setOf(List<Object> keys) {
        Set<Object> set = engine.newKeySet();
        set.addAll(keys);
        return typed(Collections.unmodifiableSet(set));
    }

    @Override
    public final CacheStats stats() {
        return engine.stats.snapshot(table.entries().size());
    }

    @Override
    public final Subscription addListener(Consumer<? super CacheEvent<K, V>> listener, CacheEvent.Type... types) {
        return listen(listener, false, types);
    }

    @Override
    public final Subscription addListenerOnce(Consumer<? super CacheEvent<K, V>> listener, CacheEvent.Type... types) {
        return listen(listener, true, types);
    }

    private Subscription listen(Consumer<? super CacheEvent<K, V>> listener, boolean once, CacheEvent.Type... types) {
        Subscription subscription = engine.events.add(typed(listener), once, types);
        engine.gate.ensureOpen(); // afterwards, so that a listener either is refused or hears of the close
        return subscription;
    }

    @Override
    public final Cache<K, V> with(Consumer<? super CacheBuilder<K, V>> options) {
        Options<K, V> changed = typed(declaration.options().copy());
        options.accept(changed);
        return new CacheView<>(declaration.declarations().derive(declaration, changed));
    }

    @Override
    public final String toString() {
        return "Cache " + Log.show(engine.name);
    }
}
