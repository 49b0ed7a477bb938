package dev.larder.core.cache;

import static dev.larder.core.support.Casts.typed;

import dev.larder.AsyncLoader;
import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.CacheEntry.Source;
import dev.larder.CacheEvent;
import dev.larder.CacheStats;
import dev.larder.Delivery;
import dev.larder.Explanation;
import dev.larder.Loader;
import dev.larder.Lookup;
import dev.larder.Subscription;
import dev.larder.Tiers;
import dev.larder.core.events.CacheEvents;
import dev.larder.core.events.Statistics;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.Invalidation;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.load.LoadScope;
import dev.larder.core.load.LoadServices;
import dev.larder.core.load.LoaderFunction;
import dev.larder.core.load.Read;
import dev.larder.core.load.ReadDriver;
import dev.larder.core.load.ReadRequest;
import dev.larder.core.load.ReadRequest.Purpose;
import dev.larder.core.load.Reads;
import dev.larder.core.load.WaitGraph;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.EntrySnapshot;
import dev.larder.core.memory.Freshness;
import dev.larder.core.memory.MemoryTier;
import dev.larder.core.options.ViewSettings;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import dev.larder.internal.Isolation;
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

/**
 * The typed face of a cache. A hit ends here, with no lock and no allocation; anything else becomes a request.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@SuppressWarnings("unchecked")
public class CacheView<K, V extends @Nullable Object> extends InvalidatorView<K>
        implements Cache<K, V>, Isolation<K, V> {
    final KeySpace keys;
    final MemoryTier memory;
    final LoadServices services;
    final Lookups lookups;
    private final Declaration declaration;
    private final ReadRequest.View view;
    private final Purpose purposeOfReads;

    // Copied here to shorten the chain of loads in a hit.
    private final boolean plainHits;
    private final boolean unauditedPlainHits;
    private final Freshness freshness;
    private final CacheEvents events;
    private final Statistics statistics;

    /** Creates the view of a declaration. */
    public CacheView(Declaration declaration) {
        this(declaration, Purpose.READ);
    }

    private CacheView(Declaration declaration, Purpose purposeOfReads) {
        super(declaration.parts().services.environment());
        this.declaration = declaration;
        this.purposeOfReads = purposeOfReads;
        this.services = declaration.parts().services;
        this.lookups = declaration.parts().lookups;
        this.view = new ReadRequest.View(services, declaration.entries(), declaration.loads());
        this.keys = services.keys();
        this.memory = services.memory();
        this.plainHits = purposeOfReads == Purpose.READ && declaration.entries().hasPlainHits();
        this.unauditedPlainHits = plainHits && declaration.loads().auditShare() == 0;
        this.freshness = services.freshness();
        this.events = services.events();
        this.statistics = events.statistics();
    }

    /** Returns what all views of the cache share. */
    public final CacheParts parts() {
        return declaration.parts();
    }

    /** Counts the hit if the entry can be returned with nothing else to do. */
    private boolean isPlainHit(Entry entry) {
        if (!entry.failed
                && ((unauditedPlainHits && !events.areHitsWatched()) || escapesNotice())
                && freshness.needsNothing(entry)) {
            statistics.addMemoryHit();
            return true;
        }
        return false;
    }

    /** Tells whether this hit is one that no listener, tracker or audit wants, in a cache where some may be. */
    private boolean escapesNotice() {
        double share = view.loads().auditShare();
        return plainHits
                && !events.wants(CacheEvent.Type.HIT)
                && !(services.sources().dependencies().hasOpenTrackers()
                        && !LoadScope.trackersOf(WaitGraph.current()).isEmpty())
                && (share == 0 || !services.audits().picks(share));
    }

    final ReadRequest request(LoaderFunction loader, boolean blocks) {
        return new ReadRequest(view, loader, purposeOfReads, blocks, false);
    }

    /** Returns the entry of a plain hit, and otherwise the read that it has started. The loader is of any style. */
    final Object hitOrRead(K key, Object loader, boolean loaderBlocks, boolean blocks) {
        Object id = keys.idOf(key);
        Entry entry = memory.get(id);
        if (entry != null && isPlainHit(entry)) {
            return entry;
        }
        LoaderFunction function =
                loader instanceof LoaderFunction own ? own : new LoaderFunction(loader, loaderBlocks, false);
        return Reads.one(request(function, blocks), CacheKey.of(keys, key, id), entry);
    }

    /** Starts a read in the loader's own style, for a caller that goes on to {@link ReadDriver#outcome}. */
    public final Read startRead(K key, LoaderFunction loader) {
        CacheKey named = CacheKey.of(keys, key);
        return Reads.one(request(loader, loader.blocks()), named, memory.get(named.id()));
    }

    final Read startEntry(K key, LoaderFunction loader, boolean blocks) {
        CacheKey named = CacheKey.of(keys, key);
        return Reads.one(new ReadRequest(view, loader, purposeOfReads, blocks, true), named, memory.get(named.id()));
    }

    final Read startRefresh(K key, LoaderFunction loader, boolean blocks) {
        return Reads.one(new ReadRequest(view, loader, Purpose.REFRESH, blocks, false), CacheKey.of(keys, key), null);
    }

    final Map<K, V> awaitAll(Iterable<? extends K> keys, LoaderFunction bulk) {
        ReadRequest request = request(bulk, true);
        return typed(request.call().await(BulkReads.together(request, keys), true));
    }

    final CompletableFuture<Map<K, V>> futureOfAll(Iterable<? extends K> keys, LoaderFunction bulk) {
        ReadRequest request = request(bulk, false);
        CompletableFuture<Map<K, V>> all = typed(BulkReads.together(request, keys));
        request.call().drain();
        return WaitGraph.completingInScope(all);
    }

    @Override
    protected final CompletableFuture<Delivery> invalidate(Function<KeySpace, Invalidation> which, CallExecutor call) {
        return services.invalidations().invalidate(which.apply(keys), call);
    }

    @Override
    public final String name() {
        return services.name();
    }

    @Override
    public final ViewSettings settings() {
        return declaration.settings();
    }

    @Override
    public final V get(K key, Loader<? super K, ? extends V> loader) {
        Object found = hitOrRead(key, loader, true, true);
        return typed(found instanceof Entry hit ? hit.value() : ReadDriver.outcome((Read) found));
    }

    @Override
    public final CompletableFuture<V> getAsync(K key, AsyncLoader<? super K, ? extends V> loader) {
        Object found = hitOrRead(key, loader, false, false);
        return typed(
                found instanceof Entry hit
                        ? CompletableFuture.<@Nullable Object>completedFuture(hit.value())
                        : ReadDriver.outcome((Read) found));
    }

    @Override
    public final CacheEntry<V> getEntry(K key, Loader<? super K, ? extends V> loader) {
        return typed(ReadDriver.outcome(startEntry(key, LoaderFunction.of(loader, false), true)));
    }

    @Override
    public final CompletableFuture<CacheEntry<V>> getEntryAsync(K key, AsyncLoader<? super K, ? extends V> loader) {
        return typed(ReadDriver.outcome(startEntry(key, LoaderFunction.ofAsync(loader, false), false)));
    }

    @Override
    public final Map<K, V> getAll(
            Iterable<? extends K> keys, Loader<Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
        return awaitAll(keys, LoaderFunction.of(loader, true));
    }

    @Override
    public final CompletableFuture<Map<K, V>> getAllAsync(
            Iterable<? extends K> keys, AsyncLoader<Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
        return futureOfAll(keys, LoaderFunction.ofAsync(loader, true));
    }

    @Override
    public final V refresh(K key, Loader<? super K, ? extends V> loader) {
        return typed(ReadDriver.outcome(startRefresh(key, LoaderFunction.of(loader, false), true)));
    }

    @Override
    public final CompletableFuture<V> refreshAsync(K key, AsyncLoader<? super K, ? extends V> loader) {
        return typed(ReadDriver.outcome(startRefresh(key, LoaderFunction.ofAsync(loader, false), false)));
    }

    @Override
    public final @Nullable V tryGet(K key) {
        Entry entry = plainHits ? memory.get(keys.idOf(key)) : null;
        return entry != null && entry.value() != null && isPlainHit(entry) ? (V) entry.value() : null;
    }

    @Override
    public final @Nullable V peek(K key) {
        Optional<CacheEntry<V>> entry = peekEntry(key);
        return entry.isPresent() ? entry.get().value() : null;
    }

    @Override
    public final Optional<CacheEntry<V>> peekEntry(K key) {
        CallExecutor call = CallExecutor.onThisThread(services.environment());
        return typed(call.join(lookups.peek(CacheKey.of(keys, key), view.entries(), call)));
    }

    @Override
    public final CompletableFuture<Optional<CacheEntry<V>>> peekEntryAsync(K key) {
        return typed(WaitGraph.completingInScope(
                lookups.peek(CacheKey.of(keys, key), view.entries(), CallExecutor.onWorkers(services.environment()))));
    }

    @Override
    public final Lookup<V> lookup(K key) {
        CallExecutor call = CallExecutor.onThisThread(services.environment());
        return typed(call.join(lookups.lookup(key, view.entries(), call)));
    }

    @Override
    public final CompletableFuture<Lookup<V>> lookupAsync(K key) {
        return typed(WaitGraph.completingInScope(
                lookups.lookup(key, view.entries(), CallExecutor.onWorkers(services.environment()))));
    }

    @Override
    public final Delivery put(K key, V value) {
        CacheKey named = CacheKey.of(keys, key);
        return parts().puts.put(named, entryToPut(named, value, null), view.entries());
    }

    @Override
    public final Delivery put(K key, V value, Duration ttl) {
        CacheKey named = CacheKey.of(keys, key);
        return parts().puts.put(named, entryToPut(named, value, Checks.nonNegative("ttl", ttl)), view.entries());
    }

    @Override
    public final CompletableFuture<Delivery> putAsync(K key, V value) {
        CacheKey named = CacheKey.of(keys, key);
        return WaitGraph.completingInScope(
                parts().puts.putAsync(named, entryToPut(named, value, null), view.entries()));
    }

    @Override
    public final CompletableFuture<Delivery> putAsync(K key, V value, Duration ttl) {
        CacheKey named = CacheKey.of(keys, key);
        return WaitGraph.completingInScope(
                parts().puts.putAsync(named, entryToPut(named, value, Checks.nonNegative("ttl", ttl)), view.entries()));
    }

    private Entry entryToPut(CacheKey key, @Nullable Object value, @Nullable Duration ttl) {
        long now = freshness.now();
        return view.entries().entry(key, view.entries().copy(value, services.warnings()), ttl, now, 0, now, null);
    }

    @Override
    public final Optional<CacheEntry<V>> draft(K key, V value) {
        Entry entry = entryToPut(CacheKey.of(keys, key), value, null);
        return entry.hasLifetime() && services.gate().isEnabled()
                ? typed(Optional.of(
                        EntrySnapshot.of(entry.value(), entry, Source.MEMORY, false, services.environment())))
                : Optional.empty();
    }

    @Override
    public final Cache<K, V> alone(boolean mayFallBack) {
        return new CacheView<>(declaration, mayFallBack ? Purpose.ALONE_WITH_FALLBACK : Purpose.ALONE);
    }

    @Override
    public final boolean isShared(Lookup<V> filled) {
        return settings().tiers() == Tiers.LOCAL || (filled instanceof LookupMiss miss && miss.committed);
    }

    @Override
    public final void audit(K key, Lookup<V> hit, AsyncLoader<? super K, ? extends V> loader) {
        if (hit instanceof LookupHit found && view.loads().auditShare() > 0) {
            services.audits()
                    .consider(
                            view,
                            LoaderFunction.ofAsync(loader, false),
                            found.reading(),
                            List.of(CacheKey.of(keys, key)),
                            List.of(found.held()));
        }
    }

    @Override
    public final Explanation explain(K key) {
        CallExecutor call = CallExecutor.onThisThread(services.environment());
        return call.join(KeyExplanation.of(services, CacheKey.of(keys, key), view.entries(), call));
    }

    @Override
    public final Set<K> keys() {
        lookups.beginReading().gotAll();
        long now = freshness.now();
        return setOf(memory.visibleEntries()
                .filter(entry -> !entry.failed && freshness.isFresh(entry, now))
                .flatMap(entry -> Stream.ofNullable(keys.keyOf(entry.id)))
                .toList());
    }

    @Override
    public final Set<K> loadingKeys() {
        Stream<Object> audited =
                services.audits().auditedIds().stream().flatMap(id -> Stream.ofNullable(keys.keyOf(id)));
        return setOf(Stream.concat(services.running().loadingKeys().stream(), audited)
                .toList());
    }

    private Set<K> setOf(List<Object> keys) {
        Set<Object> set = services.newKeySet();
        set.addAll(keys);
        return typed(Collections.unmodifiableSet(set));
    }

    @Override
    public final CacheStats stats() {
        return statistics.snapshot(memory.size());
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
        Subscription subscription = events.add(typed(listener), once, types);
        services.gate().ensureOpen(); // afterwards, so that a listener either is refused or hears of the close
        return subscription;
    }

    @Override
    public final Cache<K, V> with(Consumer<? super CacheBuilder<K, V>> options) {
        return new CacheView<>(
                declaration.derive().apply(builder -> options.accept((CacheBuilder<K, V>) builder)), purposeOfReads);
    }

    @Override
    public final String toString() {
        return "Cache " + Log.show(name());
    }
}
