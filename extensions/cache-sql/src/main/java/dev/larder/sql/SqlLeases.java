package dev.larder.sql;

import static dev.larder.sql.Sql.NOW;

import dev.larder.spi.Leases;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Leases as rows beside those of the values. */
final class SqlLeases implements Leases {
    private static final String READ = """
            SELECT k.column1, e.value, e.expires_at - ?
            FROM ? AS k CROSS JOIN larder_entries e WHERE e.id = k.column2 AND e.expires_at > ?""";
    private static final String GRANT = """
            INSERT INTO larder_leases (id, expires_at, tail, token, last_fence)
            SELECT k.column2, ? + ?, k.column3, ?, (SELECT COALESCE(MAX(seq), 0) FROM larder_fences) FROM ? AS k
            WHERE ? OR NOT EXISTS (SELECT 1 FROM larder_entries e WHERE e.id = k.column2 AND e.expires_at > ?)
            ON CONFLICT DO NOTHING""";
    private static final String CLAIMS = """
            SELECT k.column1, e.value, e.expires_at - ?, l.token FROM ? AS k
            LEFT JOIN larder_entries e ON e.id = k.column2 AND e.expires_at > ?
            LEFT JOIN larder_leases l ON l.id = k.column2""";

    private final Database database;
    private final Workers workers;

    SqlLeases(Database database, Workers workers) {
        this.database = database;
        this.workers = workers;
    }

    static Sql voidLeases(Sql.Table ids) {
        return new Sql("DELETE FROM larder_leases WHERE id IN ?", ids);
    }

    static Sql voidExpiredLeases(Sql.Table ids) {
        return new Sql("DELETE FROM larder_leases WHERE id IN ? AND expires_at <= ?", ids, NOW);
    }

    static Sql removeValues(Sql.Table ids) {
        return new Sql("DELETE FROM larder_entries WHERE id IN ?", ids);
    }

    @Override
    public Optional<Value> tryRead(String key) {
        return database.tryRead(key);
    }

    @Override
    public CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return values(keys, workers.deadline())
                .thenApply(found -> inOrder(keys, key -> Optional.ofNullable(found.get(key))));
    }

    @Override
    public CompletableFuture<List<Claim>> acquire(List<String> keys, Mode mode, String token, Duration leaseTime) {
        Deadline deadline = workers.deadline();
        // Most calls are hits, which should neither write nor wait for a lock.
        CompletableFuture<Map<String, Value>> hits =
                mode == Mode.IF_ABSENT ? values(keys, deadline) : CompletableFuture.completedFuture(Map.of());
        return hits.thenCompose(found -> {
            List<String> rest = keys.stream()
                    .distinct()
                    .filter(key -> !found.containsKey(key))
                    .toList();
            return grant(rest, mode, token, leaseTime, deadline)
                    .thenApply(claims ->
                            inOrder(keys, key -> claims.getOrDefault(key, new Claim(found.get(key), null))));
        });
    }

    @Override
    public CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        return workers.onWriter(workers.deadline(), deadline -> Commit.all(writes, database, deadline));
    }

    @Override
    public CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        String renew = "UPDATE larder_leases SET expires_at = ? + ? WHERE id IN ? AND token = ? AND expires_at > ?";
        return workers.update(keys, new Sql(renew, NOW, leaseTime.toMillis(), Ids.table(keys), token, NOW));
    }

    @Override
    public CompletableFuture<Void> release(List<String> keys, String token) {
        return workers.update(
                keys, new Sql("DELETE FROM larder_leases WHERE id IN ? AND token = ?", Ids.table(keys), token));
    }

    @Override
    public CompletableFuture<Void> extend(String key, Duration ttl) {
        String extend =
                "UPDATE larder_entries SET expires_at = ? + ? WHERE id = ? AND expires_at > ? AND expires_at < ? + ?";
        long millis = ttl.toMillis();
        return workers.update(List.of(key), new Sql(extend, NOW, millis, Ids.of(key), NOW, NOW, millis));
    }

    private CompletableFuture<Map<String, Value>> values(List<String> keys, Deadline deadline) {
        if (keys.isEmpty()) {
            return CompletableFuture.completedFuture(Map.of());
        }
        return workers.read(new Sql(READ, NOW, numbered(keys), NOW), deadline)
                .thenApply(rows -> byKey(keys, rows, SqlLeases::value));
    }

    private CompletableFuture<Map<String, Claim>> grant(
            List<String> keys, Mode mode, String token, Duration leaseTime, Deadline deadline) {
        if (keys.isEmpty()) {
            return CompletableFuture.completedFuture(Map.of());
        }
        Sql.Table ids = Ids.table(keys);
        Sql.Table numbered = numbered(keys);
        List<Sql> statements = new ArrayList<>();
        statements.add(mode == Mode.IF_ABSENT || mode == Mode.IF_FREE ? voidExpiredLeases(ids) : voidLeases(ids));
        if (mode == Mode.REPLACE) {
            statements.add(removeValues(ids));
        }
        statements.add(new Sql(GRANT, NOW, leaseTime.toMillis(), token, numbered, mode != Mode.IF_ABSENT, NOW));
        statements.add(new Sql(CLAIMS, NOW, numbered, NOW));
        return workers.write(Script.onKeys(keys, statements), deadline)
                .thenApply(rows -> byKey(keys, rows, SqlLeases::claim));
    }

    /** Returns rows of the position of each key, its id and its tail. */
    private static Sql.Table numbered(List<String> keys) {
        return Sql.Table.of(
                IntStream.range(0, keys.size()).boxed().toList(),
                i -> List.of(i, Ids.of(keys.get(i)), Ids.tail(keys.get(i))));
    }

    private static <T> Map<String, T> byKey(List<String> keys, List<Row> rows, Function<Row, T> reader) {
        Map<String, T> results = new HashMap<>();
        rows.forEach(row -> results.put(keys.get((int) row.number(0)), reader.apply(row)));
        return results;
    }

    private static <T> List<T> inOrder(List<String> keys, Function<String, T> result) {
        return keys.stream().map(result).toList();
    }

    private static Value value(Row row) {
        return new Value(row.bytes(1), Duration.ofMillis(row.number(2)));
    }

    private static Claim claim(Row row) {
        return new Claim(row.has(1) ? value(row) : null, row.has(3) ? row.text(3) : null);
    }
}
