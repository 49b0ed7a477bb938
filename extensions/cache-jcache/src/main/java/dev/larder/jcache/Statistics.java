package dev.larder.jcache;

import dev.larder.Cache;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import javax.cache.management.CacheStatisticsMXBean;

/** This node's counts by JCache's rules, which differ from Larder's. While they are off, no clock is read. */
final class Statistics implements CacheStatisticsMXBean {
    /** What {@link #start} returns while statistics are off. */
    private static final long UNTIMED = Long.MIN_VALUE;

    private final Cache<?, ?> entries;
    private final LongAdder hits = new LongAdder();
    private final LongAdder misses = new LongAdder();
    private final LongAdder puts = new LongAdder();
    private final LongAdder removals = new LongAdder();
    private final LongAdder getNanos = new LongAdder();
    private final LongAdder putNanos = new LongAdder();
    private final LongAdder removeNanos = new LongAdder();
    private volatile long evictionsBefore;
    private volatile boolean enabled;

    Statistics(Cache<?, ?> entries) {
        this.entries = entries;
    }

    boolean isEnabled() {
        return enabled;
    }

    void enable(boolean enabled) {
        this.enabled = enabled;
    }

    long start() {
        return enabled ? System.nanoTime() : UNTIMED;
    }

    void read(long start, boolean hit) {
        count(hit ? hits : misses, 1, getNanos, start);
    }

    void read(long start, int found, int missed) {
        if (start != UNTIMED) {
            misses.add(missed);
        }
        count(hits, found, getNanos, start);
    }

    void put(long start) {
        count(puts, 1, putNanos, start);
    }

    void removed(long start, int entries) {
        count(removals, entries, removeNanos, start);
    }

    private static void count(LongAdder counter, int amount, LongAdder nanos, long start) {
        if (start != UNTIMED) {
            counter.add(amount);
            nanos.add(System.nanoTime() - start);
        }
    }

    @Override
    public void clear() {
        Stream.of(hits, misses, puts, removals, getNanos, putNanos, removeNanos).forEach(LongAdder::reset);
        evictionsBefore = entries.stats().evictions();
    }

    @Override
    public long getCacheHits() {
        return hits.sum();
    }

    @Override
    public float getCacheHitPercentage() {
        return ratio(100.0 * getCacheHits(), getCacheGets());
    }

    @Override
    public long getCacheMisses() {
        return misses.sum();
    }

    @Override
    public float getCacheMissPercentage() {
        return ratio(100.0 * getCacheMisses(), getCacheGets());
    }

    @Override
    public long getCacheGets() {
        return getCacheHits() + getCacheMisses();
    }

    @Override
    public long getCachePuts() {
        return puts.sum();
    }

    @Override
    public long getCacheRemovals() {
        return removals.sum();
    }

    @Override
    public long getCacheEvictions() {
        return entries.stats().evictions() - evictionsBefore;
    }

    @Override
    public float getAverageGetTime() {
        return micros(getNanos, getCacheGets());
    }

    @Override
    public float getAveragePutTime() {
        return micros(putNanos, getCachePuts());
    }

    @Override
    public float getAverageRemoveTime() {
        return micros(removeNanos, getCacheRemovals());
    }

    private static float micros(LongAdder nanos, long count) {
        return ratio(nanos.sum() / 1000.0, count);
    }

    private static float ratio(double total, long count) {
        return count == 0 ? 0 : (float) (total / count);
    }
}
