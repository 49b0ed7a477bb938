package dev.larder.jdbc.internal;

import dev.larder.sql.Database;
import dev.larder.sql.Deadline;
import dev.larder.sql.Row;
import dev.larder.sql.Script;
import dev.larder.sql.Sql;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.sql.DataSource;

/**
 * PostgreSQL, on its own clock. A script travels in one round trip, from BEGIN to COMMIT, and takes advisory locks
 * first. Under READ COMMITTED each later statement then sees all that earlier holders of those locks wrote. Thread-safe.
 */
public final class PostgresDatabase implements Database {
    static final int LOCK_CLASS = 0x4C524452; // "LRDR"

    private static final String BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED";
    private static final String CLOCK = "CAST(floor(date_part('epoch', now()) * 1000) AS BIGINT)";
    private static final long HISTORY_BYTES = 4 << 20;
    private static final String TIMED_OUT = "57014";
    private static final String NO_SUCH_TABLE = "42P01";

    // A cache's tables go from empty to large in seconds, and a plan kept from when they were small scans them whole.
    // Statements on one key only need steering to the indexes; those on many are worth planning afresh.
    private static final String BY_INDEX = Stream.of(
                    "enable_seqscan", "enable_hashjoin", "enable_mergejoin", "enable_material", "jit")
            .map(name -> setting(name, "'off'"))
            .collect(Collectors.joining(", "));
    private static final String FRESH_PLANS = select(setting("plan_cache_mode", "'force_custom_plan'"));

    // A table that the current schema lacks would be looked for further along the path, where it is someone else's.
    private static final String OWN_SCHEMA = setting("search_path", "concat(quote_ident(current_schema()))");

    // The server must give up too: a session that waits for a lock does not notice that its client has left.
    private static final String READING = select(BY_INDEX, OWN_SCHEMA, setting("lock_timeout", "?"));
    private static final String WRITING = select(BY_INDEX, OWN_SCHEMA, setting("statement_timeout", "?"));
    private static final String SETTING_UP = select(OWN_SCHEMA, setting("lock_timeout", "?"));

    // A node that is cut off in the middle of a script would keep its locks until TCP gives up, which can take hours.
    private static final String END_ABANDONED = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            + " WHERE datname = current_database() AND usename = session_user AND wait_event_type = 'Client'"
            + " AND xact_start < now() - INTERVAL '3 seconds' AND pid IN (SELECT pid FROM pg_locks"
            + " WHERE locktype = 'advisory' AND granted AND objsubid = 2 AND classid = " + LOCK_CLASS + ")";

    private final String name;
    private final Connections connections;
    private final Limits limits;
    private volatile boolean ready;

    private PostgresDatabase(String name, Connections connections, int readers, int writers) {
        this.name = name;
        this.connections = connections;
        this.limits = new Limits(readers, writers, HISTORY_BYTES, Long.MAX_VALUE);
    }

    /** Returns the database behind the data source, to which it connects when first used. */
    public static Database of(DataSource dataSource) {
        return new PostgresDatabase(
                "jdbc:postgresql (DataSource)", new Connections(dataSource::getConnection, false), 2, 2);
    }

    static Database of(JdbcUri uri) {
        return new PostgresDatabase(uri.address(), new Connections(uri::connect, true), 4, 3);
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
        return use(deadline, connection -> read(connection, query, deadline));
    }

    @Override
    public List<Row> write(Script script, Deadline deadline) throws SQLException {
        return use(deadline, connection -> {
            List<Object> parameters = timeout(deadline);
            parameters.add(script.locks().stream().mapToInt(Integer::intValue).toArray());
            StringJoiner text = new StringJoiner(";\n")
                    .add(BEGIN)
                    .add(WRITING)
                    .add("SELECT count(pg_advisory_xact_lock(" + LOCK_CLASS + ", n)) FROM unnest(?) AS n");
            if (script.locks().size() > 1) {
                text.add(FRESH_PLANS);
            }
            script.statements().forEach(statement -> text.add(statement.render(CLOCK, parameters)));
            try {
                return run(connection, text.add("COMMIT").toString(), parameters);
            } catch (SQLException e) {
                rollBack(connection, e);
                if (TIMED_OUT.equals(e.getSQLState())) {
                    cleanUp(connection, END_ABANDONED, e);
                }
                throw e;
            }
        });
    }

    @Override
    public void close() {
        connections.close();
    }

    static List<Row> read(Connection connection, Sql query, Deadline deadline) throws SQLException {
        List<Object> parameters = timeout(deadline);
        return run(connection, READING + ";\n" + query.render(CLOCK, parameters), parameters);
    }

    /** Starts a transaction in which to create the tables. */
    static void beginSetup(Connection connection, Deadline deadline) throws SQLException {
        run(connection, BEGIN + ";\n" + SETTING_UP, timeout(deadline));
    }

    static void rollBack(Connection connection, Exception failure) {
        cleanUp(connection, "ROLLBACK", failure);
    }

    /** Returns an expression whose setting ends with the transaction, even the implicit one of a read. */
    private static String setting(String name, String value) {
        return "set_config('" + name + "', " + value + ", true)";
    }

    private static String select(String... settings) {
        return "SELECT length(concat(" + String.join(", ", settings) + "))";
    }

    /** Returns a list of parameters that starts with the value of a timeout. */
    private static List<Object> timeout(Deadline deadline) {
        return new ArrayList<>(List.of(Integer.toString(Connections.millisLeft(deadline))));
    }

    private static void cleanUp(Connection connection, String sql, Exception failure) {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            failure.addSuppressed(e);
        }
    }

    private List<Row> use(Deadline deadline, Connections.Use<List<Row>> work) throws SQLException {
        try {
            return connections.use(deadline, connection -> {
                if (!ready) {
                    Tables.prepare(connection, name, deadline);
                    ready = true;
                    deadline.check();
                }
                return work.apply(connection);
            });
        } catch (SQLException e) {
            if (NO_SUCH_TABLE.equals(e.getSQLState())) {
                ready = false;
            }
            throw e;
        }
    }

    /** Runs one statement or several, and returns the last result set. */
    private static List<Row> run(Connection connection, String text, List<Object> parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(text)) {
            Sql.bind(statement, parameters, 0);
            List<Row> rows = List.of();
            boolean hasRows = statement.execute();
            while (hasRows || statement.getUpdateCount() != -1) {
                if (hasRows) {
                    rows = Row.allOf(statement.getResultSet());
                }
                hasRows = statement.getMoreResults();
            }
            return rows;
        }
    }
}
