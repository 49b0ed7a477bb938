package dev.larder.sql;

import static dev.larder.sql.Sql.NOW;

import dev.larder.spi.Leases;
import dev.larder.spi.Leases.Write;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The writes of one transaction. It ends the leases that may not commit, then stores the values of those left. */
final class Commit {
    private static final int MAX_BYTES = 1 << 20;
    // A statement takes at most 65,535 parameters in PostgreSQL.
    private static final int MAX_TAGS = 4_000;

    // Rows of "writes" and "tags" start with an id and a token. CROSS JOIN makes SQLite start from those rows.
    private static final String HELD = "CROSS JOIN larder_leases l WHERE l.id = w.column1 AND l.token = w.column2";
    private static final String HELD_IDS = "(SELECT l.id FROM ? AS w " + HELD + ")";

    private static final String VOID_FENCED = "DELETE FROM larder_leases WHERE id IN (SELECT l.id FROM ? AS w " + HELD
            + " AND (l.last_fence + 1 < (SELECT MIN(seq) FROM larder_fences) OR EXISTS (SELECT 1 FROM larder_fences f"
            + " WHERE f.tag = w.column3 AND f.seq > l.last_fence AND f.prefix = substr(l.id, 1, length(f.prefix)))))";
    private static final String REMOVE_VALUES = "DELETE FROM larder_entries WHERE id IN " + HELD_IDS;
    private static final String ADD_VALUES = "INSERT INTO larder_entries (id, expires_at, tail, value)"
            + " SELECT l.id, ? + w.column3, l.tail, w.column4 FROM ? AS w " + HELD;
    private static final String ADD_TAGS =
            "INSERT INTO larder_tags (tag, id) SELECT w.column3, l.id FROM ? AS w " + HELD + " ON CONFLICT DO NOTHING";
    private static final String END_LEASES =
            "DELETE FROM larder_leases WHERE id IN " + HELD_IDS + " RETURNING id, tail";

    private final Map<String, Write> writes = new LinkedHashMap<>();
    private long bytes;
    private int tags;

    private Commit() {}

    /** Does what {@link Leases#commit} says, in as many transactions as keep each one small. */
    static List<Boolean> all(List<Write> writes, Database database, Deadline deadline) throws SQLException {
        List<Boolean> stored = new ArrayList<>();
        while (stored.size() < writes.size()) {
            Commit commit = new Commit();
            int next = stored.size();
            while (next < writes.size() && commit.add(writes.get(next))) {
                next++;
            }
            Set<String> accepted = new HashSet<>();
            for (Row row : database.write(commit.script(database.limits().maxValueBytes()), deadline)) {
                accepted.add(Ids.key(row.bytes(0), row.bytes(1)));
            }
            commit.writes.keySet().forEach(key -> stored.add(accepted.contains(key)));
        }
        return stored;
    }

    private boolean add(Write write) {
        bytes += write.bytes().length;
        tags += write.tags().size();
        boolean fits = writes.isEmpty() || (bytes <= MAX_BYTES && tags <= MAX_TAGS);
        return fits && writes.putIfAbsent(write.key(), write) == null;
    }

    private Script script(long maxValueBytes) {
        Collection<Write> all = writes.values();
        List<Write> kept =
                all.stream().filter(w -> w.bytes().length <= maxValueBytes).toList();
        Sql.Table leases = Sql.Table.of(all, w -> List.of(Ids.of(w.key()), w.token()));
        Sql.Table values = Sql.Table.of(
                kept, w -> List.of(Ids.of(w.key()), w.token(), w.ttl().toMillis(), w.bytes()));

        List<Sql> statements = new ArrayList<>();
        statements.add(SqlLeases.voidExpiredLeases(Ids.table(writes.keySet())));
        addUnlessEmpty(statements, VOID_FENCED, tagsOf(all));
        statements.add(new Sql(REMOVE_VALUES, leases));
        if (!kept.isEmpty()) {
            statements.add(new Sql(ADD_VALUES, NOW, values));
        }
        addUnlessEmpty(statements, ADD_TAGS, tagsOf(kept));
        statements.add(new Sql(END_LEASES, leases));
        return Script.onKeys(writes.keySet(), statements);
    }

    private static void addUnlessEmpty(List<Sql> statements, String template, Sql.Table table) {
        if (!table.rows().isEmpty()) {
            statements.add(new Sql(template, table));
        }
    }

    private static Sql.Table tagsOf(Collection<Write> writes) {
        List<List<Object>> rows = new ArrayList<>();
        for (Write write : writes) {
            byte[] id = Ids.of(write.key());
            write.tags().forEach(tag -> rows.add(List.of(id, write.token(), Ids.ofTag(tag))));
        }
        return new Sql.Table(rows);
    }
}
