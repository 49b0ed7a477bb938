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
import java.util.function.Predicate;

/** The writes of one transaction. It ends the leases that may not commit, then stores the values of those left. */
final class Commit {
    private static final int MAX_BYTES = 1 << 20;
    // A statement takes at most 65,535 parameters in PostgreSQL.
    private static final int MAX_TAGS = 4_000;

    // The rows of each table of arguments start with an id and a token.
    private static final String LEASE = " FROM larder_leases l WHERE l.id = w.column1)";
    private static final String HELD = " FROM ? AS w WHERE w.column2 = (SELECT l.token" + LEASE;
    private static final String HELD_IDS = "(SELECT w.column1" + HELD + ")";

    private static final String FENCED_IDS = "(SELECT w.column1 FROM ? AS w WHERE (SELECT l.token = w.column2"
            + " AND (l.last_fence + 1 < (SELECT seq FROM larder_fences WHERE seq > l.last_fence ORDER BY seq LIMIT 1)"
            + " OR EXISTS (SELECT 1 FROM larder_fences f WHERE f.tag = w.column3 AND f.seq > l.last_fence"
            + " AND f.prefix = substr(l.id, 1, length(f.prefix))))" + LEASE + ")";
    private static final String ADD_VALUES = "INSERT INTO larder_entries (id, expires_at, tail, value)"
            + " SELECT w.column1, ? + w.column3, w.column4, w.column5" + HELD;
    private static final String ADD_TAGS =
            "INSERT INTO larder_tags (tag, id) SELECT w.column3, w.column1" + HELD + " ON CONFLICT DO NOTHING";
    private static final String END_LEASES = "DELETE FROM larder_leases WHERE id ? RETURNING id, tail";

    private final Map<String, Write> writes = new LinkedHashMap<>();
    private long bytes;
    private int tags;

    private Commit() {}

    /** Does what {@link Leases#commit} says, in as many transactions as keep each one small. A value that is not kept is dropped. */
    static List<Boolean> all(List<Write> writes, Predicate<Write> isKept, Database database, Deadline deadline)
            throws SQLException {
        List<Boolean> stored = new ArrayList<>();
        while (stored.size() < writes.size()) {
            Commit commit = new Commit();
            int next = stored.size();
            while (next < writes.size() && commit.add(writes.get(next))) {
                next++;
            }
            Set<String> accepted = new HashSet<>();
            for (Row row : database.write(commit.script(isKept), deadline)) {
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

    private Script script(Predicate<Write> isKept) {
        Collection<Write> all = writes.values();
        List<Write> kept = all.stream().filter(isKept).toList();
        Sql.In held = new Sql.In(new Sql(HELD_IDS, Sql.Table.of(all, w -> List.of(Ids.of(w.key()), w.token()))));
        Sql.Table values = Sql.Table.of(
                kept, w -> List.of(Ids.of(w.key()), w.token(), w.ttl().toMillis(), Ids.tail(w.key()), w.bytes()));
        Sql.Table allTags = tagsOf(all);
        Sql.Table keptTags = kept.size() == all.size() ? allTags : tagsOf(kept);

        List<Sql> statements = new ArrayList<>();
        statements.add(SqlLeases.voidExpiredLeases(Ids.in(writes.keySet())));
        if (!allTags.rows().isEmpty()) {
            statements.add(SqlLeases.voidLeases(new Sql.In(new Sql(FENCED_IDS, allTags))));
        }
        statements.add(SqlLeases.removeValues(held));
        if (!kept.isEmpty()) {
            statements.add(new Sql(ADD_VALUES, NOW, values));
        }
        if (!keptTags.rows().isEmpty()) {
            statements.add(new Sql(ADD_TAGS, keptTags));
        }
        statements.add(new Sql(END_LEASES, held));
        return Script.onKeys(writes.keySet(), statements).answeringOnce();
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
