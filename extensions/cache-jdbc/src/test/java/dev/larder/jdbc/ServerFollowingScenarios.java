package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheException;
import dev.larder.servers.FaultyProxy;
import dev.larder.spi.StoreFactory;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** What holds for database invalidations with a server, which has triggers, users and a network. */
abstract class ServerFollowingScenarios extends FollowingScenarios {
    abstract int port();

    abstract StoreFactory sharedStore();

    abstract String quoted(String identifier);

    /** Creates a user who may log in with the usual password and do nothing else, and returns the name for a GRANT. */
    abstract String createUser(String name);

    /** Returns a table and a condition, which have a row while a statement waits for a row's lock. */
    abstract String waitingForLocks();

    /** Returns the number of rows for two inserts, one of them without a key, an update, a change of key and a deletion. */
    int rowsOfOneSetOfTriggers() {
        return 5;
    }

    List<String> triggerSql(String table, String column, String prefix) throws SQLException {
        try (Connection connection = DriverManager.getConnection(uri)) {
            return DatabaseInvalidations.triggerSql(connection, "shop", table, column, prefix);
        }
    }

    @Test
    void triggersCoverInsertUpdateAndDelete() throws SQLException {
        String name = "Odd \"t`able'; $larder$ --";
        String table = quoted(name);
        String key = quoted("order");
        String prefix = "it's \\ é?:";
        sql("CREATE TABLE " + table + " (" + key + " VARCHAR(10), price INT)");
        sql("INSERT INTO " + table + " VALUES ('changed', 1), ('moved', 1), ('deleted', 1), ('kept', 1)");
        Shop shop = new Shop().follow();
        List<String> tags = List.of("added", "changed", "moved", "MOVED", "deleted").stream()
                .map(prefix::concat)
                .toList();
        shop.load(tags.toArray(String[]::new)).load(prefix + "kept");

        triggerSql(name, "order", prefix).forEach(this::sql);
        triggerSql(name, "ORDER", prefix).forEach(this::sql);
        sql("INSERT INTO " + table + " VALUES ('added', 1), (NULL, 1)");
        sql("UPDATE " + table + " SET price = 2 WHERE " + key + " = 'changed'");
        sql("UPDATE " + table + " SET " + key + " = 'MOVED' WHERE " + key + " = 'moved'");
        sql("DELETE FROM " + table + " WHERE " + key + " = 'deleted'");

        shop.assertGone(tags, prefix + "kept");
        assertThat(shop.following.applied()).isEqualTo(rowsOfOneSetOfTriggers());
    }

    @Test
    void aTriggerSpellsAUuidAsJavaDoes() throws SQLException {
        UUID id = UUID.randomUUID();
        sql("CREATE TABLE product (id UUID PRIMARY KEY, price INT)");
        sql("INSERT INTO product VALUES ('" + id + "', 1)");
        Shop shop = new Shop().follow().load("product:" + id, "other");
        triggerSql("product", "id", "product:").forEach(this::sql);

        sql("UPDATE product SET price = 2");

        shop.assertGone(List.of("product:" + id), "other");
    }

    @Test
    void aTriggerMakesNoWriterWaitForAnother() throws SQLException {
        sql("CREATE TABLE product (id INT PRIMARY KEY, price INT)");
        sql("INSERT INTO product VALUES (1, 0), (2, 0), (3, 0)");
        Shop shop = new Shop().follow().load("1", "2", "3", "4");
        triggerSql("product", "id", "").forEach(this::sql);
        Connection first = transaction();
        try (Statement statement = first.createStatement()) {
            statement.execute("UPDATE product SET price = 1 WHERE id = 2");
            // In MariaDB it has run the trigger for row 1 when it comes to wait for row 2.
            CompletableFuture<Void> second = CompletableFuture.runAsync(
                    () -> sql("UPDATE product SET price = 2 WHERE id <= 2"), task -> new Thread(task).start());
            eventually(() -> assertThat(count(waitingForLocks())).isPositive());

            statement.execute("UPDATE product SET price = 1 WHERE id = 3");
            first.commit();
            second.join();
        }

        shop.assertGone(List.of("1", "2", "3"), "4");
    }

    @Test
    void aKilledWriterLeavesNoStaleEntry() throws IOException {
        sql("CREATE TABLE price AS SELECT 0 AS cents");
        StoreFactory store = sharedStore();
        List<Shop> nodes = List.of(new Shop().follow(), new Shop(store).follow(), new Shop(store).follow());
        Function<Shop, String> price =
                node -> node.cache.get("price", key -> "" + Postgres.number(uri, "SELECT cents FROM price"));
        assertThat(nodes).map(price).containsOnly("0");

        KilledWriters.commitAndDie(uri, -1, "forgetful");
        nodes.forEach(Shop::settle);
        assertThat(nodes).map(price).as("without a row").containsOnly("0");

        int kills = Integer.getInteger("larder.kills", 2);
        for (int cents = 1; cents <= kills; cents++) {
            KilledWriters.commitAndDie(uri, cents, cents % 4 == 1 ? "following" : "plain");
            nodes.forEach(Shop::settle);
            assertThat(nodes).map(price).containsOnly("" + cents);
        }
        awaitNoRows();
        System.out.println(kills + " writers killed, and no stale entry left");
    }

    @Test
    void refusesATriggerThatCouldNotWork() {
        sql("CREATE TABLE product (id INT)");

        assertThatIllegalArgumentException()
                .isThrownBy(() -> triggerSql("produc_", "id", ""))
                .withMessageContaining("no table");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> triggerSql("product", "key", ""))
                .withMessageContaining("[id]");
    }

    @Test
    void namesTheCureForMissingRightsAndWorksAfterIt() throws SQLException {
        String name = "user" + Integer.toHexString(uri.hashCode());
        String grantee = createUser(name);
        String limited = uri.replace("user=test", "user=" + name);

        assertThatThrownBy(() -> new Shop().follow(source(limited)))
                .isInstanceOf(CacheException.class)
                .hasMessageContainingAll("tablesSql", "GRANT SELECT, INSERT, UPDATE, DELETE ON larder_invalidations");
        DatabaseInvalidations.tablesSql(transaction()).forEach(this::sql);
        assertThatThrownBy(() -> new Shop().follow(source(limited))).hasMessageContaining("GRANT");
        sql("GRANT SELECT, INSERT, UPDATE, DELETE ON larder_invalidations TO " + grantee);
        sql("GRANT SELECT, INSERT, UPDATE, DELETE ON larder_invalidation_log TO " + grantee);

        Shop shop = new Shop().follow(source(limited)).load("a");
        Postgres.execute(limited, "INSERT INTO larder_invalidations (namespace, tag) VALUES ('shop', 'a')");
        shop.assertGone(List.of("a"));
    }

    @Test
    void refusesAWrongPasswordWithoutQuotingIt() {
        assertThatThrownBy(() -> new Shop().follow(source(uri.replace("open-sesame", "hunter2"))))
                .isInstanceOf(CacheException.class)
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }

    @Test
    void anotherNodeTakesOverFromALeaderThatIsCutOffWhichThenCatchesUp() {
        FaultyProxy proxy = closing(FaultyProxy.to(port()));
        Shop leader = new Shop().follow(source(uri.replace(":" + port() + "/", ":" + proxy.port() + "/")));
        commit("lead");
        leader.settle().load("a", "b");
        Shop other = new Shop().follow().load("a", "b");

        proxy.cut();
        commit("a");
        other.assertGone(List.of("a"), "b");
        awaitNoRows();
        eventually(() -> assertThat(leader.following.problem()).get().asString().contains("Cannot follow"));
        assertThat(leader.following.lag()).isGreaterThan(other.following.lag());

        proxy.heal();
        leader.assertGone(List.of("a"), "b");
        eventually(() -> assertThat(leader.following.problem()).isEmpty());
    }
}
