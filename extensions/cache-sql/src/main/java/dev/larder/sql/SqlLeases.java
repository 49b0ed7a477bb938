package dev.larder.sql;

import static dev.larder.sql.Sql.NOW;

import dev.larder.spi.CommandFailedException;
import dev.larder.spi.Leases;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Leases as rows beside those of the values. */
final class SqlLeases implements Leases {
    private static final Duration CLOCK_TOLERANCE = Duration.ofSeconds(1);

    private static final String READ = "SELECT k.column1, e.value, e.expires_at - ? FROM ? AS k"
            + " LEFT JOIN larder_entries e ON e.id = k.column2 AND ?";
    private static final String READ_ONE =
            "SELECT 0, e.value, e.expires_at - ? FROM larder_entries e WHERE e.id = ? AND ?";
    private static final String GRANT = """
            INSERT INTO larder_leases (id, expires_at, tail, token, last_fence)
            SELECT k.column2, ? + ?, k.column3, ?, ? FROM ? AS k
            WHERE ? OR (SELECT 1 FROM larder_entries e WHERE e.id = k.column2 AND ?) IS NULL
            ON CONFLICT DO NOTHING""";
    private static final String CLAIMS = """
            SELECT k.column1, e.value, e.expires_at - ?, l.token, l.expires_at - ? FROM ? AS k
            LEFT JOIN larder_entries e ON e.id = k.column2 AND ?
            LEFT JOIN larder_leases l ON l.id = k.column2""";
    private static final String SHORTEN =
            "UPDATE larder_leases SET expires_at = ? + ? WHERE id ? AND expires_at > ? + ?";

    private final Database database;
    private final Workers workers;
    private final FeedMark mark;
    private final WriteProbe probe;
    private final HotKeys hotKeys;
    private final SlowWalks walks;

    SqlLeases(Database database, Workers workers, FeedMark mark, WriteProbe probe, HotKeys hotKeys, SlowWalks walks) {
        this.database = database;
        this.workers = workers;
        this.mark = mark;
        this.probe = probe;
        this.hotKeys = hotKeys;
        this.walks = walks;
    }

    static Sql voidLeases(Sql.In ids) {
        return new Sql("DELETE FROM larder_leases WHERE id ?", ids);
    }

    static Sql voidExpiredLeases(Sql.In ids) {
        return new Sql("DELETE FROM larder_leases WHERE id ? AND expires_at <= ?", ids, NOW);
    }

    static Sql removeValues(Sql.In ids) {
        return new Sql("DELETE FROM larder_entries WHERE id ?", ids);
    }

    @Override
    public Optional<Value> tryRead(String key) {
        return database.tryRead(key, mark.position());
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
                    .filter(key -> !found.containsKey(key) && !isKeptOut(key))
                    .toList();
            return grant(rest, mode, token, leaseTime, deadline)
                    .exceptionallyCompose(failure -> found.isEmpty() || !isRefusal(failure)
                            ? CompletableFuture.failedFuture(failure)
                            : CompletableFuture.completedFuture(Map.of())) // the hits still count
                    .thenApply(claims ->
                            inOrder(keys, key -> claims.getOrDefault(key, new Claim(found.get(key), null))));
        });
    }

    @Override
    public CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        long maxBytes = database.limits().maxValueBytes();
        Predicate<Write> isKept = write -> write.bytes().length <= maxBytes && !walks.covers(write);
        return workers.onWriter(workers.deadline(), deadline -> Commit.all(writes, isKept, database, deadline));
    }

    @Override
    public CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        String renew = "UPDATE larder_leases SET expires_at = ? + ? WHERE id ? AND token = ? AND expires_at > ?";
        return workers.update(keys, new Sql(renew, NOW, leaseTime.toMillis(), Ids.in(keys), token, NOW));
    }

    @Override
    public CompletableFuture<Void> release(List<String> keys, String token) {
        return workers.update(keys, new Sql("DELETE FROM larder_leases WHERE id ? AND token = ?", Ids.in(keys), token));
    }

    @Override
    public CompletableFuture<Void> extend(String key, Duration ttl) {
        if (isKeptOut(key)) {
            return CompletableFuture.allOf();
        }
        hotKeys.wrote(key);
        String extend =
                "UPDATE larder_entries SET expires_at = ? + ? WHERE id = ? AND expires_at + 0 BETWEEN ? + 1 AND ? + ?";
        long millis = ttl.toMillis();
        return workers.update(List.of(key), new Sql(extend, NOW, millis, Ids.of(key), NOW, NOW, millis));
    }

    private boolean isKeptOut(String key) {
        return hotKeys.contains(key) || walks.covers(key);
    }

    private CompletableFuture<Map<String, Value>> values(List<String> keys, Deadline deadline) {
        if (keys.isEmpty()) {
            return CompletableFuture.completedFuture(Map.of());
        }
        Sql read = keys.size() == 1
                ? new Sql(READ_ONE, NOW, Ids.of(keys.get(0)), isLive())
                : new Sql(READ, NOW, numbered(keys), isLive());
        return workers.read(read, deadline)
                .thenApply(rows ->
                        byKey(keys, rows.stream().filter(row -> row.has(1)).toList(), SqlLeases::value));
    }

    private CompletableFuture<Map<String, Claim>> grant(
            List<String> keys, Mode mode, String token, Duration leaseTime, Deadline deadline) {
        // A miss is loaded without a lease rather than wait for one in vain.
        if (keys.isEmpty() || (mode == Mode.IF_ABSENT && probe.isBlocked())) {
            return CompletableFuture.completedFuture(Map.of());
        }
        Sql.In ids = Ids.in(keys);
        Sql.Table numbered = numbered(keys);
        List<Sql> statements = new ArrayList<>();
        statements.add(mode == Mode.IF_ABSENT || mode == Mode.IF_FREE ? voidExpiredLeases(ids) : voidLeases(ids));
        if (mode == Mode.REPLACE) {
            statements.add(removeValues(ids));
        }
        Sql live = isLive();
        statements.add(new Sql(
                GRANT, NOW, leaseTime.toMillis(), token, SqlTags.LAST_FENCE, numbered, mode != Mode.IF_ABSENT, live));
        statements.add(new Sql(CLAIMS, NOW, NOW, numbered, live));
        return workers.write(Script.onKeys(keys, statements), deadline).thenApply(rows -> {
            shortenOverlongLeases(keys, rows, leaseTime);
            Map<String, Claim> claims = byKey(keys, rows, SqlLeases::claim);
            claims.forEach((key, claim) -> {
                if (token.equals(claim.holder())) {
                    hotKeys.wrote(key);
                }
            });
            return claims;
        });
    }

    /** After the clock has been set back, the lease of a holder that has died could keep a caller waiting for hours. */
    private void shortenOverlongLeases(List<String> keys, List<Row> claims, Duration leaseTime) {
        long longest = leaseTime.plus(CLOCK_TOLERANCE).toMillis();
        List<String> overlong = claims.stream()
                .filter(row -> row.number(4) > longest)
                .map(row -> keys.get((int) row.number(0)))
                .toList();
        if (!overlong.isEmpty()) {
            workers.update(overlong, new Sql(SHORTEN, NOW, leaseTime.toMillis(), Ids.in(overlong), NOW, longest));
        }
    }

    /** Returns the condition under which the entry {@code e} counts. */
    private Sql isLive() {
        return new Sql("e.expires_at + 0 > ? AND ?", NOW, mark.hasPosition());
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

    private static boolean isRefusal(Throwable failure) {
        return failure.getCause() instanceof CommandFailedException;
    }

    private static Value value(Row row) {
        return new Value(row.bytes(1), Duration.ofMillis(row.number(2)));
    }

    private static Claim claim(Row row) {
        return new Claim(row.has(1) ? value(row) : null, row.has(3) ? row.text(3) : null);
    }
}
