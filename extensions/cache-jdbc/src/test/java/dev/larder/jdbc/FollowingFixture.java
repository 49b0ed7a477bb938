package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.spi.StoreFactory;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;

/** An empty database for each test, and nodes that follow it. */
abstract class FollowingFixture {
    static final String ROWS = "larder_invalidations";

    final String uri = newDatabase();
    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    /** Returns the URI of a database or schema that has no tables. */
    abstract String newDatabase();

    @AfterEach
    void closeAll() throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
    }

    synchronized <T extends AutoCloseable> T closing(T resource) {
        open.push(resource);
        return resource;
    }

    static DataSource source(String uri) {
        return Postgres.dataSource(() -> DriverManager.getConnection(uri));
    }

    Connection transaction() throws SQLException {
        Connection connection = closing(DriverManager.getConnection(uri));
        connection.setAutoCommit(false);
        return connection;
    }

    void sql(String statement) {
        Postgres.execute(uri, statement);
    }

    void commit(String tag) {
        sql("INSERT INTO larder_invalidations (namespace, tag) VALUES ('shop', '" + tag + "')");
    }

    long count(String table) {
        return Postgres.number(uri, "SELECT count(*) FROM " + table);
    }

    void awaitNoRows() {
        eventually(() -> assertThat(count(ROWS)).isZero());
    }

    /** A manager with one cache, in which each key is its own tag. */
    final class Shop implements AutoCloseable {
        final CacheManager manager;
        final Cache<String, String> cache;
        DatabaseInvalidations following;

        Shop(StoreFactory... store) {
            this("shop", store);
        }

        Shop(String namespace, StoreFactory... store) {
            Larder.Builder builder = Larder.builder().namespace(namespace).storeTimeout(Duration.ofSeconds(5));
            manager = (store.length == 0 ? builder : builder.store(store)).build();
            cache = manager.cache("items", String.class, String.class)
                    .tags((key, value) -> Set.of(key))
                    .build();
            closing(this);
        }

        Shop follow() {
            return follow(source(uri));
        }

        Shop follow(DataSource dataSource) {
            following = DatabaseInvalidations.follow(manager, dataSource);
            return this;
        }

        Shop load(String... keys) {
            List.of(keys).forEach(key -> cache.get(key, same -> "old"));
            return this;
        }

        String get(String key) {
            return cache.get(key, same -> "new");
        }

        /** Waits until the node says that it has applied all that has been committed. */
        Shop settle() {
            long now = System.nanoTime();
            eventually(() -> {
                long since = System.nanoTime() - now;
                assertThat(following.lag().toNanos())
                        .as(() -> following.problem().toString())
                        .isLessThan(since);
            });
            return this;
        }

        /** Checks which of these keys have been invalidated, once the node has settled. */
        void assertGone(List<String> gone, String... kept) {
            settle();
            assertThat(gone).allSatisfy(key -> assertThat(get(key)).isEqualTo("new"));
            assertThat(kept).allSatisfy(key -> assertThat(get(key)).isEqualTo("old"));
        }

        @Override
        public void close() {
            if (following != null) {
                following.close();
            }
            manager.close();
        }
    }
}
