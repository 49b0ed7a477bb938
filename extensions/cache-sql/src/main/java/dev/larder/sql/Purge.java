package dev.larder.sql;

import static dev.larder.sql.Sql.NOW;

import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

/** Removes expired values and leases, in small steps that take their turns with other writes. */
final class Purge {
    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final int STEP_ROWS = 500;

    private static final String ENTRIES = "SELECT id FROM larder_entries WHERE expires_at <= ? ORDER BY expires_at";
    private static final String LEASES = "SELECT id FROM larder_leases WHERE expires_at <= ?";
    private static final Sql ANY_EXPIRED = new Sql(
            "SELECT 1 WHERE (SELECT MIN(expires_at) FROM larder_entries) <= ? OR EXISTS (" + LEASES + ")", NOW, NOW);
    private static final Script REMOVE = Script.onAllKeys(
            new Sql("DELETE FROM larder_leases WHERE id IN (" + LEASES + " LIMIT ?)", NOW, 10 * STEP_ROWS),
            new Sql("DELETE FROM larder_entries WHERE id IN (" + ENTRIES + " LIMIT ?) RETURNING 1", NOW, STEP_ROWS));

    private final Database database;
    private final Workers workers;
    private final AtomicBoolean running = new AtomicBoolean();

    Purge(Database database, Workers workers) {
        this.database = database;
        this.workers = workers;
    }

    void start() {
        workers.repeat(PAUSE, () -> {
            if (running.compareAndSet(false, true)) {
                next();
            }
        });
    }

    // After a failure, the next round tries again.
    private void next() {
        workers.onWriter(workers.deadline(), this::step).whenComplete((more, failure) -> {
            if (failure == null && more) {
                next();
            } else {
                running.set(false);
            }
        });
    }

    private boolean step(Deadline deadline) throws SQLException {
        boolean more = !database.read(ANY_EXPIRED, deadline).isEmpty()
                && database.write(REMOVE, deadline).size() == STEP_ROWS;
        return more || database.tidy(deadline);
    }
}
