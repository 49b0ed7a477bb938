package dev.larder.micrometer;

import dev.larder.Cache;
import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.CacheStats;
import dev.larder.StoreStatus;
import dev.larder.Subscription;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The meters of one manager in one registry, which refers to the manager and its caches only weakly. Thread-safe. */
final class Binding {
    private final CacheManager manager;
    private final MeterRegistry registry;
    private final Tags tags;
    private final Function<String, ? extends Iterable<Tag>> cacheTags;

    // Guarded by this.
    private final Map<String, List<Meter>> meters = new HashMap<>();
    private final List<Meter> storeMeters = new ArrayList<>();
    private final Set<String> stores = new HashSet<>();
    private Subscription subscription = () -> {};
    private boolean closed;

    private Binding(
            CacheManager manager,
            MeterRegistry registry,
            Tags tags,
            Function<String, ? extends Iterable<Tag>> cacheTags) {
        this.manager = manager;
        this.registry = registry;
        this.tags = tags;
        this.cacheTags = cacheTags;
    }

    static Binding open(
            CacheManager manager,
            MeterRegistry registry,
            Tags tags,
            Function<String, ? extends Iterable<Tag>> cacheTags) {
        Binding binding = new Binding(manager, registry, tags, cacheTags);
        binding.start();
        return binding;
    }

    private synchronized void start() {
        addStores();
        subscription = manager.onCache(this::add);
    }

    private synchronized void add(Cache<?, ?> cache) {
        if (!closed) {
            Tags named = tags.and(cacheTags.apply(cache.name())).and("cache", cache.name());
            remove(cache.name());
            addStandard(cache, named);
            addOwn(cache, named);
            cache.addListener(event -> removeIfDropped(event.cacheName()), CacheEvent.Type.CLOSE);
            addStores(); // a cache can bring a store of its own
        }
    }

    /** The caches of a manager that closes keep their meters, for a registry that has yet to publish the last counts. */
    private synchronized void removeIfDropped(String name) {
        if (!closed && manager.find(name).isEmpty()) {
            remove(name);
        }
    }

    private void remove(String cache) {
        List<Meter> its = meters.remove(cache);
        if (its != null) {
            its.forEach(registry::remove);
        }
    }

    private void keep(Cache<?, ?> cache, Meter meter) {
        meters.computeIfAbsent(cache.name(), name -> new ArrayList<>()).add(meter);
    }

    /** The meters of Micrometer's binder for Caffeine, with the same meanings. */
    private void addStandard(Cache<?, ?> cache, Tags named) {
        keep(
                cache,
                Gauge.builder("cache.size", cache, it -> (double) it.stats().size())
                        .tags(named)
                        .description("Entries in memory")
                        .register(registry));
        keep(
                cache,
                TimeGauge.builder("cache.load.duration", cache, TimeUnit.NANOSECONDS, Binding::loadNanos)
                        .tags(named)
                        .description("Time spent in loads")
                        .register(registry));
        String gets = "Reads, by whether any tier had the value";
        count(cache, "cache.gets", named.and("result", "hit"), gets, CacheStats::hits);
        count(cache, "cache.gets", named.and("result", "miss"), gets, CacheStats::misses);
        String loads = "Loads that have ended";
        count(cache, "cache.load", named.and("result", "success"), loads, Binding::successes);
        count(cache, "cache.load", named.and("result", "failure"), loads, CacheStats::loadFailures);
        count(cache, "cache.puts", named, "Puts and successful loads", stats -> stats.puts() + successes(stats));
        count(
                cache,
                "cache.evictions",
                named,
                "Entries that left memory by its bound, by expiry or with a weak key",
                stats -> stats.evictions() + stats.expirations());
    }

    private void addOwn(Cache<?, ?> cache, Tags named) {
        String hits = "Reads that this tier answered";
        count(cache, "larder.hits", named.and("tier", "memory"), hits, CacheStats::memoryHits);
        count(cache, "larder.hits", named.and("tier", "store"), hits, CacheStats::storeHits);
        count(cache, "larder.stale.serves", named, "Reads given an expired value", CacheStats::staleServes);
        count(cache, "larder.fenced.loads", named, "Loads that an invalidation overtook", CacheStats::fencedLoads);
        count(cache, "larder.expirations", named, "Expired entries that left memory", CacheStats::expirations);
        count(
                cache,
                "larder.unreadable.entries",
                named,
                "Damaged or incompatible entries",
                CacheStats::unreadableEntries);
        count(
                cache,
                "larder.rejected.values",
                named,
                "Values kept out of the store as too large or not encodable",
                CacheStats::rejectedValues);
        count(cache, "larder.audits", named, "Hits that were loaded again and compared", CacheStats::audits);
        count(
                cache,
                "larder.audit.mismatches",
                named,
                "Audits that found another value than the one served",
                CacheStats::auditMismatches);
    }

    private static double loadNanos(Cache<?, ?> cache) {
        return (double) cache.stats().totalLoadTime().toNanos();
    }

    private static long successes(CacheStats stats) {
        return stats.loads() - stats.loadFailures();
    }

    private void count(Cache<?, ?> cache, String name, Tags all, String description, ToLongFunction<CacheStats> value) {
        // A difference of two counters can dip while a load ends, and monitoring systems take a dip for a restart.
        AtomicLong highest = new AtomicLong();
        keep(
                cache,
                FunctionCounter.builder(name, cache, it ->
                                (double) highest.accumulateAndGet(value.applyAsLong(it.stats()), Math::max))
                        .tags(all)
                        .description(description)
                        .register(registry));
    }

    private void addStores() {
        for (StoreStatus store : manager.stores()) {
            String name = store.name();
            if (stores.add(name)) {
                addStore(name);
            }
        }
    }

    private void addStore(String name) {
        Tags named = tags.and("store", name);
        storeMeters.add(Gauge.builder(
                        "larder.store.available",
                        manager,
                        it -> statusOf(it, name).allMatch(StoreStatus::available) ? 1 : 0)
                .tags(named)
                .description("1 while calls use the store, 0 while it is down")
                .register(registry));
        storeMeters.add(Gauge.builder(
                        "larder.store.writable",
                        manager,
                        it -> statusOf(it, name).allMatch(Binding::isWritable) ? 1 : 0)
                .tags(named)
                .description("1 while the store takes all writes, 0 while it is down, full or partly down")
                .register(registry));
        storeMeters.add(Gauge.builder(
                        "larder.store.pending.invalidations",
                        manager,
                        it -> statusOf(it, name)
                                .mapToInt(StoreStatus::pendingInvalidations)
                                .sum())
                .tags(named)
                .description("Invalidations that wait for the store to return")
                .register(registry));
    }

    private static boolean isWritable(StoreStatus store) {
        return store.available() && store.writeProblem().isEmpty();
    }

    /** Stores of one name share their meters. */
    private static Stream<StoreStatus> statusOf(CacheManager manager, String name) {
        return manager.stores().stream().filter(store -> store.name().equals(name));
    }

    synchronized void close() {
        closed = true;
        subscription.close();
        List.copyOf(meters.keySet()).forEach(this::remove);
        storeMeters.forEach(registry::remove);
    }
}
