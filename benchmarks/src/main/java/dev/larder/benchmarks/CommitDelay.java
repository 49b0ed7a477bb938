package dev.larder.benchmarks;

import dev.larder.Cache;
import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.jdbc.DatabaseInvalidations;
import dev.larder.servers.PostgresServer;
import dev.larder.servers.RedisServer;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;

/**
 * The time from the call of {@code commit()} until the entry has left the memory of both of two nodes, with 1,000 commits a
 * second that each invalidate another entry.
 */
final class CommitDelay {
    private static final int PER_SECOND = 1_000;
    private static final int WARM_UP = 8 * PER_SECOND;
    private static final int COMMITS = WARM_UP + 15 * PER_SECOND;
    private static final int WRITERS = 4;
    private static final int NODES = 2;
    private static final int TARGET_MILLIS = 50;

    private final AtomicLongArray committedAt = new AtomicLongArray(COMMITS);
    private final AtomicLongArray removedAt = new AtomicLongArray(COMMITS);
    private final CountDownLatch removals = new CountDownLatch(NODES * COMMITS);
    private final DataSource database;
    private final String namespace;

    private CommitDelay(DataSource database, String namespace) {
        this.database = database;
        this.namespace = namespace;
    }

    static void print() throws Exception {
        if (!PostgresServer.isInstalled()) {
            System.out.println("The delay from commit to invalidation needs PostgreSQL, which is not installed.\n");
            return;
        }
        Table table = new Table("two nodes with", "commits a second", "median", "99th percentile", "slowest", "target");
        try (PostgresServer postgres = PostgresServer.start();
                RedisServer redis = RedisServer.start()) {
            PGSimpleDataSource database = new PGSimpleDataSource();
            database.setUrl(postgres.uri());
            new CommitDelay(database, "memory").measure(table, "memory alone");
            new CommitDelay(database, "redis").measure(table, "Redis", redis.uri());
        }
        table.print();
    }

    private void measure(Table table, String name, String... store) throws Exception {
        try (CacheManager one = node(store);
                CacheManager other = node(store);
                DatabaseInvalidations first = DatabaseInvalidations.follow(one, database);
                DatabaseInvalidations second = DatabaseInvalidations.follow(other, database)) {
            write();
            if (!removals.await(30, TimeUnit.SECONDS)) {
                throw new IllegalStateException(removals.getCount() + " entries were never invalidated");
            }
        }
        double[] millis = IntStream.range(WARM_UP, COMMITS)
                .mapToDouble(i -> (removedAt.get(i) - committedAt.get(i)) / 1e6)
                .sorted()
                .toArray();
        double p99 = millis[millis.length * 99 / 100];
        table.row(
                name,
                Table.count(
                        Math.round(millis.length * 1e9 / (committedAt.get(COMMITS - 1) - committedAt.get(WARM_UP)))),
                text(millis[millis.length / 2]),
                text(p99),
                text(millis[millis.length - 1]),
                "at most " + TARGET_MILLIS + " ms" + (p99 <= TARGET_MILLIS ? "" : ": **missed**"));
    }

    private CacheManager node(String... store) {
        Larder.Builder builder = Larder.builder().namespace(namespace);
        CacheManager manager = (store.length == 0 ? builder : builder.store(store)).build();
        Cache<Integer, Integer> cache = manager.cache("items", Integer.class, Integer.class)
                .maxSize(2L * COMMITS)
                .tags((key, value) -> Set.of("item:" + key))
                .build();
        for (int from = 0; from < COMMITS; from += PER_SECOND) {
            cache.getAll(
                    IntStream.range(from, from + PER_SECOND).boxed().toList(),
                    keys -> keys.stream().collect(Collectors.toMap(key -> key, key -> key)));
        }
        cache.addListener(
                event -> {
                    int key = Objects.requireNonNull(event.key());
                    if (committedAt.get(key) != 0) {
                        removedAt.set(key, System.nanoTime());
                        removals.countDown();
                    }
                },
                CacheEvent.Type.REMOVAL);
        return manager;
    }

    private void write() throws Exception {
        long start = System.nanoTime();
        List<Callable<Integer>> writers = new ArrayList<>();
        IntStream.range(0, WRITERS).forEach(first -> writers.add(() -> writeFrom(first, start)));
        ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
        try {
            for (Future<Integer> writer : threads.invokeAll(writers)) {
                writer.get();
            }
        } finally {
            threads.shutdown();
        }
    }

    private int writeFrom(int first, long start) throws SQLException {
        try (Connection connection = database.getConnection()) {
            connection.setAutoCommit(false);
            for (int i = first; i < COMMITS; i += WRITERS) {
                LockSupport.parkNanos(start + i * (1_000_000_000L / PER_SECOND) - System.nanoTime());
                DatabaseInvalidations.insert(connection, namespace, "item:" + i);
                committedAt.set(i, System.nanoTime());
                connection.commit();
            }
        }
        return first;
    }

    private static String text(double millis) {
        return String.format(Locale.ROOT, "%.1f ms", millis);
    }
}
