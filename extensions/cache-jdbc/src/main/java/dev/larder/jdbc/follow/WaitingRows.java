package dev.larder.jdbc.follow;

import static dev.larder.jdbc.follow.Dialect.ROWS;

import dev.larder.internal.Relay.Change;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** One namespace's rows in the table that writers insert into. */
public final class WaitingRows {
    /** The most rows that are read at once. */
    static final int BATCH = 200;

    private static final String WAITING = " FROM " + ROWS + " WHERE namespace = ? AND logged_as = 0";
    // The order of the index, which keeps a planner from choosing the primary key and passing other namespaces' rows.
    private static final String IN_ORDER = " ORDER BY namespace, logged_as, id LIMIT " + BATCH;

    record Row(long id, Change change) {}

    record Span(long first, long last) {}

    private final Session session;
    private final String namespace;

    WaitingRows(Session session, String namespace) {
        this.session = session;
        this.namespace = namespace;
    }

    /** Inserts rows, in whatever transaction the connection has. */
    public static void insert(Connection connection, String namespace, List<Change> changes) throws SQLException {
        for (int from = 0; from < changes.size(); from += BATCH) {
            List<Change> some = changes.subList(from, Math.min(from + BATCH, changes.size()));
            try (PreparedStatement statement = connection.prepareStatement(
                    "INSERT INTO " + ROWS + " (namespace, tag, cache_name, cache_key) VALUES "
                            + String.join(", ", Collections.nCopies(some.size(), "(?, ?, ?, ?)")))) {
                int column = 0;
                for (Change change : some) {
                    String key = change.key();
                    statement.setString(++column, namespace);
                    statement.setString(++column, change.tag());
                    statement.setString(++column, change.cache());
                    statement.setString(++column, key == null ? null : ChangeText.toAscii(key));
                }
                statement.executeUpdate();
            }
        }
    }

    /** Returns the lowest and the highest id of the rows that are not in the log yet, if there are any. */
    Optional<Span> span() throws SQLException {
        return session.query(
                        "SELECT MIN(id), MAX(id)" + WAITING,
                        row -> row.getObject(1) == null
                                ? Optional.<Span>empty()
                                : Optional.of(new Span(row.getLong(1), row.getLong(2))),
                        namespace)
                .get(0);
    }

    /** Returns the first of those rows from this id on. Over-long texts are cut, and stay over-long. */
    List<Row> from(long id) throws SQLException {
        return session.query(
                "SELECT id, version, LEFT(tag, 1100), LEFT(cache_name, 1100), LEFT(cache_key, 4000)" + WAITING
                        + " AND id >= ?" + IN_ORDER,
                row -> new Row(row.getLong(1), changeOf(row)),
                namespace,
                id);
    }

    private static Change changeOf(ResultSet row) throws SQLException {
        String key = row.getString(5);
        return row.getInt(2) != Dialect.VERSION
                ? Change.EVERYTHING
                : new Change(row.getString(3), row.getString(4), key == null ? null : ChangeText.fromAscii(key));
    }

    void delete(List<Long> ids) throws SQLException {
        session.update(session.dialect().deleteRows(ids));
    }

    /** Keeps rows that are in the log, but that a store has not taken yet. */
    void setAside(List<Long> ids, long seq) throws SQLException {
        session.update(session.dialect().updateRows(ids, "logged_as = ?"), seq);
    }

    /** Deletes some of the rows that were set aside up to this entry, and tells whether there may be more. */
    boolean deleteSetAside(long seq) throws SQLException {
        List<Long> ids = session.query(
                "SELECT id FROM " + ROWS + " WHERE namespace = ? AND logged_as BETWEEN 1 AND ?" + IN_ORDER,
                row -> row.getLong(1),
                namespace,
                seq);
        if (!ids.isEmpty()) {
            delete(ids);
        }
        return ids.size() == BATCH;
    }
}
