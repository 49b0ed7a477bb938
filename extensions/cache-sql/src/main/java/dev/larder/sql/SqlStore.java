package dev.larder.sql;

import static dev.larder.sql.Sql.NOW;

import dev.larder.spi.CacheStore;
import dev.larder.spi.Feed;
import dev.larder.spi.Leases;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreFactory;
import dev.larder.spi.Tags;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A store with leases, tags and a feed, in the tables of a {@link Database}. Thread-safe. */
public final class SqlStore implements CacheStore {
    private static final int PAGE_KEYS = 500;
    private static final int BATCH_KEYS = 1_000;

    private final Database database;
    private final Workers workers;
    private final SqlLeases leases;
    private final SqlTags tags;
    private final SqlFeed feed;
    private final WriteProbe probe;
    private final SlowWalks walks;
    private final Upkeep upkeep;

    private SqlStore(Database database, StoreContext context) {
        this.database = database;
        workers = new Workers(database, context.timeout());
        FeedMark mark = new FeedMark();
        LogStart fences = new LogStart("larder_fences", "seq");
        LogStart messages = new LogStart("larder_messages", "ends_at");
        HotKeys hotKeys = new HotKeys(database);
        walks = new SlowWalks(database.name(), hotKeys, context.timeout());
        probe = new WriteProbe(workers);
        leases = new SqlLeases(database, workers, mark, probe, hotKeys, walks);
        tags = new SqlTags(workers, walks, fences, database.limits().historyBytes());
        feed = new SqlFeed(database, workers, mark, messages, context.namespace());
        upkeep = new Upkeep(database, workers, List.of(fences, messages), hotKeys);
    }

    /** Opens a store as {@link StoreFactory#open} does. It owns the database from now on, even if this throws. */
    public static CacheStore open(Database database, StoreContext context) {
        SqlStore store = new SqlStore(database, context);
        try {
            store.feed.start();
        } catch (RuntimeException | Error e) {
            store.close();
            throw e;
        }
        store.probe.start();
        store.upkeep.start();
        return store;
    }

    @Override
    public CompletableFuture<Optional<byte[]>> get(String key) {
        return getAll(List.of(key)).thenApply(values -> values.get(0));
    }

    @Override
    public CompletableFuture<List<Optional<byte[]>>> getAll(List<String> keys) {
        List<CompletableFuture<List<Optional<Leases.Value>>>> reads = inBatches(keys, leases::read);
        return all(reads)
                .thenApply(done -> reads.stream()
                        .flatMap(read -> read.join().stream())
                        .map(value -> value.map(Leases.Value::bytes))
                        .toList());
    }

    @Override
    public CompletableFuture<Void> put(String key, byte[] value, Duration ttl) {
        byte[] id = Ids.of(key);
        Sql remove = new Sql("DELETE FROM larder_entries WHERE id = ?", id);
        if (value.length > database.limits().maxValueBytes()) {
            return workers.update(List.of(key), remove);
        }
        String insert = "INSERT INTO larder_entries (id, expires_at, tail, value) VALUES (?, ? + ?, ?, ?)";
        return workers.update(List.of(key), remove, new Sql(insert, id, NOW, ttl.toMillis(), Ids.tail(key), value));
    }

    @Override
    public CompletableFuture<Void> delete(String key) {
        return deleteAll(List.of(key));
    }

    @Override
    public CompletableFuture<Void> deleteAll(List<String> keys) {
        return all(inBatches(keys, batch -> {
            Sql.In ids = Ids.in(batch);
            return workers.update(batch, SqlLeases.voidLeases(ids), SqlLeases.removeValues(ids));
        }));
    }

    /**
     * Reads both tables in one statement, since a commit moves a key from one to the other. Expired rows are listed
     * until they are purged: a commit or an extension that began in time may still be on its way.
     */
    @Override
    public CompletableFuture<Page> scan(String prefix, @Nullable String cursor) {
        byte[] from = cursor == null ? Ids.first(prefix) : HexFormat.of().parseHex(cursor);
        byte[] end = Ids.end(prefix);
        String query = """
                SELECT * FROM (SELECT id, tail FROM larder_entries WHERE id >= ? AND id < ? ORDER BY id LIMIT ?) AS e
                UNION
                SELECT * FROM (SELECT id, tail FROM larder_leases WHERE id >= ? AND id < ? ORDER BY id LIMIT ?) AS l
                ORDER BY id LIMIT ?""";
        Sql step = new Sql(query, from, end, PAGE_KEYS, from, end, PAGE_KEYS, PAGE_KEYS);
        return walks.time(prefix, null, workers.read(step, workers.deadline())).thenApply(rows -> page(rows, prefix));
    }

    @Override
    public Optional<Leases> leases() {
        return Optional.of(leases);
    }

    @Override
    public Optional<Tags> tags() {
        return Optional.of(tags);
    }

    @Override
    public Optional<Feed> feed() {
        return Optional.of(feed);
    }

    @Override
    public Optional<String> writeProblem() {
        return database.writeProblem().or(probe::problem);
    }

    @Override
    public String name() {
        return database.name();
    }

    @Override
    public void close() {
        upkeep.awaitRound(workers.timeout());
        workers.close();
    }

    private static Page page(List<Row> rows, String prefix) {
        List<String> keys = rows.stream()
                .map(row -> Ids.key(row.bytes(0), row.bytes(1)))
                .filter(key -> key.startsWith(prefix))
                .toList();
        if (rows.size() < PAGE_KEYS) {
            return new Page(keys, null);
        }
        return new Page(
                keys, HexFormat.of().formatHex(Ids.after(rows.get(PAGE_KEYS - 1).bytes(0))));
    }

    private static <T> List<T> inBatches(List<String> keys, Function<List<String>, T> operation) {
        List<T> results = new ArrayList<>();
        for (int from = 0; from < keys.size(); from += BATCH_KEYS) {
            results.add(operation.apply(keys.subList(from, Math.min(keys.size(), from + BATCH_KEYS))));
        }
        return results;
    }

    private static CompletableFuture<Void> all(List<? extends CompletableFuture<?>> futures) {
        return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
    }
}
