package dev.larder.jdbc.internal;

import dev.larder.sql.Deadline;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;

/**
 * Lends a connection for one operation, in auto-commit mode and with a bound on each wait for the network. There are
 * never more than the store has threads.
 */
final class Connections {
    // Lets the server's own timeout come first, which leaves the connection usable.
    private static final int GRACE_MILLIS = 1_000;

    interface Source {
        Connection connect() throws SQLException;
    }

    interface Use<T> {
        T apply(Connection connection) throws SQLException;
    }

    private final Source source;
    private final boolean keepsIdle;
    private final Deque<Connection> idle = new ConcurrentLinkedDeque<>();
    private final Set<Connection> busy = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    /** Keeps connections between operations, or else closes each at once, as suits a pool. */
    Connections(Source source, boolean keepsIdle) {
        this.source = source;
        this.keepsIdle = keepsIdle;
    }

    static int millisLeft(Deadline deadline) {
        return (int) Math.max(1, Math.min(Integer.MAX_VALUE / 2, deadline.nanosLeft() / 1_000_000));
    }

    <T> T use(Deadline deadline, Use<T> work) throws SQLException {
        Connection connection = take();
        boolean sound = false;
        busy.add(connection);
        try (Settings original = Settings.of(connection)) {
            checkOpen();
            deadline.check();
            connection.setNetworkTimeout(Runnable::run, millisLeft(deadline) + GRACE_MILLIS);
            connection.setAutoCommit(true);
            T result = work.apply(connection);
            sound = true;
            return result;
        } finally {
            busy.remove(connection);
            giveBack(connection, sound);
        }
    }

    void close() {
        closed = true;
        closeIdle();
        for (Connection connection : busy) {
            try {
                connection.abort(Runnable::run);
            } catch (SQLException e) {
                logClosing(e);
            }
        }
    }

    private Connection take() throws SQLException {
        checkOpen();
        Connection connection = idle.pollFirst();
        try {
            return connection != null ? connection : source.connect();
        } catch (SQLException | RuntimeException e) {
            throw Failures.ofConnecting(e);
        }
    }

    private void checkOpen() throws SQLException {
        if (closed) {
            throw new SQLException("The store is closed");
        }
    }

    private void giveBack(Connection connection, boolean sound) {
        boolean alive = sound || isOpen(connection);
        if (keepsIdle && alive) {
            idle.addFirst(connection);
        } else {
            close(connection);
        }
        // What has broken one connection has most likely broken the others.
        if (closed || !alive) {
            closeIdle();
        }
    }

    private void closeIdle() {
        for (Connection connection = idle.poll(); connection != null; connection = idle.poll()) {
            close(connection);
        }
    }

    private static boolean isOpen(Connection connection) {
        try {
            return !connection.isClosed();
        } catch (SQLException e) {
            return false;
        }
    }

    private static void close(Connection connection) {
        try {
            connection.close();
        } catch (SQLException e) {
            logClosing(e);
        }
    }

    private static void logClosing(SQLException failure) {
        System.getLogger("dev.larder").log(System.Logger.Level.DEBUG, "Cannot close a connection", failure);
    }

    /** Puts back, when closed, what {@link #use} changes. */
    private record Settings(Connection connection, boolean autoCommit, int networkTimeout) implements AutoCloseable {

        static Settings of(Connection connection) throws SQLException {
            return new Settings(connection, connection.getAutoCommit(), connection.getNetworkTimeout());
        }

        @Override
        public void close() throws SQLException {
            if (!connection.isClosed()) {
                connection.setAutoCommit(autoCommit);
                connection.setNetworkTimeout(Runnable::run, networkTimeout);
            }
        }
    }
}
