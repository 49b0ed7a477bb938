package dev.larder.benchmarks;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Tiers;
import dev.larder.core.Larder;
import dev.larder.servers.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The time to invalidate a tag of 100 entries, in caches of two sizes whose tags all have 100. */
final class TagCost {
    private static final int PER_TAG = 100;
    private static final int ROUNDS = 400;

    private TagCost() {}

    static void print() throws IOException {
        Table table = new Table("tier", "entries", "per entry removed", "at ten times the size", "growth");
        add(table, "memory", 100_000, Larder.builder(), Larder.builder(), Tiers.LOCAL);
        try (RedisServer small = RedisServer.start();
                RedisServer large = RedisServer.start()) {
            add(table, "Redis", 100_000, on(small.uri()), on(large.uri()), Tiers.STORE_ONLY);
        }
        try (Scratch small = Scratch.create();
                Scratch large = Scratch.create()) {
            add(table, "disk", 100_000, on(small.uri()), on(large.uri()), Tiers.STORE_ONLY);
        }
        table.print();
    }

    // Filling a million entries in bulk can keep a store busy for longer than the default timeout.
    private static Larder.Builder on(String uri) {
        return Larder.builder().store(uri).storeTimeout(Duration.ofSeconds(30));
    }

    private static void add(
            Table table, String tier, int size, Larder.Builder first, Larder.Builder second, Tiers tiers) {
        try (CacheManager one = first.build();
                CacheManager other = second.build()) {
            Cache<Long, String> small = filled(one, size, tiers);
            Cache<Long, String> large = filled(other, size * 10, tiers);
            List<Double> smallTimes = new ArrayList<>();
            List<Double> largeTimes = new ArrayList<>();
            for (int round = 0; round < 2 * ROUNDS; round++) {
                smallTimes.add(invalidate(small, round));
                largeTimes.add(invalidate(large, round * 10L));
            }
            double before = Table.median(smallTimes.subList(ROUNDS, 2 * ROUNDS));
            double after = Table.median(largeTimes.subList(ROUNDS, 2 * ROUNDS));
            table.row(tier, Table.count(size), Table.time(before), Table.time(after), Table.number(after / before));
        }
    }

    private static Cache<Long, String> filled(CacheManager caches, int size, Tiers tiers) {
        Cache<Long, String> cache = Contenders.larder(caches, size)
                .tiers(tiers)
                .tags((key, value) -> Set.of("t" + key / PER_TAG))
                .build();
        for (long from = 0; from < size; from += 1000) {
            fill(cache, from, 1000);
        }
        return cache;
    }

    private static void fill(Cache<Long, String> cache, long from, int count) {
        cache.getAll(
                LongStream.range(from, from + count).boxed().toList(),
                keys -> keys.stream().collect(Collectors.toMap(key -> key, key -> Contenders.VALUE)));
    }

    private static double invalidate(Cache<Long, String> cache, long tag) {
        boolean held = cache.contains(tag * PER_TAG);
        long start = System.nanoTime();
        cache.invalidateTag("t" + tag);
        long nanos = System.nanoTime() - start;
        if (!held || cache.contains(tag * PER_TAG)) {
            throw new IllegalStateException("Tag " + tag + " did not remove its entries");
        }
        fill(cache, tag * PER_TAG, PER_TAG);
        return (double) nanos / PER_TAG;
    }
}
