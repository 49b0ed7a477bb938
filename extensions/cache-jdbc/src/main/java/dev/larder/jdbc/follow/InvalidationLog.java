package dev.larder.jdbc.follow;

import static dev.larder.jdbc.follow.Dialect.LOG;

import dev.larder.internal.Relay.Change;
import dev.larder.jdbc.internal.Failures;
import java.security.SecureRandom;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** One namespace's log of applied rows. Its entry 0 is empty and is never removed, so its stamp names the log. */
final class InvalidationLog {
    static final String COLUMNS = "namespace, seq, next_seq, version, stamp, author, receipts, changes";
    static final String NOBODY = "";

    private static final long KEPT_ROWS = 100_000;
    private static final long TRIM_EVERY = 1_000;
    private static final long SHORT_ENOUGH_TO_REPLAY = 1_000;
    private static final int PAGE = 50;
    private static final SecureRandom STAMPS = new SecureRandom();

    /**
     * Some rows, as one follower has applied them.
     *
     * @param nextSeq the number of the next entry, which is higher by the number of rows
     * @param author the follower that wrote it
     * @param receipts the ids that the author has for the stores which took the rows
     */
    record Entry(Cursor cursor, long nextSeq, String author, List<String> receipts, List<Change> changes) {
        long seq() {
            return cursor.seq();
        }
    }

    private final Session session;
    private final String namespace;

    InvalidationLog(Session session, String namespace) {
        this.session = session;
        this.namespace = namespace;
    }

    /** Returns entry 0, which it writes if the log is new. */
    Entry first() throws SQLException {
        List<Entry> found = select(0, "AND seq = 0");
        if (found.isEmpty()) {
            insert(0, NOBODY, List.of(), List.of());
            found = select(0, "AND seq = 0");
        }
        return only(found);
    }

    Entry last() throws SQLException {
        return only(select(0, "ORDER BY namespace DESC, seq DESC LIMIT 1"));
    }

    /** Returns where a reader that has no cursor can begin, or nothing if clearing costs less than reading it all. */
    Optional<Cursor> beginning() throws SQLException {
        return last().seq() <= SHORT_ENOUGH_TO_REPLAY ? Optional.of(first().cursor()) : Optional.empty();
    }

    /**
     * Hands the entries after the cursor to the reader, some at a time, and returns the last entry of the log. It returns
     * nothing if the log has lost that place or an entry after it.
     */
    Optional<Entry> readAfter(Cursor cursor, Consumer<List<Entry>> reader) throws SQLException {
        for (Cursor place = cursor; ; ) {
            List<Entry> page = select(place.seq(), "ORDER BY namespace, seq LIMIT " + PAGE);
            if (page.isEmpty() || !page.get(0).cursor().equals(place) || hasHole(page)) {
                return Optional.empty();
            }
            if (page.size() > 1) {
                reader.accept(page.subList(1, page.size()));
            }
            Entry last = page.get(page.size() - 1);
            if (page.size() < PAGE) {
                return Optional.of(last);
            }
            place = last.cursor();
        }
    }

    /** Returns the new entry, or nothing if another follower has appended first. */
    Optional<Entry> append(Entry last, String author, List<String> receipts, List<Change> changes) throws SQLException {
        Optional<Entry> added = insert(last.nextSeq(), author, receipts, changes);
        if (added.isPresent() && isTrimmed(added.get().seq())) {
            return Optional.empty();
        }
        long end = added.map(Entry::seq).orElse(0L);
        if (end > KEPT_ROWS && end / TRIM_EVERY != last.seq() / TRIM_EVERY) {
            session.update(
                    "DELETE FROM " + LOG + " WHERE namespace = ? AND seq BETWEEN 1 AND ?", namespace, end - KEPT_ROWS);
        }
        return added;
    }

    /** A follower that was suspended for long finds its next place free again, where nobody would read its entry. */
    private boolean isTrimmed(long seq) throws SQLException {
        return session.number(
                        "SELECT MAX(seq) FROM " + LOG + " WHERE namespace = ? AND seq >= ?", namespace, seq + KEPT_ROWS)
                > 0;
    }

    private Optional<Entry> insert(long seq, String author, List<String> receipts, List<Change> changes)
            throws SQLException {
        Entry entry = new Entry(
                new Cursor(seq, STAMPS.nextLong()), seq + Math.max(1, changes.size()), author, receipts, changes);
        try {
            int added = session.update(
                    "INSERT INTO " + LOG + " (" + COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
                            + (session.dialect() == Dialect.POSTGRESQL ? " ON CONFLICT DO NOTHING" : ""),
                    namespace,
                    seq,
                    entry.nextSeq(),
                    Dialect.VERSION,
                    entry.cursor().stamp(),
                    author,
                    String.join(",", receipts),
                    ChangeText.of(changes));
            return added == 1 ? Optional.of(entry) : Optional.empty();
        } catch (SQLException e) {
            if (Failures.stateOf(e).startsWith("23")) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Leaves out the changes of the entry at the lower bound, which each poll reads again. */
    private List<Entry> select(long from, String rest) throws SQLException {
        return session.query(
                "SELECT seq, stamp, next_seq, author, receipts, version, CASE WHEN seq = ? THEN '' ELSE changes END FROM "
                        + LOG + " WHERE namespace = ? AND seq >= ? " + rest,
                InvalidationLog::entryOf,
                from,
                namespace,
                from);
    }

    private static Entry entryOf(ResultSet row) throws SQLException {
        boolean known = row.getInt(6) == Dialect.VERSION;
        String receipts = row.getString(5);
        return new Entry(
                new Cursor(row.getLong(1), row.getLong(2)),
                row.getLong(3),
                row.getString(4),
                receipts.isEmpty() ? List.of() : List.of(receipts.split(",", -1)),
                known ? ChangeText.parse(row.getString(7)) : List.of(Change.EVERYTHING));
    }

    private static boolean hasHole(List<Entry> page) {
        for (int i = 1; i < page.size(); i++) {
            if (page.get(i).seq() != page.get(i - 1).nextSeq()) {
                return true;
            }
        }
        return false;
    }

    private static Entry only(List<Entry> found) throws SQLException {
        if (found.isEmpty()) {
            throw new SQLException("The table " + LOG + " has just been emptied");
        }
        return found.get(0);
    }
}
