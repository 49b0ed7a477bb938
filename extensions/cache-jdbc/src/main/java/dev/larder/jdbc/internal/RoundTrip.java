package dev.larder.jdbc.internal;

import dev.larder.sql.Deadline;
import dev.larder.sql.Row;
import dev.larder.sql.Script;
import dev.larder.sql.Sql;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.postgresql.PGStatement;

/**
 * One transaction, which travels in one round trip. All its settings end with it, so it works on
 * any session that a pooler gives it. A script takes its advisory locks first: under READ COMMITTED each later statement
 * then sees all that earlier holders of those locks wrote.
 */
final class RoundTrip implements Sql.Dialect {
    static final int LOCK_CLASS = 0x4C524452; // "LRDR"
    static final String BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED";

    /** What a server takes. */
    enum Role {
        PRIMARY,
        READ_ONLY,
        STANDBY
    }

    record Answer(Role role, List<Row> rows) {}

    private static final int LARGE_BYTES = 64 << 10;
    private static final int VALUE_OVERHEAD_BYTES = 8;
    private static final int SLOWEST_LINK_BYTES_PER_MILLI = 100;
    private static final int SLOWEST_DISK_BYTES_PER_MILLI = 5_000;

    private static final String UNTIL_COMMIT = ", true)";
    private static final String CLOCK = "CAST(floor(date_part('epoch', now()) * 1000) AS BIGINT)";
    private static final String ROLE = "CASE WHEN pg_is_in_recovery() THEN 2"
            + " WHEN current_setting('transaction_read_only') = 'on' THEN 1 ELSE 0 END";
    private static final String LOCK =
            "SELECT count(pg_advisory_xact_lock(" + LOCK_CLASS + ", n)) FROM unnest(CAST(? AS INTEGER[])) AS n";

    // A plan made when the tables were small would scan them whole, so the planner is left with nothing but indexes.
    private static final String BY_INDEX = Stream.of(
                    "enable_seqscan",
                    "enable_bitmapscan",
                    "enable_hashjoin",
                    "enable_mergejoin",
                    "enable_material",
                    "enable_sort",
                    "jit")
            .map(name -> setting(name, "'off'"))
            .collect(Collectors.joining(", "));

    private final StringJoiner statements = new StringJoiner(";\n");
    private final List<Object> values = new ArrayList<>();
    private final List<byte[]> largeValues = new ArrayList<>();
    private final boolean writes;
    private long largeBytes;
    private long smallBytes;

    RoundTrip(Sql query) {
        writes = false;
        statements.add(query.render(this));
    }

    RoundTrip(Script script) {
        writes = true;
        String locks = script.locks().stream().map(String::valueOf).collect(Collectors.joining(",", "{", "}"));
        statements.add(new Sql(LOCK, locks).render(this));
        script.statements().forEach(statement -> statements.add(statement.render(this)));
    }

    /** Returns an expression whose setting ends with the transaction. */
    static String setting(String name, String value) {
        return "set_config('" + name + "', " + value + UNTIL_COMMIT;
    }

    /** Runs a statement whose own failure matters less than the one that called for it. */
    static void cleanUp(Connection connection, String sql, Exception failure) {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            failure.addSuppressed(e);
        }
    }

    /** Returns about how many bytes the transaction sends. */
    long bytes() {
        return largeBytes + smallBytes;
    }

    /** A large value travels ahead of the locks, in a setting, so that no other write waits while it crosses the link. */
    @Override
    public String value(Object value) {
        if (value instanceof byte[] bytes && bytes.length > LARGE_BYTES) {
            largeValues.add(bytes);
            largeBytes += bytes.length;
            return "decode(current_setting('larder.value" + largeValues.size() + "'), 'base64')";
        }
        values.add(value);
        smallBytes += VALUE_OVERHEAD_BYTES + (value instanceof byte[] bytes ? bytes.length : 0);
        return "?";
    }

    @Override
    public String now() {
        return CLOCK;
    }

    // With IN, the planner may go through the whole list once for each row of a table that it takes to be empty.
    @Override
    public String in(String subquery) {
        return "= ANY (ARRAY" + subquery + ")";
    }

    /**
     * Runs the transaction, and returns the last result set. The server gives up at the deadline too, since a session
     * that waits for a lock does not notice that its client has left.
     */
    Answer run(Connection connection, Tables tables, Deadline deadline, Deadline forLocks) throws SQLException {
        List<Object> parameters = new ArrayList<>(List.of(tables.schema(), millis(forLocks, 0)));
        StringJoiner settings = new StringJoiner(", ", "SELECT " + ROLE + ", num_nulls(", ")")
                .add(BY_INDEX)
                // A table that the schema lacks would be looked for further along the path, where it is someone else's.
                .add(setting("search_path", "?"))
                .add(setting("lock_timeout", "?"));
        if (writes) {
            settings.add(setting("statement_timeout", "?"));
            parameters.add(millis(deadline, largeBytes / SLOWEST_DISK_BYTES_PER_MILLI));
        }
        for (int i = 1; i <= largeValues.size(); i++) {
            settings.add(setting("larder.value" + i, "encode(?, 'base64')"));
        }
        parameters.addAll(largeValues);
        parameters.addAll(values);
        if (largeBytes > 0) {
            connection.setNetworkTimeout(
                    Runnable::run, connection.getNetworkTimeout() + (int) (largeBytes / SLOWEST_LINK_BYTES_PER_MILLI));
        }
        // Statements that travel together are one transaction anyway, which spares a hit two of them.
        boolean explicit = writes || tables.simpleQueries();
        String text = (explicit ? BEGIN + ";\n" : "") + settings + ";\n" + statements + (explicit ? ";\nCOMMIT" : "");
        try (PreparedStatement statement = prepare(connection, text, tables.behindPooler())) {
            Sql.bind(statement, parameters);
            List<List<Row>> results = results(statement);
            Role role = Role.values()[(int) results.get(0).get(0).number(0)];
            return new Answer(role, results.get(results.size() - 1));
        } catch (SQLException e) {
            if (explicit) {
                cleanUp(connection, "ROLLBACK", e);
            }
            throw e;
        }
    }

    boolean onlyReads() {
        return !writes && largeValues.isEmpty();
    }

    /** Gives a session that is the store's alone the settings of a read, so that {@link #runBare} can do without them. */
    static void settle(Connection connection, Tables tables, Duration timeout) throws SQLException {
        String settings = String.join(", ", BY_INDEX, setting("search_path", "?"), setting("lock_timeout", "?"));
        try (PreparedStatement statement =
                prepare(connection, "SELECT " + settings.replace(UNTIL_COMMIT, ", false)"), true)) {
            Sql.bind(statement, List.of(tables.schema(), millis(Deadline.after(timeout), 0)));
            statement.execute();
        }
    }

    /** Runs a read as one statement, on a session that has been settled. */
    List<Row> runBare(Connection connection) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(statements.toString())) {
            Sql.bind(statement, values);
            return Row.allOf(statement.executeQuery());
        }
    }

    /** Behind a pooler, the driver's names for statements would meet those of other clients on the same session. */
    static PreparedStatement prepare(Connection connection, String text, boolean unnamed) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(text);
        if (unnamed && statement.isWrapperFor(PGStatement.class)) {
            statement.unwrap(PGStatement.class).setPrepareThreshold(0);
        }
        return statement;
    }

    private static List<List<Row>> results(PreparedStatement statement) throws SQLException {
        List<List<Row>> results = new ArrayList<>();
        boolean hasRows = statement.execute();
        while (hasRows || statement.getUpdateCount() != -1) {
            if (hasRows) {
                results.add(Row.allOf(statement.getResultSet()));
            }
            hasRows = statement.getMoreResults();
        }
        return results;
    }

    private static String millis(Deadline deadline, long extra) {
        return Long.toString(Connections.millisLeft(deadline) + extra);
    }
}
