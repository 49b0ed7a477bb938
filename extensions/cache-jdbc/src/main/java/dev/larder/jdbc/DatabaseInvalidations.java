package dev.larder.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.CacheException;
import dev.larder.CacheManager;
import dev.larder.internal.Relay;
import dev.larder.internal.Relay.Change;
import dev.larder.jdbc.follow.Dialect;
import dev.larder.jdbc.follow.Follower;
import dev.larder.jdbc.follow.Triggers;
import dev.larder.jdbc.follow.WaitingRows;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.sql.DataSource;

/**
 * Invalidations that commit with a database transaction. A row {@code (namespace, tag)} in the table {@code
 * larder_invalidations} invalidates that tag on every node that follows the database, once the row commits, and never if
 * it rolls back. It works with PostgreSQL, MariaDB, MySQL and H2. Thread-safe.
 *
 * <p>Rows take effect shortly after their commit. A writer that must read its own write also invalidates as usual.
 *
 * <p>A row whose tag is longer than 1,024 characters is skipped with a warning, since no entry can have that tag.
 */
public final class DatabaseInvalidations implements AutoCloseable {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(50);
    private static final Pattern NAMESPACE = Pattern.compile("[A-Za-z0-9._-]{1,64}");
    private static final int MAX_TEXT = 1024;

    private final Relay relay;
    private final String namespace;
    private final Follower follower;

    DatabaseInvalidations(CacheManager manager, DataSource dataSource, Duration pollInterval) {
        Objects.requireNonNull(dataSource, "dataSource");
        this.relay = Relay.of(Objects.requireNonNull(manager, "manager"));
        this.namespace = manager.namespace();
        this.follower = Follower.start(relay, namespace, dataSource, pollInterval);
    }

    /**
     * Applies the rows of the manager's namespace until this object or the manager is closed. It creates the tables if
     * they are missing, and applies the rows that are waiting before it returns. It keeps one connection of the data
     * source. A database that is unreachable is tried again in the background, and shows as a {@link #problem}.
     *
     * @throws CacheException if the database refuses the login, is of another product, or does not let the user create or
     *     use the tables
     */
    public static DatabaseInvalidations follow(CacheManager manager, DataSource dataSource) {
        return new DatabaseInvalidations(manager, dataSource, POLL_INTERVAL);
    }

    /** Invalidates the tag in every cache of the namespace when the connection's transaction commits. Needs no manager. */
    public static void insert(Connection connection, String namespace, String tag) throws SQLException {
        WaitingRows.insert(connection, checkNamespace(namespace), List.of(new Change(check("tag", tag), null, null)));
    }

    /**
     * Returns the statements that create triggers on a table. Each insert, update or delete of a row then invalidates the
     * tag that consists of the prefix and the row's key, such as {@code product:42}. Running them again replaces the
     * triggers.
     *
     * @param connection one that finds {@code larder_invalidations}, or whose current schema will have it. It is only read
     * @param table the table's name without quotes, or {@code schema.table}
     * @throws IllegalArgumentException if there is no such table or column, or the column is binary
     * @throws UnsupportedOperationException on H2
     */
    public static List<String> triggerSql(
            Connection connection, String namespace, String table, String keyColumn, String tagPrefix)
            throws SQLException {
        return Triggers.sql(
                connection,
                checkNamespace(namespace),
                Objects.requireNonNull(table, "table"),
                Objects.requireNonNull(keyColumn, "keyColumn"),
                check("tag prefix", tagPrefix));
    }

    /** Returns the statements that create the tables in the connection's kind of database, for use in a migration. */
    public static List<String> tablesSql(Connection connection) throws SQLException {
        return Dialect.of(connection).tablesSql();
    }

    /** Invalidates the tag in every cache of the manager's namespace when the connection's transaction commits. */
    public void invalidateTag(Connection connection, String tag) throws SQLException {
        insert(connection, namespace, tag);
    }

    /**
     * Invalidates one key of the named cache when the connection's transaction commits. A key that has no text on other
     * nodes, such as an object without {@code equals}, invalidates more of the cache.
     */
    public void invalidate(Connection connection, String cacheName, Object key) throws SQLException {
        invalidateAll(connection, cacheName, List.of(key));
    }

    /** The same as {@link #invalidate} for several keys, with one statement for each 200. */
    public void invalidateAll(Connection connection, String cacheName, Iterable<?> keys) throws SQLException {
        check("cache name", cacheName);
        List<Object> all = new ArrayList<>();
        keys.forEach(key -> all.add(Objects.requireNonNull(key, "key")));
        WaitingRows.insert(connection, namespace, relay.changesOf(cacheName, all));
    }

    /** Invalidates the named cache when the connection's transaction commits. */
    public void invalidateAll(Connection connection, String cacheName) throws SQLException {
        WaitingRows.insert(connection, namespace, List.of(new Change(null, check("cache name", cacheName), null)));
    }

    /**
     * Returns how far this node may be behind: it has applied every row that committed longer ago. That is about a tenth
     * of a second at most when all is well, and grows while the database is unreachable. Until the node has first
     * caught up, it is the time since {@link #follow}, and there is a {@link #problem}.
     */
    public Duration lag() {
        return follower.lag();
    }

    /** Tells why this node is not following, or which store has yet to take its rows. The text holds no credentials. */
    public Optional<String> problem() {
        return follower.problem();
    }

    /** Returns the number of rows that this node has applied. A row can be applied more than once. */
    public long applied() {
        return follower.applied();
    }

    /** Stops following, and gives the connection back. The manager and the data source stay open. */
    @Override
    public void close() {
        follower.close();
    }

    private static String checkNamespace(String namespace) {
        if (!NAMESPACE.matcher(namespace).matches()) {
            throw new IllegalArgumentException("A namespace has 1 to 64 ASCII letters, digits, dots, dashes and"
                    + " underscores. Give the one of the manager, as manager.namespace() returns it.");
        }
        return namespace;
    }

    /** A driver would write half of a surrogate pair as a question mark, and so name another tag. */
    private static String check(String what, String text) {
        Objects.requireNonNull(text, what);
        if (text.length() > MAX_TEXT || !UTF_8.newEncoder().canEncode(text)) {
            throw new IllegalArgumentException("A " + what + " in the database must be well-formed text of at most "
                    + MAX_TEXT + " characters. This one has " + text.length() + ".");
        }
        return text;
    }
}
