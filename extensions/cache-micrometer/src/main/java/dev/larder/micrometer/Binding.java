package dev.larder.micrometer;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.CacheStats;
import dev.larder.StoreStatus;
import dev.larder.Subscription;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The meters of one manager in one registry, which refers to the manager and its caches only weakly. Thread-safe. */
final class Binding {
    private final CacheManager manager;
    private final MeterRegistry registry;
    private final Tags tags;

    // Guarded by this.
    private final List<Meter> meters = new ArrayList<>();
    private final Set<String> stores = new HashSet<>();
    private Subscription subscription = () -> {};
    private boolean closed;

    private Binding(CacheManager manager, MeterRegistry registry, Tags tags) {
        this.manager = manager;
        this.registry = registry;
        this.tags = tags;
    }

    static Binding open(CacheManager manager, MeterRegistry registry, Tags tags) {
        Binding binding = new Binding(manager, registry, tags);
        binding.start();
        return binding;
    }

    private synchronized void start() {
        addStores();
        subscription = manager.onCache(this::add);
    }

    private synchronized void add(Cache<?, ?> cache) {
        if (!closed) {
            Tags named = tags.and("cache", cache.name());
            addStandard(cache, named);
            addOwn(cache, named);
            addStores(); // a cache can bring a store of its own
        }
    }

    /** The meters of Micrometer's binder for Caffeine, with the same meanings. */
    private void addStandard(Cache<?, ?> cache, Tags named) {
        meters.add(Gauge.builder("cache.size", cache, it -> (double) it.stats().size())
                .tags(named)
                .description("Entries in memory")
                .register(registry));
        meters.add(TimeGauge.builder("cache.load.duration", cache, TimeUnit.NANOSECONDS, Binding::loadNanos)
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
        count(cache, "larder.rejected.values", named, "Values too large or not encodable", CacheStats::rejectedValues);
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
        meters.add(FunctionCounter.builder(
                        name, cache, it -> (double) highest.accumulateAndGet(value.applyAsLong(it.stats()), Math::max))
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
        meters.add(Gauge.builder(
                        "larder.store.available",
                        manager,
                        it -> statusOf(it, name).allMatch(StoreStatus::available) ? 1 : 0)
                .tags(named)
                .description("1 while calls use the store, 0 while it is down")
                .register(registry));
        meters.add(Gauge.builder(
                        "larder.store.pending.invalidations",
                        manager,
                        it -> statusOf(it, name)
                                .mapToInt(StoreStatus::pendingInvalidations)
                                .sum())
                .tags(named)
                .description("Invalidations that wait for the store to return")
                .register(registry));
    }

    /** Stores of one name share their meters. */
    private static Stream<StoreStatus> statusOf(CacheManager manager, String name) {
        return manager.stores().stream().filter(store -> store.name().equals(name));
    }

    synchronized void close() {
        closed = true;
        subscription.close();
        meters.forEach(registry::remove);
    }
}
