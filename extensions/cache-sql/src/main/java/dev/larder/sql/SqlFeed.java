package dev.larder.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.CacheException;
import dev.larder.spi.Feed;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/**
 * The feed as a table that every node polls. Messages lie end to end on a scale of bytes, and each publisher trims what
 * is too far behind. A reader whose position is no longer in the table has a gap. An empty table starts at a random
 * position, so the same test tells when the database has lost its contents or has been replaced.
 */
final class SqlFeed implements Feed {
    private static final System.Logger LOG = System.getLogger("dev.larder");
    private static final Duration POLL_PAUSE = Duration.ofMillis(50);
    private static final Duration FIRST_CONTACT = Duration.ofSeconds(5);
    private static final int ROW_BYTES = 64;
    private static final long NOWHERE = -1;

    private static final String END = "(SELECT MAX(ends_at) FROM larder_messages)";
    private static final String INSERT = "INSERT INTO larder_messages (ends_at, starts_at, namespace, body) ";
    private static final String SEED = INSERT + "SELECT ?, 0, '', ? WHERE " + END + " IS NULL";
    private static final String APPEND = INSERT + "SELECT " + END + " + ?, " + END + ", ?, ?";
    private static final String TRIM = "DELETE FROM larder_messages WHERE ends_at < " + END + " - ?";
    private static final String POLL = """
            SELECT ends_at, starts_at, CASE WHEN ends_at > ? AND namespace = ? THEN body END
            FROM larder_messages WHERE ends_at >= ? ORDER BY ends_at""";

    private final Database database;
    private final Workers workers;
    private final String namespace;
    private final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();
    // The end of the last message delivered. Only the timer's thread uses it.
    private long position = NOWHERE;

    SqlFeed(Database database, Workers workers, String namespace) {
        this.database = database;
        this.workers = workers;
        this.namespace = namespace;
    }

    /**
     * Finds the end of the feed before anyone subscribes, which spares subscribers a gap, and starts to poll.
     *
     * @throws CacheException if this first contact shows that the database cannot ever work
     */
    void start() {
        try {
            workers.onTimer(Deadline.after(FIRST_CONTACT), this::poll)
                    .get(FIRST_CONTACT.toNanos(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException | TimeoutException e) {
            if (e.getCause() instanceof CacheException hopeless) {
                throw hopeless;
            }
            LOG.log(System.Logger.Level.DEBUG, () -> database.name() + " does not answer yet", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        workers.repeat(POLL_PAUSE, () -> {
            try {
                poll(workers.deadline());
            } catch (SQLException | RuntimeException e) {
                // The heartbeat fails in the same way, and the engine reports that.
                LOG.log(System.Logger.Level.TRACE, () -> "Cannot poll " + database.name(), e);
            }
        });
    }

    @Override
    public CompletableFuture<Void> publish(String message) {
        byte[] body = message.getBytes(UTF_8);
        Script script = Script.onFeed(
                seed(),
                new Sql(APPEND, ROW_BYTES + body.length, namespace, body),
                new Sql(TRIM, database.limits().historyBytes()));
        return workers.write(script, workers.deadline()).thenAccept(rows -> {});
    }

    @Override
    public Receiver subscribe(Listener listener) {
        Subscriber subscriber = new Subscriber(listener);
        subscribers.add(subscriber);
        return subscriber;
    }

    /** Delivers all that is new, or a gap, and returns the new position. */
    private long poll(Deadline deadline) throws SQLException {
        List<Row> rows =
                position == NOWHERE ? List.of() : database.read(new Sql(POLL, position, namespace, position), deadline);
        if (rows.isEmpty() || (rows.get(0).number(0) != position && rows.get(0).number(1) != position)) {
            position = end(deadline);
            tell(Listener::onGap);
            return position;
        }
        for (Row row : rows) {
            if (row.has(2)) {
                String message = new String(row.bytes(2), UTF_8);
                tell(listener -> listener.onMessage(message));
            }
            position = row.number(0);
        }
        return position;
    }

    private long end(Deadline deadline) throws SQLException {
        Sql end = new Sql("SELECT " + END);
        Row row = database.read(end, deadline).get(0);
        return (row.has(0)
                        ? row
                        : database.write(Script.onFeed(seed(), end), deadline).get(0))
                .number(0);
    }

    private static Sql seed() {
        return new Sql(SEED, ThreadLocalRandom.current().nextLong(1, 1L << 62), new byte[0]);
    }

    private void tell(Consumer<Listener> news) {
        for (Subscriber subscriber : subscribers) {
            try {
                news.accept(subscriber.listener);
            } catch (RuntimeException e) {
                LOG.log(System.Logger.Level.WARNING, "A listener to " + database.name() + " failed", e);
            }
        }
    }

    private final class Subscriber implements Receiver {
        private final Listener listener;

        Subscriber(Listener listener) {
            this.listener = listener;
        }

        @Override
        public CompletableFuture<Void> confirm() {
            return workers.onTimer(workers.deadline(), SqlFeed.this::poll).thenAccept(reached -> {});
        }

        @Override
        public void close() {
            subscribers.remove(this);
        }
    }
}
