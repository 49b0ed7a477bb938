package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.Cache;
import dev.larder.spi.StoreFactory;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;

@ExtendWith(NeedsPostgres.class)
class PostgresFollowingTest extends ServerFollowingScenarios {
    @Override
    String newDatabase() {
        return Postgres.newSchema();
    }

    @Override
    StoreFactory sharedStore() {
        return Postgres.store(uri);
    }

    @Override
    int port() {
        return Postgres.shared().port();
    }

    @Override
    String quoted(String identifier) {
        return '"' + identifier.replace("\"", "\"\"") + '"';
    }

    @Override
    String waitingForLocks() {
        return "pg_locks WHERE NOT granted";
    }

    @Override
    String createUser(String name) {
        sql("CREATE USER " + name + " PASSWORD '" + Postgres.PASSWORD + "'");
        sql("GRANT USAGE ON SCHEMA " + Postgres.schemaOf(uri) + " TO " + name);
        return name;
    }

    /** The server's encoding is LATIN1. */
    @Override
    String beyondAscii() {
        return "ÿ";
    }

    @Test
    void aPlainInsertReachesEveryNodeWithoutAPoll() {
        List<Shop> nodes = List.of(new Shop(), new Shop());
        for (Shop node : nodes) {
            node.following = new DatabaseInvalidations(node.manager, source(uri), Duration.ofDays(1));
        }

        for (String key : List.of("while nobody leads", "while one does")) {
            nodes.forEach(node -> node.load(key));
            commit(key);
            nodes.forEach(node -> eventually(() -> assertThat(node.get(key)).isEqualTo("new")));
        }
    }

    @Test
    void notificationsThatNeverPauseHoldUpNoRow() throws InterruptedException {
        CountDownLatch stuck = new CountDownLatch(1);
        DataSource real = source(uri);
        Shop shop = new Shop()
                .follow(proxy(DataSource.class, (self, method, arguments) -> flooded(real.getConnection(), stuck)))
                .load("a", "b");
        stuck.await();

        commit("a");

        shop.assertGone(List.of("a"), "b");
    }

    /** Acts as the driver does in a flood: outside a transaction, its wait for notifications lasts until it is closed. */
    private static Connection flooded(Connection connection, CountDownLatch stuck) throws SQLException {
        BaseConnection driver = connection.unwrap(BaseConnection.class);
        return proxy(BaseConnection.class, (self, method, arguments) -> {
            if (method.getName().equals("unwrap")) {
                return self;
            } else if (method.getName().equals("getNotifications")
                    && driver.getTransactionState() == TransactionState.IDLE) {
                stuck.countDown();
                await().forever().until(driver::isClosed);
            }
            try {
                return method.invoke(driver, arguments);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        });
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    @Test
    void pollsFindARowThatNobodyAnnounced() {
        Shop shop = new Shop().follow().load("a", "b");
        sql("DROP TRIGGER larder_notify ON larder_invalidations");

        commit("a");

        shop.assertGone(List.of("a"), "b");
    }

    @Test
    void aTriggerServesAScriptWithAnotherSearchPathAndSeesATruncation() throws SQLException {
        String table = Postgres.schemaOf(uri) + ".product";
        sql("CREATE TABLE product (id BIGINT)");
        triggerSql(table, "id", "product:").forEach(this::sql);
        Shop shop = new Shop().follow().load("product:1", "product:2");

        Postgres.execute(Postgres.shared().uri(), "INSERT INTO " + table + " VALUES (1)");
        shop.assertGone(List.of("product:1"), "product:2");

        sql("TRUNCATE product");
        shop.assertGone(List.of("product:2"));
    }

    @Test
    void aTriggerFindsTheRowsFurtherAlongTheSearchPathAsTheFollowersDo() throws SQLException {
        new Shop().follow().close();
        String both = Postgres.newSchema() + "," + Postgres.schemaOf(uri);
        Shop shop = new Shop().follow(source(both)).load("1", "2");
        Postgres.execute(both, "CREATE TABLE product (id BIGINT)");
        try (Connection connection = DriverManager.getConnection(both)) {
            DatabaseInvalidations.triggerSql(connection, "shop", "product", "id", "")
                    .forEach(statement -> Postgres.execute(both, statement));
        }

        Postgres.execute(both, "INSERT INTO product VALUES (1)");

        shop.assertGone(List.of("1"), "2");
    }

    @Test
    void clearsThePostgresStoreOfAKeyThatTheDatabaseCouldNotSpell() throws SQLException {
        Shop shop = new Shop(Postgres.store(uri)).follow().load("棚", "b");
        Cache<String, String> elsewhere = new Shop(Postgres.store(uri)).cache;
        Connection writer = transaction();

        shop.following.invalidate(writer, "items", "棚");
        writer.commit();

        shop.settle();
        assertThat(elsewhere.get("棚", key -> "new")).isEqualTo("new");
        assertThat(elsewhere.get("b", key -> "new")).isEqualTo("old");
    }
}
