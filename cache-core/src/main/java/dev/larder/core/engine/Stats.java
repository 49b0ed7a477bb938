package dev.larder.core.engine;

import dev.larder.CacheStats;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;

/** One cache's counters. */
final class Stats {
    private final Map<Counter, LongAdder> counters = new EnumMap<>(Counter.class);

    final HitCounter plainHits = new HitCounter();

    Stats() {
        for (Counter counter : Counter.values()) {
            counters.put(counter, new LongAdder());
        }
    }

    private LongAdder of(Counter counter) {
        return Objects.requireNonNull(counters.get(counter));
    }

    void add(Counter counter) {
        of(counter).increment();
    }

    void addLoad(long nanos, boolean failed) {
        add(Counter.LOADS);
        of(Counter.LOAD_NANOS).add(nanos);
        if (failed) {
            add(Counter.LOAD_FAILURES);
        }
    }

    CacheStats snapshot(long size) {
        return new Snapshot(
                sum(Counter.MEMORY_HITS) + plainHits.sum(),
                sum(Counter.STORE_HITS),
                sum(Counter.MISSES),
                sum(Counter.LOADS),
                sum(Counter.LOAD_FAILURES),
                Duration.ofNanos(sum(Counter.LOAD_NANOS)),
                sum(Counter.STALE_SERVES),
                sum(Counter.FENCED_LOADS),
                sum(Counter.PUTS),
                sum(Counter.EVICTIONS),
                sum(Counter.EXPIRATIONS),
                sum(Counter.UNREADABLE_ENTRIES),
                sum(Counter.REJECTED_VALUES),
                size);
    }

    private long sum(Counter counter) {
        return of(counter).sum();
    }

    private record Snapshot(
            long memoryHits,
            long storeHits,
            long misses,
            long loads,
            long loadFailures,
            Duration totalLoadTime,
            long staleServes,
            long fencedLoads,
            long puts,
            long evictions,
            long expirations,
            long unreadableEntries,
            long rejectedValues,
            long size)
            implements CacheStats {}
}
