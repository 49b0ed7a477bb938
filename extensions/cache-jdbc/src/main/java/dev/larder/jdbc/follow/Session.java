package dev.larder.jdbc.follow;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The connection that a follower keeps, in auto-commit mode. It goes back to its pool as it came. */
final class Session implements AutoCloseable {
    private static final int NETWORK_TIMEOUT_MILLIS = 10_000;

    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    private interface Undo {
        void run() throws SQLException;
    }

    private final Connection connection;
    private final List<Undo> undo = new ArrayList<>();
    private Dialect dialect = Dialect.H2;
    private @Nullable PostgresDriver driver;
    private @Nullable Notifications notifications;

    private Session(Connection connection) {
        this.connection = connection;
    }

    static Session open(DataSource dataSource) throws SQLException {
        Session session = new Session(dataSource.getConnection());
        try {
            session.configure();
            return session;
        } catch (SQLException | RuntimeException e) {
            session.close();
            throw e;
        }
    }

    private void configure() throws SQLException {
        dialect = Dialect.of(connection);
        boolean autoCommit = connection.getAutoCommit();
        int timeout = connection.getNetworkTimeout();
        undo.add(() -> connection.setNetworkTimeout(Runnable::run, timeout));
        connection.setNetworkTimeout(Runnable::run, NETWORK_TIMEOUT_MILLIS);
        undo.add(() -> connection.setAutoCommit(autoCommit));
        connection.setAutoCommit(true);

        if (dialect == Dialect.POSTGRESQL) {
            driver = hasPostgresDriver() ? PostgresDriver.of(connection) : null;
            if (driver == null || driver.process() != number("SELECT pg_backend_pid()")) {
                return; // Behind a pooler, what is set in a session would stay there for other clients.
            }
            undo.add(() -> update("UNLISTEN " + Dialect.ROWS));
            update("LISTEN " + Dialect.ROWS);
            notifications = new Notifications(this, driver);
        }
        int isolation = connection.getTransactionIsolation();
        if (isolation != Connection.TRANSACTION_READ_COMMITTED && !isSafeInMySql(isolation)) {
            undo.add(() -> connection.setTransactionIsolation(isolation));
            connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
        }
    }

    /** A server that logs statements for its replicas refuses writes under READ COMMITTED. */
    private boolean isSafeInMySql(int isolation) {
        return dialect == Dialect.MYSQL && isolation == Connection.TRANSACTION_REPEATABLE_READ;
    }

    private static boolean hasPostgresDriver() {
        try {
            Class<?> type = Class.forName("org.postgresql.PGConnection", false, Session.class.getClassLoader());
            return Session.class.getModule().canRead(type.getModule());
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    Dialect dialect() {
        return dialect;
    }

    String user() throws SQLException {
        return connection.getMetaData().getUserName();
    }

    <T> List<T> query(String sql, RowReader<T> reader, Object... values) throws SQLException {
        try (PreparedStatement statement = prepare(sql, values);
                ResultSet rows = statement.executeQuery()) {
            List<T> result = new ArrayList<>();
            while (rows.next()) {
                result.add(reader.read(rows));
            }
            return result;
        }
    }

    long number(String sql, Object... values) throws SQLException {
        return query(sql, row -> row.getLong(1), values).get(0);
    }

    int update(String sql, Object... values) throws SQLException {
        try (PreparedStatement statement = prepare(sql, values)) {
            return statement.executeUpdate();
        }
    }

    private PreparedStatement prepare(String sql, Object... values) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(sql);
        if (driver != null) {
            driver.planEachTime(statement);
        }
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }

    /** Waits for a commit to the table, if the database tells of those, and returns whether there was one. */
    boolean awaitCommitTo(String table, Duration limit) throws SQLException {
        if (notifications != null) {
            return notifications.await(table, limit);
        }
        LockSupport.parkNanos(limit.toNanos());
        return false;
    }

    /** Ends a statement that another thread is waiting for. */
    void abort() {
        quietly(() -> connection.abort(Runnable::run));
    }

    @Override
    public void close() {
        while (!undo.isEmpty()) {
            quietly(undo.remove(undo.size() - 1));
        }
        quietly(connection::close);
    }

    private static void quietly(Undo step) {
        try {
            step.run();
        } catch (SQLException | RuntimeException e) {
            Follower.LOGGER.log(System.Logger.Level.DEBUG, "Cannot give a connection back", e);
        }
    }
}
