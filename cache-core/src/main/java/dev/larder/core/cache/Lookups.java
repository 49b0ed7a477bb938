package dev.larder.core.cache;

import dev.larder.CacheEntry;
import dev.larder.CacheEntry.Source;
import dev.larder.Lookup;
import dev.larder.core.flight.Gate;
import dev.larder.core.flight.Guard;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.load.LoadScope;
import dev.larder.core.load.LoadServices;
import dev.larder.core.load.WaitGraph;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.EntrySnapshot;
import dev.larder.core.store.Lease;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Trace;
import dev.larder.core.tiers.EntryRules;
import dev.larder.core.tiers.LooseLeases;
import dev.larder.core.tiers.Sources;
import dev.larder.core.tiers.StoreTier;
import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The reads that never call a loader: peeks, and lookups whose caller loads by itself. */
final class Lookups {
    private static final int MAX_OPEN = 10_000;

    private final LoadServices services;
    private final Gate gate;
    private final Set<LookupMiss> open = ConcurrentHashMap.newKeySet();

    Lookups(LoadServices services) {
        this.services = services;
        this.gate = services.gate();
    }

    /** Starts a call's reads on behalf of the current thread's trackers. */
    Sources.Reading beginReading() {
        Sources sources = services.sources();
        return sources.begin(
                sources.dependencies().hasOpenTrackers() ? LoadScope.trackersOf(WaitGraph.current()) : List.of());
    }

    @Nullable
    Entry freshInMemory(Object id) {
        Entry held = services.memory().peek(id);
        return held != null
                        && services.freshness()
                                .isFresh(held, services.freshness().now())
                ? held
                : null;
    }

    CompletableFuture<Optional<CacheEntry<@Nullable Object>>> peek(CacheKey key, EntryRules rules, CallExecutor call) {
        gate.ensureOpen();
        Sources.Reading reading = beginReading();
        Entry held = freshInMemory(key.id());
        if (held != null) {
            reading.got(key, held);
            return CompletableFuture.completedFuture(
                    held.failed ? Optional.empty() : Optional.of(serve(held, Source.MEMORY, rules)));
        }
        reading.awaits(key);
        return call.then(fetch(List.of(key), rules, call), entries -> {
            Optional<Entry> found = entries.values().stream().findFirst();
            found.ifPresentOrElse(entry -> reading.got(key, entry), () -> reading.gotNothing(key, null));
            return found.map(entry -> serve(entry, Source.STORE, rules));
        });
    }

    private CacheEntry<@Nullable Object> serve(Entry entry, Source source, EntryRules rules) {
        entry.forbidOverwrites(); // so that the value and its times belong together
        return EntrySnapshot.of(
                rules.copy(entry.value(), services.warnings()), entry, source, false, services.environment());
    }

    /** Returns the fresh entries that the store has, and copies them into memory. */
    CompletableFuture<Map<CacheKey, Entry>> fetch(List<CacheKey> wanted, EntryRules rules, CallExecutor call) {
        StoreTier store = services.store();
        List<CacheKey> keys = wanted.stream().filter(CacheKey::isStorable).toList();
        if (store == null || keys.isEmpty()) {
            return CompletableFuture.completedFuture(Map.of());
        }
        StoreTier.Asked asked = store.askingAt(services.freshness().now());
        List<Optional<Guard>> guards = keys.stream()
                .map(key -> Optional.ofNullable(gate.guard(key, asked.at())))
                .toList();
        CompletableFuture<Optional<List<Optional<Value>>>> read = services.environment()
                .trace()
                .around(
                        Trace.STORE_READ,
                        services.name(),
                        () -> keys.stream().map(CacheKey::given).toList(),
                        () -> store.link()
                                .read(keys.stream()
                                        .map(CacheKey::requireStoreKey)
                                        .toList()));
        return call.then(read, values -> {
            Map<CacheKey, Entry> entries = new LinkedHashMap<>();
            try {
                for (int i = 0; values.isPresent() && i < keys.size(); i++) {
                    Entry entry = fresh(store, keys.get(i), values.get().get(i).orElse(null), rules, asked, false);
                    if (entry != null) {
                        entries.put(keys.get(i), entry);
                        guards.get(i).ifPresent(guard -> gate.land(guard, entry, true));
                    }
                }
            } finally {
                guards.forEach(guard -> guard.ifPresent(gate::release));
            }
            services.memory().reportRemovals();
            return entries;
        });
    }

    private static @Nullable Entry fresh(
            StoreTier store,
            CacheKey key,
            @Nullable Value value,
            EntryRules rules,
            StoreTier.Asked asked,
            boolean count) {
        Entry entry = value == null ? null : store.decode(key, value, rules, asked, count);
        return entry != null && entry.deadline() > asked.at() ? entry : null;
    }

    CompletableFuture<Lookup<@Nullable Object>> lookup(Object given, EntryRules rules, CallExecutor call) {
        Object id = services.keys().idOf(given);
        Sources.Reading reading = beginReading();
        Entry held = services.memory().get(id);
        long now = services.freshness().now();
        if (held != null && !held.failed && services.freshness().isFresh(held, now)) {
            CacheKey key = rules.slides() ? CacheKey.of(services.keys(), given, id) : new CacheKey(given, id, null);
            return CompletableFuture.completedFuture(hit(key, held, Source.MEMORY, rules, now, reading));
        }
        CacheKey key = CacheKey.of(services.keys(), given, id);
        Guard guard = open.size() < MAX_OPEN ? gate.guard(key, now) : null;
        LookupMiss miss = new LookupMiss(services, key, rules, now, guard, open, reading);
        // A fill that came before the guard would otherwise not be the only one.
        Entry filled = freshInMemory(id);
        if (filled != null && !filled.failed) {
            miss.close();
            return CompletableFuture.completedFuture(hit(key, filled, Source.MEMORY, rules, now, reading));
        }
        StoreTier store = services.store();
        return store == null || !key.isStorable()
                ? CompletableFuture.completedFuture(miss.open())
                : claim(store, miss, Mode.IF_ABSENT, call);
    }

    private Lookup<@Nullable Object> hit(
            CacheKey key, Entry entry, Source source, EntryRules rules, long now, Sources.Reading reading) {
        services.deadlines().slide(rules, key, entry, now);
        reading.got(key, entry);
        services.events().hit(key.given(), entry.value(), source);
        return new LookupHit(Optional.of(serve(entry, source, rules)), entry, reading);
    }

    private CompletableFuture<Lookup<@Nullable Object>> claim(
            StoreTier store, LookupMiss miss, Mode mode, CallExecutor call) {
        Lease lease = new Lease(List.of(miss.key.requireStoreKey()), LooseLeases.newToken(store.link()));
        StoreTier.Asked asked = store.askingAt(miss.startedAt);
        return call.compose(miss.traced(Trace.STORE_READ, () -> store.link().acquire(lease, mode)), claims -> {
            if (claims.isEmpty()) {
                return CompletableFuture.completedFuture(miss.open());
            }
            Claim claim = claims.get().get(0);
            miss.claimed(store.link(), lease, claim.holder());
            Entry entry = fresh(store, miss.key, claim.value(), miss.rules, asked, mode == Mode.IF_ABSENT);
            if (entry != null) {
                miss.land(entry);
                miss.close();
                return CompletableFuture.completedFuture(
                        hit(miss.key, entry, Source.STORE, miss.rules, miss.startedAt, miss.reading));
            }
            return claim.value() != null && mode == Mode.IF_ABSENT
                    ? claim(store, miss, Mode.IF_FREE, call)
                    : CompletableFuture.completedFuture(miss.open());
        });
    }

    void close() {
        open.forEach(LookupMiss::close);
    }
}
