package dev.larder.jdbc.internal;

import dev.larder.CacheException;
import dev.larder.sql.Deadline;
import dev.larder.sql.Row;
import dev.larder.sql.Schema;
import dev.larder.sql.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/**
 * Finds or creates the tables in the connection's current schema.
 *
 * <p>They are unlogged. That spares each write a flush to disk, and after a crash or a failover the store is empty,
 * where logged tables could come back with values whose invalidation was lost.
 */
final class Tables {
    private static final String FORMAT = "larder_format";
    private static final Sql VERSION = new Sql("SELECT COALESCE(MAX(version), 0) FROM " + FORMAT);
    private static final int SETUP_LOCK = -1;

    private Tables() {}

    /**
     * Makes the tables ready for use.
     *
     * @throws CacheException if the database is not PostgreSQL, or the tables cannot be created or used
     */
    static void prepare(Connection connection, String store, Deadline deadline) throws SQLException {
        String product = connection.getMetaData().getDatabaseProductName();
        if (!"PostgreSQL".equals(product)) {
            throw new CacheException("cache-jdbc works with PostgreSQL only, and this data source is " + product
                    + ". Use cache-redis, or cache-file for a store on this machine");
        }
        try (Statement statement = connection.createStatement()) {
            if (!areComplete(statement, store, deadline)) {
                create(statement, store, deadline);
            }
            checkAccess(statement, store);
        } catch (SQLException e) {
            if ("42501".equals(e.getSQLState()) || "3F000".equals(e.getSQLState())) {
                throw new CacheException(
                        store + " cannot create or use its tables. The user needs a current schema, and either CREATE"
                                + " on it or access to the larder_ tables there",
                        e);
            }
            throw e;
        }
    }

    private static void create(Statement statement, String store, Deadline deadline) throws SQLException {
        try {
            PostgresDatabase.beginSetup(statement.getConnection(), deadline);
            // Even CREATE TABLE IF NOT EXISTS fails when two nodes run it at once.
            statement.execute("SELECT pg_advisory_xact_lock(" + PostgresDatabase.LOCK_CLASS + ", " + SETUP_LOCK + ")");
            if (!areComplete(statement, store, deadline)) {
                // Values are not safe to keep once any of their bookkeeping has been dropped.
                statement.execute("DROP TABLE IF EXISTS " + String.join(", ", Schema.TABLES) + ", " + FORMAT);
                statement.execute(Schema.definition("UNLOGGED TABLE", "BYTEA", ""));
                statement.execute("CREATE TABLE " + FORMAT + " AS SELECT " + Schema.VERSION + " AS version");
            }
            statement.execute("COMMIT");
        } catch (SQLException | RuntimeException e) {
            PostgresDatabase.rollBack(statement.getConnection(), e);
            throw e;
        }
    }

    private static boolean areComplete(Statement statement, String store, Deadline deadline) throws SQLException {
        List<String> present = Row.allOf(statement.executeQuery("SELECT tablename FROM pg_tables"
                        + " WHERE schemaname = current_schema() AND starts_with(tablename, 'larder_')"))
                .stream()
                .map(row -> row.text(0))
                .toList();
        if (present.contains(FORMAT)) {
            Row format = PostgresDatabase.read(statement.getConnection(), VERSION, deadline)
                    .get(0);
            Schema.checkVersion(store, format.number(0));
            return present.containsAll(Schema.TABLES);
        }
        for (String table : Schema.TABLES) {
            if (present.contains(table)) {
                throw new CacheException(store + " has a table " + table + " but no " + FORMAT + ", so it may not be"
                        + " Larder's. It was left as it is: drop it, or choose another schema with currentSchema");
            }
        }
        return false;
    }

    private static void checkAccess(Statement statement, String store) throws SQLException {
        List<Row> denied = Row.allOf(statement.executeQuery("SELECT t, p FROM unnest(ARRAY['"
                + String.join("', '", Schema.TABLES) + "']) AS t, unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE'])"
                + " AS p WHERE NOT has_table_privilege(t, p)"));
        if (!denied.isEmpty()) {
            throw new CacheException(store + " lacks " + denied.get(0).text(1) + " on "
                    + denied.get(0).text(0)
                    + ". Grant the user SELECT, INSERT, UPDATE and DELETE on the larder_ tables");
        }
    }
}
