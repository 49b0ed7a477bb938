package dev.larder.jdbc.follow;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;

/**
 * Writes the triggers by which each change of a table's row invalidates the tag of its key.
 *
 * <p>In MariaDB and MySQL the triggers write two rows for each update, and a tag that ends in {@code null} for a key
 * that is null.
 */
public final class Triggers {
    private static final Set<Integer> BINARY = Set.of(Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB);
    private static final int READABLE_NAME = 30;

    /** A column by the names that the catalog has. MySQL's databases count as schemas. */
    private record Column(String schema, String table, String name, int type) {}

    private final Dialect dialect;
    private final String schema;
    private final String table;
    private final String key;
    private final String insert;
    private final String namespace;
    private final String prefix;
    private final String name;

    private Triggers(Dialect dialect, Column column, String rowsSchema, String namespace, String prefix) {
        this.dialect = dialect;
        this.schema = dialect.identifier(column.schema()) + ".";
        this.table = schema + dialect.identifier(column.table());
        this.key = dialect.identifier(column.name());
        // With its schema, since a script may have another search path.
        this.insert = "INSERT INTO " + dialect.identifier(rowsSchema) + "." + Dialect.ROWS + " (namespace, tag) ";
        this.namespace = dialect.literal(namespace);
        this.prefix = dialect.literal(prefix);
        // The same arguments give the same name, so that running the statements again replaces the triggers.
        String identity = String.join("\0", column.table(), column.name(), namespace, prefix);
        String readable = column.table().replaceAll("\\W", "_");
        this.name = "larder_" + readable.substring(0, Math.min(READABLE_NAME, readable.length())) + "_"
                + UUID.nameUUIDFromBytes(identity.getBytes(UTF_8)).toString().substring(0, 8);
    }

    /** Returns the statements, for the connection's database. */
    public static List<String> sql(
            Connection connection, String namespace, String table, String keyColumn, String tagPrefix)
            throws SQLException {
        Dialect dialect = Dialect.of(connection);
        if (dialect == Dialect.H2) {
            throw new UnsupportedOperationException(
                    "H2 has no triggers in SQL. Call DatabaseInvalidations.insert where the table is written.");
        }
        String current = dialect == Dialect.MYSQL ? connection.getCatalog() : connection.getSchema();
        if (current == null) {
            throw new IllegalArgumentException("The connection has no current schema. Give it the one of "
                    + Dialect.ROWS + ", as the followers' connections have.");
        }
        Column column = keyColumn(connection, dialect, current, table, keyColumn);
        return dialect == Dialect.MYSQL
                ? new Triggers(dialect, column, current, namespace, tagPrefix).forMySql()
                : new Triggers(dialect, column, schemaOfRows(connection).orElse(current), namespace, tagPrefix)
                        .forPostgres();
    }

    /** Followers take the table from wherever PostgreSQL's search path has it. */
    private static Optional<String> schemaOfRows(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet found = statement.executeQuery("SELECT nspname FROM pg_namespace n JOIN pg_class c"
                        + " ON relnamespace = n.oid WHERE c.oid = to_regclass('" + Dialect.ROWS + "')")) {
            return found.next() ? Optional.of(found.getString(1)) : Optional.empty();
        }
    }

    private List<String> forPostgres() {
        String function = schema + dialect.identifier(name) + "()";
        String body = """

                BEGIN
                    IF TG_OP = 'TRUNCATE' THEN
                        %1$sVALUES (%2$s, NULL);
                    ELSE
                        %1$sSELECT DISTINCT %2$s, %3$s || k COLLATE "C"
                        FROM (VALUES (CAST(OLD.%4$s AS TEXT)), (CAST(NEW.%4$s AS TEXT))) AS changed (k) WHERE k IS NOT NULL;
                    END IF;
                    RETURN NULL;
                END
                """.formatted(insert, namespace, prefix, key);
        String quote = "$larder$";
        while (body.contains(quote)) {
            quote = quote.replace("r$", "rr$");
        }
        List<String> statements = new ArrayList<>();
        statements.add("CREATE OR REPLACE FUNCTION " + function + " RETURNS trigger LANGUAGE plpgsql AS " + quote + body
                + quote);
        String call = " EXECUTE FUNCTION " + function;
        replace(statements, "rows", "INSERT OR UPDATE OR DELETE", "FOR EACH ROW" + call);
        replace(statements, "truncate", "TRUNCATE", "FOR EACH STATEMENT" + call);
        return List.copyOf(statements);
    }

    /**
     * Each body is one statement, so a script needs no other delimiter. It has no condition, because an INSERT with a SELECT
     * locks the table's counter until the writer's statement ends, and so makes writers wait for each other or deadlock.
     */
    private List<String> forMySql() {
        String each = "FOR EACH ROW " + insert + "VALUES ";
        List<String> statements = new ArrayList<>();
        replace(statements, "insert", "INSERT", each + rowOf("NEW"));
        replace(statements, "update", "UPDATE", each + rowOf("OLD") + ", " + rowOf("NEW"));
        replace(statements, "delete", "DELETE", each + rowOf("OLD"));
        return List.copyOf(statements);
    }

    /** A null key must not make a null tag, which would clear the namespace. */
    private String rowOf(String version) {
        return "(%s, CONCAT(%s, COALESCE(CONVERT(%s.%s USING utf8mb4) COLLATE utf8mb4_bin, 'null')))"
                .formatted(namespace, prefix, version, key);
    }

    private void replace(List<String> statements, String suffix, String events, String action) {
        boolean inSchema = dialect == Dialect.MYSQL;
        String trigger = (inSchema ? schema : "") + dialect.identifier(name + "_" + suffix);
        statements.add("DROP TRIGGER IF EXISTS " + trigger + (inSchema ? "" : " ON " + table));
        statements.add("CREATE TRIGGER " + trigger + " AFTER " + events + " ON " + table + " " + action);
    }

    /** A trigger on a wrong column would be accepted by PostgreSQL, and then fail each write to the table. */
    private static Column keyColumn(Connection connection, Dialect dialect, String current, String table, String key)
            throws SQLException {
        List<Column> columns = columns(connection, dialect, current, table);
        int dot = table.indexOf('.');
        if (columns.isEmpty() && dot > 0) {
            columns = columns(connection, dialect, table.substring(0, dot), table.substring(dot + 1));
        }
        if (columns.isEmpty()) {
            throw new IllegalArgumentException("There is no table \"" + table + "\" in " + current
                    + ". Give its name without quotes, or as schema.table.");
        }
        List<String> names = columns.stream().map(Column::name).toList();
        Column column = named(columns, Column::name, key).stream()
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "The table \"" + table + "\" has no column \"" + key + "\". Choose one of " + names + "."));
        if (BINARY.contains(column.type())) {
            throw new IllegalArgumentException("The column \"" + key + "\" is binary, and a tag is text."
                    + " Add a generated column with the key's text, and name that.");
        }
        return column;
    }

    private static List<Column> columns(Connection connection, Dialect dialect, String schema, String table)
            throws SQLException {
        DatabaseMetaData catalog = connection.getMetaData();
        boolean mySql = dialect == Dialect.MYSQL;
        List<Column> columns = new ArrayList<>();
        try (ResultSet rows = catalog.getColumns(mySql ? schema : null, mySql ? null : schema, "%", "%")) {
            while (rows.next()) {
                columns.add(new Column(
                        Optional.ofNullable(rows.getString(mySql ? "TABLE_CAT" : "TABLE_SCHEM"))
                                .orElse(schema),
                        rows.getString("TABLE_NAME"),
                        rows.getString("COLUMN_NAME"),
                        rows.getInt("DATA_TYPE")));
            }
        }
        return named(named(columns, Column::schema, schema), Column::table, table);
    }

    /** Prefers the exact name to one that differs in case. */
    private static List<Column> named(List<Column> columns, Function<Column, String> nameOf, String name) {
        List<Column> exact =
                columns.stream().filter(each -> nameOf.apply(each).equals(name)).toList();
        return !exact.isEmpty()
                ? exact
                : columns.stream()
                        .filter(each -> nameOf.apply(each).equalsIgnoreCase(name))
                        .toList();
    }
}
