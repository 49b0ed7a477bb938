package dev.larder.core.events;

import dev.larder.CacheStats;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/**
 * One cache's counters. They are exact, yet most threads raise them without an atomic instruction, which would be a good
 * part of a hit. The first thread to come to a row owns it for good and is its only writer; the others share adders.
 */
@SuppressWarnings("EnumOrdinal") // the positions never leave this class
public final class Statistics {
    /** Longs per row: the owner's id, the counters, and padding to whole cache lines. */
    private static final int ROW = 16;

    private static final int ROWS = 16;
    private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

    private final long[] cells = new long[ROWS * ROW];
    private final LongAdder[] shared =
            Stream.generate(LongAdder::new).limit(Counter.values().length).toArray(LongAdder[]::new);

    /** Counts a hit of memory. */
    public void addMemoryHit() {
        add(0, 1); // the first counter; even reading its ordinal would show in a hit
    }

    /** Raises the counter by one. */
    public void add(Counter counter) {
        add(counter.ordinal(), 1);
    }

    /** Counts a load that has ended. */
    public void addLoad(long nanos, boolean failed) {
        add(Counter.LOADS);
        add(Counter.LOAD_NANOS.ordinal(), nanos);
        if (failed) {
            add(Counter.LOAD_FAILURES);
        }
    }

    @SuppressWarnings("deprecation") // threadId() is not in Java 17
    private void add(int counter, long amount) {
        long thread = Thread.currentThread().getId();
        int row = ((int) thread & (ROWS - 1)) * ROW;
        long owner = cells[row];
        if (owner == thread || (owner == 0 && CELL.compareAndSet(cells, row, 0L, thread))) {
            CELL.setRelease(cells, row + 1 + counter, cells[row + 1 + counter] + amount);
        } else {
            shared[counter].add(amount);
        }
    }

    /** Returns the present counts, for a cache of this size. */
    public CacheStats snapshot(long size) {
        return new Snapshot(
                sum(Counter.MEMORY_HITS),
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
                sum(Counter.AUDITS),
                sum(Counter.AUDIT_MISMATCHES),
                size);
    }

    private long sum(Counter counter) {
        long sum = shared[counter.ordinal()].sum();
        for (int row = 0; row < cells.length; row += ROW) {
            sum += (long) CELL.getVolatile(cells, row + 1 + counter.ordinal());
        }
        return sum;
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
            long audits,
            long auditMismatches,
            long size)
            implements CacheStats {}
}
