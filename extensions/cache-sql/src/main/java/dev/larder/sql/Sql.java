package dev.larder.sql;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A statement, in the SQL that SQLite and PostgreSQL have in common, with its arguments. Immutable.
 *
 * <p>Each {@code ?} takes a string, a number, bytes, {@link #NOW}, or a {@link Table}.
 */
public final class Sql {

    /** Stands for the store's time in milliseconds since 1970, which is the same throughout a script. */
    static final Object NOW = new Object();

    /** Stands for a list of rows, at least one. Both products name its columns column1, column2 and so on. */
    record Table(List<List<Object>> rows) {

        static <T> Table of(Collection<T> items, Function<T, List<Object>> row) {
            return new Table(items.stream().map(row).toList());
        }
    }

    private final String template;
    private final List<Object> arguments;

    /** Creates a statement with one argument for each {@code ?}. */
    public Sql(String template, Object... arguments) {
        this.template = template;
        this.arguments = List.of(arguments);
    }

    /**
     * Returns the text to prepare, and adds the values to bind to the list.
     *
     * @param clock an expression for the database's own time, or null to bind the time as a parameter
     */
    public String render(@Nullable String clock, List<Object> parameters) {
        StringBuilder text = new StringBuilder();
        int from = 0;
        for (Object argument : arguments) {
            int mark = template.indexOf('?', from);
            text.append(template, from, mark);
            from = mark + 1;
            if (argument instanceof Table table) {
                StringJoiner rows = new StringJoiner("), (", "(VALUES (", "))");
                for (List<Object> row : table.rows()) {
                    rows.add("?" + ", ?".repeat(row.size() - 1));
                    parameters.addAll(row);
                }
                text.append(rows);
            } else if (argument == NOW && clock != null) {
                text.append(clock);
            } else {
                text.append('?');
                parameters.add(argument);
            }
        }
        return text.append(template, from, template.length()).toString();
    }

    /** Binds what {@link #render} gave; {@code now} is used where it was given no clock. */
    public static void bind(PreparedStatement statement, List<Object> parameters, long now) throws SQLException {
        int index = 1;
        for (Object parameter : parameters) {
            statement.setObject(index++, parameter == NOW ? now : parameter);
        }
    }
}
