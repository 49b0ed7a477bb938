package dev.larder.jdbc.internal;

import dev.larder.sql.Database;
import dev.larder.sql.Deadline;
import dev.larder.sql.Row;
import dev.larder.sql.Sql;
import java.sql.SQLException;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps the entries within three quarters of the bound. The rest is for messages, and for rows that wait for a vacuum.
 *
 * <p>A running total would be one row that every write must lock. So each node measures instead, and finds the date of
 * expiry up to which entries must go. Nodes that do so at once find the same date, and evict no more than one would.
 *
 * <p>Eviction goes on until the entries take five eighths of the bound.
 */
final class SizeBound {
    private static final long HISTORY_BYTES = 4 << 20;
    private static final int PAUSE_PER_MEASUREMENT = 100;

    private static final Sql FILE_BYTES =
            new Sql("SELECT pg_total_relation_size('larder_entries') + pg_total_relation_size('larder_tags')");
    // The constants stand for the headers of a row and of its index entries. An id is in two places, and a tag's in
    // three.
    private static final String MEASURE = """
            SELECT MAX(kept), MAX(CASE WHEN kept > ? THEN expires_at END) FROM (
                SELECT expires_at, SUM(pg_column_size(value) + length(tail) + 5 * length(id) / 2 + 100
                    + (SELECT count(*) FROM larder_tags t WHERE t.id = e.id) * (4 * length(id) + 120))
                    OVER (ORDER BY expires_at DESC ROWS UNBOUNDED PRECEDING) AS kept
                FROM larder_entries e) AS sizes""";

    private final long maxBytes;
    private final long entryBytes;
    private final AtomicLong written = new AtomicLong();
    private final AtomicBoolean evicted = new AtomicBoolean();
    private volatile Deadline nextMeasurement = Deadline.after(Duration.ZERO);

    SizeBound(long maxBytes) {
        this.maxBytes = maxBytes;
        this.entryBytes = maxBytes - maxBytes / 4;
    }

    Database.Limits limits(int readers, int writers) {
        return new Database.Limits(readers, writers, Math.min(HISTORY_BYTES, maxBytes / 16), entryBytes / 2);
    }

    void wrote(long bytes) {
        written.addAndGet(bytes);
    }

    boolean isOverdue() {
        return written.get() > maxBytes / 8;
    }

    /** Tells whether entries have been evicted since the last call. */
    boolean takeEviction() {
        return evicted.getAndSet(false);
    }

    /** Does what {@link Database#evictUntil} says. The rows are looked at only once the files are large enough. */
    OptionalLong evictUntil(Database database, Deadline deadline) throws SQLException {
        if (!isOverdue() && nextMeasurement.nanosLeft() > 0) {
            return OptionalLong.empty();
        }
        written.set(0);
        if (database.read(FILE_BYTES, deadline).get(0).number(0) <= entryBytes) {
            return OptionalLong.empty();
        }
        long start = System.nanoTime();
        try {
            Row sizes = database.read(new Sql(MEASURE, entryBytes - maxBytes / 8), deadline)
                    .get(0);
            if (sizes.number(0) <= entryBytes) {
                return OptionalLong.empty();
            }
            evicted.set(true);
            return OptionalLong.of(sizes.number(1));
        } finally {
            nextMeasurement = Deadline.after(Duration.ofNanos(PAUSE_PER_MEASUREMENT * (System.nanoTime() - start)));
        }
    }
}
