package dev.larder.sql;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One row of a result, with columns counted from 0. Immutable. A column of another type, as a damaged file can give,
 * reads as zero or empty: that makes its entry a miss, where an exception would make it an outage on every read.
 */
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

    /** Tells whether the column is other than NULL. */
    public boolean has(int column) {
        return columns[column] != null;
    }

    /** Returns an integer column. */
    public long number(int column) {
        return columns[column] instanceof Number number ? number.longValue() : 0;
    }

    /** Returns a binary column, without copying it. */
    public byte[] bytes(int column) {
        return columns[column] instanceof byte[] bytes ? bytes : new byte[0];
    }

    /** Returns a text column. */
    public String text(int column) {
        return columns[column] instanceof String text ? text : "";
    }
}
