package dev.larder.jdbc.follow;

import dev.larder.sql.Deadline;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * PostgreSQL's notifications for one session.
 *
 * <p>The driver's wait ends only once none has come for a millisecond, which on a busy database is late or never. So it
 * is used only while they are rare. Otherwise they are collected at short intervals, in a transaction, where the driver
 * does not read on.
 */
final class Notifications {
    private static final Duration INTERVAL = Duration.ofMillis(4);
    private static final Duration CALM = Duration.ofMillis(500);
    private static final Duration OVERRUN = Duration.ofMillis(250);
    private static final int MANY = 3;

    private final Session session;
    private final PostgresDriver driver;

    /** A session starts out busy, since it may replace one that a flood has ended. */
    private Deadline busy = Deadline.after(CALM);

    Notifications(Session session, PostgresDriver driver) {
        this.session = session;
        this.driver = driver;
    }

    /** Waits for at most this long, and tells whether a notification with this payload has come. */
    boolean await(String payload, Duration limit) throws SQLException {
        List<String> arrived = busy.nanosLeft() > 0 ? collect(limit) : waitForSome(limit);
        if (arrived.size() >= MANY) {
            busy = Deadline.after(CALM);
        }
        return arrived.contains(payload);
    }

    private List<String> collect(Duration limit) throws SQLException {
        LockSupport.parkNanos(Math.min(limit.toNanos(), INTERVAL.toNanos()));
        session.update("BEGIN");
        try {
            return driver.notifications(limit);
        } finally {
            session.update("COMMIT");
        }
    }

    /** If a flood begins during the wait, only closing the connection ends it. The follower then opens another. */
    private List<String> waitForSome(Duration limit) throws SQLException {
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        ended.completeOnTimeout(false, limit.plus(OVERRUN).toNanos(), TimeUnit.NANOSECONDS)
                .thenAccept(inTime -> {
                    if (!inTime) {
                        session.abort();
                    }
                });
        try {
            return driver.notifications(limit);
        } finally {
            ended.complete(true);
        }
    }
}
