package dev.larder.jdbc.follow;

import dev.larder.CacheException;
import dev.larder.internal.Relay;
import dev.larder.jdbc.internal.Failures;
import java.lang.System.Logger.Level;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The thread that follows the database for one manager, through outages, until either is closed. Thread-safe. */
public final class Follower {
    static final System.Logger LOGGER = System.getLogger("dev.larder");

    private static final Duration START_WAIT = Duration.ofSeconds(30);
    private static final Duration CLOSE_WAIT = Duration.ofSeconds(2);
    private static final Duration FIRST_PAUSE = Duration.ofMillis(50);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(1);
    private static final Duration LONG_LAG = Duration.ofSeconds(10);

    private final Relay relay;
    private final String namespace;
    private final DataSource dataSource;
    private final Duration pollInterval;
    private final Applier applier;
    private final Thread thread = new Thread(this::run, "larder-database-invalidations");
    private final CompletableFuture<Boolean> started = new CompletableFuture<>();

    private volatile long caughtUpAt = System.nanoTime();
    private volatile @Nullable String failure;
    private volatile @Nullable String storeBehind;
    private volatile @Nullable Session session;
    private volatile boolean closed;
    private int failuresInARow;

    private Follower(Relay relay, String namespace, DataSource dataSource, Duration pollInterval) {
        this.relay = relay;
        this.namespace = namespace;
        this.dataSource = dataSource;
        this.pollInterval = pollInterval;
        this.applier = new Applier(relay);
    }

    /**
     * Starts, and waits until the rows that are there have been applied or the database has proved unreachable.
     *
     * @throws CacheException if trying again cannot help
     */
    public static Follower start(Relay relay, String namespace, DataSource dataSource, Duration pollInterval) {
        if (relay.isClosed()) {
            throw new IllegalStateException("The cache manager is closed");
        }
        Follower follower = new Follower(relay, namespace, dataSource, pollInterval);
        follower.thread.setDaemon(true);
        follower.thread.start();
        try {
            follower.started.get(START_WAIT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            follower.close();
            throw new CacheException(String.valueOf(follower.failure));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (TimeoutException e) {
            LOGGER.log(Level.WARNING, "Going on before all database invalidations that wait have been applied");
        }
        return follower;
    }

    /** Returns the time since all that had committed was known to be applied here. */
    public Duration lag() {
        return Duration.ofNanos(System.nanoTime() - caughtUpAt);
    }

    /** Returns what keeps rows from being applied everywhere, if anything does. */
    public Optional<String> problem() {
        Duration lag = lag();
        if (isStopped()) {
            return Optional.of("No longer following the database");
        } else if (failure == null && lag.compareTo(LONG_LAG) > 0) {
            return Optional.of("Database invalidations are " + lag.toSeconds() + " s behind");
        }
        return Optional.ofNullable(failure)
                .or(() -> Optional.ofNullable(storeBehind)
                        .map(store -> "Database invalidations wait for the store " + store));
    }

    /** Returns the number of rows applied here. */
    public long applied() {
        return applier.applied();
    }

    /** Ends the thread, and gives its connection back. */
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
        if (!thread.equals(Thread.currentThread()) && !hasEnded()) {
            Optional.ofNullable(session).ifPresent(Session::abort);
            thread.interrupt();
            hasEnded();
        }
    }

    private boolean hasEnded() {
        try {
            thread.join(CLOSE_WAIT.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return !thread.isAlive();
    }

    private boolean isStopped() {
        return closed || relay.isClosed();
    }

    private void run() {
        while (!isStopped()) {
            try (Session opened = Session.open(dataSource)) {
                session = opened;
                follow(opened);
            } catch (SQLException | RuntimeException | Error e) {
                if (!isStopped()) {
                    recoverFrom(e);
                }
            } finally {
                session = null;
            }
        }
        started.complete(false);
    }

    private void follow(Session opened) throws SQLException {
        TableSetup.prepare(opened);
        Rounds rounds = new Rounds(opened, namespace, applier, pollInterval, this::caughtUp);
        while (!isStopped()) {
            rounds.next();
            storeBehind = applier.storeBehind().orElse(null);
        }
        rounds.finish();
        if (!relay.isClosed()) {
            applier.save();
        }
    }

    private void caughtUp(long nanoTime) {
        caughtUpAt = nanoTime;
        failuresInARow = 0;
        if (failure != null) {
            failure = null;
            LOGGER.log(Level.INFO, "Following database invalidations again");
        }
        storeBehind = applier.storeBehind().orElse(null);
        started.complete(true);
    }

    /** The first failure may only be a connection that a proxy has closed, so another is tried at once. */
    private void recoverFrom(Throwable cause) {
        boolean mistake = cause instanceof CacheException || isRefusedLogin(cause);
        if (failuresInARow++ == 0 && !mistake) {
            return;
        }
        boolean news = failure == null;
        String reason = cause instanceof CacheException
                ? String.valueOf(cause.getMessage())
                : "Cannot follow database invalidations: " + Failures.describe(cause);
        failure = reason;
        if (mistake && started.completeExceptionally(cause)) {
            closed = true;
            return;
        }
        started.complete(false);
        if (news) {
            LOGGER.log(Level.WARNING, () -> reason);
        }
        LockSupport.parkNanos(Math.min(FIRST_PAUSE.toNanos() * failuresInARow, LONGEST_PAUSE.toNanos()));
    }

    /** A wrong user or password, or a database that is missing or forbidden. */
    private static boolean isRefusedLogin(Throwable cause) {
        return Stream.of("28", "3D", "42000", "42501").anyMatch(Failures.stateOf(cause)::startsWith);
    }
}
