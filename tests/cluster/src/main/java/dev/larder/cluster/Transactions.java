package dev.larder.cluster;

import dev.larder.cluster.History.Commit;
import dev.larder.jdbc.DatabaseInvalidations;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * The transactions of one thread, which change the source and tell no cache, but only insert a row. Each stays open for a
 * while, so that the rows of several threads commit out of order.
 */
record Transactions(History history, Source source, DatabaseInvalidations rows, int round, SplittableRandom random) {
    void runUntil(BooleanSupplier over, DataSource database) {
        try (Connection connection = database.getConnection()) {
            connection.setAutoCommit(false);
            while (!over.getAsBoolean()) {
                transact(connection);
                Time.sleep(Time.millis(random.nextInt(40)));
            }
        } catch (SQLException e) {
            throw new IllegalStateException("A transaction failed", e);
        }
    }

    private void transact(Connection connection) throws SQLException {
        Key key = new Key(Shelf.PRICES, round, random.nextInt(Key.GROUPS), random.nextInt(Key.ITEMS));
        int dice = random.nextInt(100);
        if (dice < 10) {
            // If this took effect, loads of that cache would overlap with no cause on record.
            rows.invalidateAll(connection, Shelf.CALM.name());
            linger();
            connection.rollback();
        } else if (dice < 12) {
            rows.invalidateAll(connection, key.shelf().name());
            commit(connection, "the cache " + key.shelf(), each -> each.shelf() == key.shelf(), null);
        } else if (dice < 55 && key.isTagged()) {
            String tag = source.tagOf(key);
            rows.invalidateTag(connection, tag);
            commit(connection, "the tag " + tag, Key::isTagged, tag);
        } else {
            rows.invalidate(connection, key.shelf().name(), key.cacheKey());
            commit(connection, key.toString(), key::equals, null);
        }
    }

    private void commit(Connection connection, String what, Predicate<Key> keys, @Nullable String tag)
            throws SQLException {
        linger();
        long start = source.change(keys, tag);
        connection.commit();
        history.commits.add(new Commit("the row for " + what, keys, tag, start, Time.now()));
    }

    private void linger() {
        Time.sleep(Time.millis(random.nextInt(random.nextInt(5) == 0 ? 300 : 30)));
    }
}
