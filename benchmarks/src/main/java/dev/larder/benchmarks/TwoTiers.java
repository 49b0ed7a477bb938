package dev.larder.benchmarks;

import dev.larder.benchmarks.Peer.Node;
import dev.larder.servers.RedisServer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * Replays an access log on two nodes, each a thread that takes every other request. One request in a hundred changes the
 * source and invalidates instead of reading. The origin costs nothing, so the time is all the cache's.
 */
final class TwoTiers {
    /** A key's version in the source, and the latest whose invalidation has returned on each node. */
    private static final class Row {
        final String key;
        final AtomicInteger version = new AtomicInteger();
        final AtomicIntegerArray invalidated = new AtomicIntegerArray(2);

        Row(String key) {
            this.key = key;
        }
    }

    private final List<Row> requests;
    private final LongAdder originCalls = new LongAdder();
    private final LongAdder staleHere = new LongAdder();
    private final LongAdder staleElsewhere = new LongAdder();

    private TwoTiers(List<String> log) {
        Map<String, Row> rows = new HashMap<>();
        requests = log.stream().map(key -> rows.computeIfAbsent(key, Row::new)).toList();
    }

    static void print(List<String> log) {
        Table table = new Table(
                Table.count(log.size()) + " requests",
                "time",
                "origin calls",
                "stale after the node's own invalidation",
                "stale after the other node's");
        for (Peer peer : List.of(Peer.SPRING_DEFAULT, Peer.JETCACHE, Peer.REDISSON, Peer.LARDER)) {
            System.err.println("replaying through " + peer);
            new TwoTiers(log.subList(0, Math.min(log.size(), 200_000))).replay(peer); // warms the JIT up
            TwoTiers run = new TwoTiers(log);
            long nanos = run.replay(peer);
            table.row(
                    peer.title,
                    Table.time((double) nanos),
                    Table.count(run.originCalls.sum()),
                    Table.count(run.staleHere.sum()),
                    Table.count(run.staleElsewhere.sum()));
        }
        table.print();
    }

    private long replay(Peer peer) {
        try (RedisServer server = RedisServer.start();
                Node first = peer.connect(server.port());
                Node second = peer.connect(server.port())) {
            long start = System.nanoTime();
            CompletableFuture<Void> other =
                    CompletableFuture.runAsync(() -> serve(second, 1), task -> new Thread(task).start());
            serve(first, 0);
            other.join();
            return System.nanoTime() - start;
        }
    }

    private void serve(Node node, int index) {
        SplittableRandom random = new SplittableRandom(index);
        for (int i = index; i < requests.size(); i += 2) {
            Row row = requests.get(i);
            if (random.nextInt(100) == 0) {
                int version = row.version.incrementAndGet();
                node.invalidate(row.key);
                row.invalidated.set(index, version);
                continue;
            }
            int here = row.invalidated.get(index);
            int elsewhere = row.invalidated.get(1 - index);
            int seen = Integer.parseInt(node.get(row.key, key -> {
                originCalls.increment();
                return row.version.toString();
            }));
            if (seen < here) {
                staleHere.increment();
            } else if (seen < elsewhere) {
                staleElsewhere.increment();
            }
        }
    }
}
