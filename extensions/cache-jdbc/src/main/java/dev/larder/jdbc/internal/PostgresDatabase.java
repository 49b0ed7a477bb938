package dev.larder.jdbc.internal;

import dev.larder.jdbc.internal.RoundTrip.Answer;
import dev.larder.jdbc.internal.RoundTrip.Role;
import dev.larder.spi.CommandFailedException;
import dev.larder.sql.Database;
import dev.larder.sql.Deadline;
import dev.larder.sql.Row;
import dev.larder.sql.Script;
import dev.larder.sql.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.WeakHashMap;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** PostgreSQL, on its own clock, through closed connections, dropped tables and changes of the primary. Thread-safe. */
public final class PostgresDatabase implements Database {
    // TRUNCATE gives a table a new file. The count of no rows makes a lock that stops all reads stop the heartbeat too.
    private static final Sql FILES = new Sql("CAST(pg_relation_filenode('larder_entries') AS BIGINT)"
            + " + (SELECT count(*) FROM larder_entries WHERE FALSE),"
            + " CAST(pg_relation_filenode('larder_tags') AS BIGINT)"
            + " + CAST(pg_relation_filenode('larder_fences') AS BIGINT)");

    // A node that is cut off in the middle of a script would keep its locks until TCP gives up, which can take hours.
    private static final String END_ABANDONED = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            + " WHERE datname = current_database() AND usename = session_user AND wait_event_type = 'Client'"
            + " AND xact_start < now() - INTERVAL '3 seconds' AND pid IN (SELECT pid FROM pg_locks"
            + " WHERE locktype = 'advisory' AND granted AND objsubid = 2 AND classid = " + RoundTrip.LOCK_CLASS + ")";

    // A session without a database is a standby's feedback, and one without a user is autovacuum, which keeps no rows.
    private static final Sql OLD_TRANSACTION = new Sql("SELECT CAST(CAST(oldest AS TEXT) AS BIGINT) FROM"
            + " (SELECT COALESCE(backend_xmin, backend_xid) AS oldest FROM pg_stat_activity"
            + " WHERE COALESCE(datname = current_database(), TRUE) AND usesysid IS NOT NULL) AS sessions"
            + " WHERE age(oldest) > 500 ORDER BY age(oldest) DESC LIMIT 1");

    // In between, a read needs no check of its own: a standby refuses the unlogged tables.
    private static final Duration ROLE_CHECKS = Duration.ofMillis(40);

    private final Map<Connection, Tables> settled = Collections.synchronizedMap(new WeakHashMap<>());
    private final String name;
    private final String searchPath;
    private final Connections connections;
    private final SizeBound bound;
    private final Limits limits;
    private final Duration timeout;
    private volatile @Nullable Tables tables;
    private volatile boolean readOnly;
    private volatile Deadline nextRoleCheck = Deadline.after(Duration.ZERO);

    private PostgresDatabase(String name, String searchPath, Connections connections, long maxBytes, Duration timeout) {
        this.name = name;
        this.searchPath = searchPath;
        this.connections = connections;
        this.bound = new SizeBound(maxBytes);
        this.limits = connections.areOwn() ? bound.limits(4, 3) : bound.limits(2, 2);
        this.timeout = timeout;
    }

    /** Returns the database behind the data source, to which it connects when first used. */
    public static Database of(DataSource dataSource, long maxBytes, Duration timeout) {
        Connections borrowed = new Connections(dataSource::getConnection, false);
        return new PostgresDatabase("jdbc:postgresql (DataSource)", "", borrowed, maxBytes, timeout);
    }

    static Database of(JdbcUri uri, Duration timeout) {
        Connections own = new Connections(uri::connect, true);
        return new PostgresDatabase(uri.address(), uri.searchPath(), own, uri.maxBytes(), timeout);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Limits limits() {
        return limits;
    }

    @Override
    public List<Row> read(Sql query, Deadline deadline) throws SQLException {
        return run(new RoundTrip(query), false, deadline);
    }

    @Override
    public List<Row> write(Script script, Deadline deadline) throws SQLException {
        RoundTrip trip = new RoundTrip(script);
        List<Row> rows = run(trip, script.answersOnce(), deadline);
        bound.wrote(trip.bytes());
        return rows;
    }

    @Override
    public Sql truncationMarks() {
        return FILES;
    }

    @Override
    public Optional<String> writeProblem() {
        return readOnly ? Optional.of(name + " is read-only") : Optional.empty();
    }

    @Override
    public boolean needsUpkeep() {
        return bound.isOverdue();
    }

    @Override
    public OptionalLong evictUntil(Deadline deadline) throws SQLException {
        return bound.evictUntil(this, deadline);
    }

    @Override
    public long oldTransaction(Deadline deadline) throws SQLException {
        try {
            List<Row> oldest = read(OLD_TRANSACTION, deadline);
            return oldest.isEmpty() ? 0 : oldest.get(0).number(0);
        } catch (CommandFailedException hiddenFromThisUser) {
            return 0;
        }
    }

    /** Makes the room of evicted entries free for new ones now. Autovacuum comes once a minute at best. */
    @Override
    public boolean tidy(Deadline deadline) throws SQLException {
        Tables ready = tables;
        if (ready != null && bound.takeEviction()) {
            connections.use(Deadline.forUpkeep(), connection -> {
                try (Statement statement = connection.createStatement()) {
                    return statement.execute("VACUUM (SKIP_LOCKED) " + ready.all());
                }
            });
        }
        return false;
    }

    @Override
    public void close() {
        connections.close();
    }

    /** Tries again, while there is time, after a failure that another connection or new tables may cure. */
    private List<Row> run(RoundTrip trip, boolean answersOnce, Deadline deadline) throws SQLException {
        boolean mayHaveRun = false;
        for (int attempt = 1; ; attempt++) {
            try {
                List<Row> rows = connections.use(deadline, connection -> attempt(trip, connection, deadline));
                if (mayHaveRun && answersOnce && rows.isEmpty()) {
                    throw new CommandFailedException(name + " closed a connection before it had confirmed a write");
                }
                return rows;
            } catch (SQLException e) {
                if (!Failures.mayPass(e) || attempt == connections.attempts() || deadline.nanosLeft() <= 0) {
                    throw Failures.ofRunning(name, e);
                }
                mayHaveRun |= Failures.isDisconnection(e);
            }
        }
    }

    private List<Row> attempt(RoundTrip trip, Connection connection, Deadline deadline) throws SQLException {
        try {
            Tables ready = tables;
            if (ready == null) {
                ready = new Setup(connection, name, searchPath, forLocks(deadline)).prepare();
                tables = ready;
                deadline.check();
            }
            if (trip.onlyReads() && connections.areOwn() && !ready.behindPooler() && nextRoleCheck.nanosLeft() > 0) {
                if (!ready.equals(settled.get(connection))) {
                    RoundTrip.settle(connection, ready, timeout);
                    settled.put(connection, ready);
                }
                return trip.runBare(connection);
            }
            nextRoleCheck = Deadline.after(ROLE_CHECKS);
            Answer answer = trip.run(connection, ready, deadline, forLocks(deadline));
            if (answer.role() == Role.STANDBY) {
                throw Failures.standby(name);
            }
            readOnly = answer.role() == Role.READ_ONLY;
            if (readOnly) {
                connections.lookForPrimary(connection);
            }
            return answer.rows();
        } catch (SQLException e) {
            if (Failures.isWrongServer(e)) {
                connections.lookForPrimary(connection);
            }
            if (Failures.needsSetup(e)) {
                tables = null;
            }
            if (Failures.isTimeout(e)) {
                RoundTrip.cleanUp(connection, END_ABANDONED, e);
            }
            throw e;
        }
    }

    /** Even upkeep, which has time, waits no longer for a lock than a caller would. */
    private Deadline forLocks(Deadline deadline) {
        return deadline.nanosLeft() < timeout.toNanos() ? deadline : Deadline.after(timeout);
    }
}
