package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.larder.CacheException;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.InMemoryStore;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What holds for database invalidations with every product. */
abstract class FollowingScenarios extends FollowingFixture {
    @Test
    void aRowCountsOnEveryNodeOnceItCommitsAndNeverIfItRollsBack() throws SQLException {
        List<Shop> nodes = List.of(new Shop().follow(), new Shop().follow(), new Shop().follow());
        nodes.forEach(node -> node.load("a", "b", "c"));
        Connection writer = transaction();

        DatabaseInvalidations.insert(writer, "shop", "b");
        writer.rollback();
        DatabaseInvalidations.insert(writer, "shop", "a");
        nodes.forEach(node -> node.assertGone(List.of(), "a", "b", "c"));
        writer.commit();

        nodes.forEach(node -> node.assertGone(List.of("a"), "b", "c"));
        awaitNoRows();
        assertThat(nodes).allSatisfy(node -> {
            assertThat(node.following.problem()).isEmpty();
            assertThat(node.following.applied()).isPositive();
        });
    }

    @Test
    void aRowThatCommitsLateIsNotMissedAndHoldsUpNoOther() throws SQLException {
        List<Shop> nodes = List.of(new Shop().follow(), new Shop().follow());
        nodes.forEach(node -> node.load("first", "early", "late", "kept"));
        Connection slow = transaction();
        Connection quick = transaction();

        DatabaseInvalidations.insert(quick, "shop", "first");
        DatabaseInvalidations.insert(slow, "shop", "late");
        nodes.get(0)
                .following
                .invalidateAll(
                        quick,
                        "items",
                        IntStream.range(0, 1_200).mapToObj(i -> "key" + i).toList());
        DatabaseInvalidations.insert(quick, "shop", "early");
        quick.commit();
        nodes.forEach(node -> node.assertGone(List.of("first", "early"), "late"));
        awaitNoRows();
        slow.commit();

        nodes.forEach(node -> node.assertGone(List.of("late"), "kept"));
    }

    @Test
    void rowsThatWaitedAreAppliedBeforeFollowReturns() {
        Shop shop = new Shop().follow().load("a", "b");
        shop.following.close();
        commit("a");

        shop.follow();

        assertThat(List.of(shop.get("a"), shop.get("b"))).containsExactly("new", "old");
        assertThat(count(ROWS)).isZero();
    }

    @Test
    void aRowStaysUntilTheStoreHasTakenItAndStillReachesEveryMemory() throws SQLException {
        InMemoryStore shared = new InMemoryStore();
        FaultyStore store = new FaultyStore(shared);
        List<Shop> nodes = List.of(new Shop(store).follow(), new Shop(store).follow());
        nodes.forEach(node -> node.load("a", "b"));

        store.fail();
        commit("before");
        DatabaseInvalidations.insert(transaction(), "shop", "b");
        commit("a");
        nodes.forEach(node -> node.assertGone(List.of("a")));
        assertThat(count(ROWS)).isEqualTo(2);
        assertThat(nodes.get(0).following.problem()).get().asString().contains("wait for the store");

        store.heal();
        awaitNoRows();
        Shop fresh = new Shop(shared);
        assertThat(List.of(fresh.get("a"), fresh.get("b"))).containsExactly("new", "old");
    }

    @Test
    void leavesTheRowsOfOtherNamespaces() {
        Shop shop = new Shop().follow().load("a");
        sql("INSERT INTO larder_invalidations (namespace, tag) VALUES ('Shop', 'a'), ('shop2', 'a')");

        shop.assertGone(List.of(), "a");
        assertThat(count(ROWS)).isEqualTo(2);

        new Shop("Shop").load("a").follow().assertGone(List.of("a"));
        assertThat(count(ROWS)).isEqualTo(1);
    }

    @Test
    void takesATagLetterForLetter() throws SQLException {
        List<String> tags = List.of("", "a ", "É", "it's \\ \"%_{x}\", !\n+", "!", "x".repeat(1024), beyondAscii());
        String[] near = {"a", "A ", "é", "E", "x".repeat(1023), "?"};
        List<Shop> nodes = List.of(new Shop().follow(), new Shop().follow());
        nodes.forEach(node -> node.load(near).load(tags.toArray(String[]::new)));
        Connection writer = transaction();

        commit("x".repeat(5_000));
        for (String tag : tags) {
            nodes.get(0).following.invalidateTag(writer, tag);
        }
        writer.commit();

        nodes.forEach(node -> node.assertGone(tags, near));
        awaitNoRows();
    }

    String beyondAscii() {
        return "棚\uD83E\uDD6B";
    }

    @Test
    void manyNodesCanCreateTheTablesAtOnce() {
        List<Shop> nodes = IntStream.range(0, 5).mapToObj(i -> new Shop()).toList();

        nodes.stream()
                .map(node -> CompletableFuture.supplyAsync(node::follow, task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(nodes)
                .allSatisfy(
                        node -> assertThat(node.load("a").following.problem()).isEmpty());
        commit("a");
        nodes.forEach(node -> node.assertGone(List.of("a")));
    }

    @Test
    void worksWithAPoolThatNeitherCommitsNorReadsCommittedRowsOnly() throws SQLException {
        HikariDataSource pool = closing(Postgres.pool(uri));
        pool.setAutoCommit(false);
        pool.setTransactionIsolation("TRANSACTION_READ_UNCOMMITTED");
        Shop shop = new Shop().follow(pool).load("a", "b");

        DatabaseInvalidations.insert(transaction(), "shop", "b");
        commit("a");

        shop.assertGone(List.of("a"), "b");
        awaitNoRows();
        shop.following.close();
        assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isZero();
    }

    @Test
    void makesDroppedTablesAgainAndClearsWhatItMayHaveMissed() {
        Shop shop = new Shop().follow().load("a");

        sql("DROP TABLE larder_invalidation_log");

        eventually(() -> assertThat(shop.get("a")).isEqualTo("new"));
        shop.settle().load("b", "c");
        commit("b");
        shop.assertGone(List.of("b"), "c");
    }

    @Test
    void refusesATableOfAnotherShapeAndLeavesIt() {
        sql("CREATE TABLE larder_invalidations (namespace VARCHAR(64), tag VARCHAR(64))");
        commit("a");

        assertThatThrownBy(() -> new Shop().follow())
                .isInstanceOf(CacheException.class)
                .hasMessageContaining("not of Larder's format 1");
        assertThat(count(ROWS)).isEqualTo(1);
    }
}
