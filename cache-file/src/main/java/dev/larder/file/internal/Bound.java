package dev.larder.file.internal;

import dev.larder.sql.Database;
import dev.larder.sql.Deadline;
import dev.larder.sql.Row;
import java.io.File;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.sqlite.SQLiteErrorCode;

/**
 * Keeps the files within their bound. Most of it is for pages in use. The rest, the reserve, is a quarter for free
 * pages, half for the write-ahead log, and a quarter for the log's index and to spare.
 */
final class Bound {
    static final int PAGE_BYTES = 4096;

    private static final long MIB = 1 << 20;
    private static final long STEP_BYTES = 4 * MIB;
    private static final int STEP_ROWS = 256;
    private static final Duration LONGEST_EVICTION = Duration.ofMillis(100);
    private static final Duration LONGEST_WAIT_FOR_READERS = Duration.ofMillis(20);

    private final File log;
    private final long reserve;
    private final long dataBytes;

    Bound(long maxBytes, File log) {
        this.log = log;
        reserve = Math.min(maxBytes / 4, 64 * MIB);
        dataBytes = maxBytes - reserve;
    }

    Database.Limits limits() {
        return new Database.Limits(2, 1, Math.min(reserve / 4, 4 * MIB), dataBytes / 2);
    }

    void configure(Session writer) throws SQLException {
        long logBytes = Math.min(reserve / 4, 4 * MIB);
        writer.execute("PRAGMA wal_autocheckpoint = " + logBytes / PAGE_BYTES);
        writer.execute("PRAGMA journal_size_limit = " + logBytes * 3 / 2);
    }

    /** Runs a write, and makes room for it in the same transaction. */
    <T> T write(Session writer, Session.Use<T> work) throws SQLException {
        // SQLite refuses a checkpoint at once, without waiting, while another connection is making one.
        for (int attempts = 0; log.length() > reserve && !emptyLog(writer); attempts++) {
            if (!writer.pause(attempts)) {
                throw new SQLException(
                        log + " has outgrown its share of maxBytes, and cannot be emptied while another"
                                + " program keeps a transaction open on the database",
                        null,
                        SQLiteErrorCode.SQLITE_FULL.code);
            }
        }
        T result = writer.transact(session -> {
            T rows = work.apply(session);
            if (fileBytes(session) > dataBytes) {
                evict(session);
                vacuum(session, fileBytes(session) - dataBytes - reserve / 4);
            }
            return rows;
        });
        if (log.length() > reserve / 2) {
            tryToEmptyLog(writer);
        }
        return result;
    }

    /** Takes one step in giving free pages back to the file system, and tells whether it found any to give. */
    boolean tidy(Session writer) throws SQLException {
        if (log.length() > reserve / 2) {
            tryToEmptyLog(writer);
        }
        long free = freeBytes(writer);
        long file = fileBytes(writer);
        if (file - free <= dataBytes && free < Math.min(file / 8, STEP_BYTES)) {
            return false;
        }
        write(writer, session -> vacuum(session, Math.min(free, STEP_BYTES)));
        // The file itself shrinks at a checkpoint.
        tryToEmptyLog(writer);
        return fileBytes(writer) < file || freeBytes(writer) > free;
    }

    /** Removes the entries written longest ago. Reads leave no trace to go by, since they never write. */
    private void evict(Session writer) throws SQLException {
        // After the bound has been lowered there is too much for one transaction, and upkeep does the rest.
        Deadline enough = Deadline.after(LONGEST_EVICTION);
        long excess = fileBytes(writer) - freeBytes(writer) - dataBytes;
        while (excess > 0) {
            List<Row> oldest = writer.run(
                    "SELECT rowid, length(id) + length(value) FROM larder_entries ORDER BY rowid LIMIT ?",
                    Math.min(STEP_ROWS, 16 + excess / PAGE_BYTES));
            if (oldest.isEmpty()) {
                return;
            }
            int last = -1;
            while (excess > 0 && last + 1 < oldest.size()) {
                excess -= oldest.get(++last).number(1);
            }
            writer.run(
                    "DELETE FROM larder_entries WHERE rowid <= ?",
                    oldest.get(last).number(0));
            excess = fileBytes(writer) - freeBytes(writer) - dataBytes;
            if (excess > reserve && enough.nanosLeft() <= 0) {
                return;
            }
        }
    }

    private boolean vacuum(Session writer, long bytes) throws SQLException {
        long pages = Math.min(bytes, 4 * STEP_BYTES) / PAGE_BYTES;
        if (pages > 0) {
            writer.execute("PRAGMA incremental_vacuum(" + pages + ")");
        }
        return pages > 0;
    }

    private static void tryToEmptyLog(Session writer) {
        writer.waitUntil(Deadline.after(LONGEST_WAIT_FOR_READERS));
        try {
            emptyLog(writer);
        } catch (SQLException e) {
            // The write before this has been committed, and must not be reported as failed.
            System.getLogger("dev.larder").log(System.Logger.Level.DEBUG, "A checkpoint failed", e);
        }
    }

    private static boolean emptyLog(Session writer) throws SQLException {
        return writer.pragma("wal_checkpoint(TRUNCATE)") == 0;
    }

    private static long fileBytes(Session session) throws SQLException {
        return session.pragma("page_count") * PAGE_BYTES;
    }

    private static long freeBytes(Session session) throws SQLException {
        return session.pragma("freelist_count") * PAGE_BYTES;
    }
}
