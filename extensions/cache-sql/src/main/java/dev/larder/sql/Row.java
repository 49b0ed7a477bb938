package dev.larder.sql;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One row of a result, with columns counted from 0. Immutable. */
public final class Row {
    private final @Nullable Object[] columns;

    private Row(ResultSet result, int width) throws SQLException {
        columns = new @Nullable Object[width];
        for (int i = 0; i < width; i++) {
            columns[i] = result.getObject(i + 1);
        }
    }

    /** Reads the whole result, and closes it. */
    public static List<Row> allOf(ResultSet result) throws SQLException {
        try (result) {
            List<Row> rows = new ArrayList<>();
            while (result.next()) {
                rows.add(new Row(result, result.getMetaData().getColumnCount()));
            }
            return rows;
        }
    }

    /** Tells whether the column has a value, as the other methods require. */
    public boolean has(int column) {
        return columns[column] != null;
    }

    /** Returns an integer column. */
    public long number(int column) {
        return ((Number) Objects.requireNonNull(columns[column])).longValue();
    }

    /** Returns a binary column, without copying it. */
    public byte[] bytes(int column) {
        return (byte[]) Objects.requireNonNull(columns[column]);
    }

    /** Returns a text column. */
    public String text(int column) {
        return (String) Objects.requireNonNull(columns[column]);
    }
}
