package dev.larder.jdbc.follow;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;
import org.postgresql.PGStatement;

/** All that a follower needs of PostgreSQL's driver, in one class that users of other databases never load. */
record PostgresDriver(PGConnection connection) {
    /** Returns null for a connection that hides its driver. */
    static @Nullable PostgresDriver of(Connection connection) throws SQLException {
        return connection.isWrapperFor(PGConnection.class)
                ? new PostgresDriver(connection.unwrap(PGConnection.class))
                : null;
    }

    /** Returns the id of the server's process, which a pooler makes up. */
    int process() {
        return connection.getBackendPID();
    }

    /** A named statement fails behind a pooler, and keeps a plan that was made when the table was empty. */
    void planEachTime(PreparedStatement statement) throws SQLException {
        if (statement.isWrapperFor(PGStatement.class)) {
            statement.unwrap(PGStatement.class).setPrepareThreshold(0);
        }
    }

    /** Returns the payloads that have arrived. Outside a transaction, it waits for the first one. */
    List<String> notifications(Duration limit) throws SQLException {
        PGNotification[] arrived = connection.getNotifications((int) Math.max(1, limit.toMillis()));
        return arrived == null
                ? List.of()
                : Arrays.stream(arrived).map(PGNotification::getParameter).toList();
    }
}
