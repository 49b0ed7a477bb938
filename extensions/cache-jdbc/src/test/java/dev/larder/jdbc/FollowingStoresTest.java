package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheException;
import dev.larder.CompositeKey;
import dev.larder.Tiers;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.FaultyStore.Operation;
import dev.larder.testkit.InMemoryStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.DayOfWeek;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** How rows reach each kind of cache and store, which does not depend on the database's product. */
class FollowingStoresTest extends FollowingFixture {
    record Order(String customer, long number) {}

    @Override
    String newDatabase() {
        return H2FollowingTest.newH2();
    }

    @Test
    void reachesNodesThatShareNoStore() {
        List<Shop> nodes = Stream.of(new Shop(), new Shop(new InMemoryStore()), new Shop(new InMemoryStore()))
                .map(Shop::follow)
                .toList();
        nodes.forEach(node -> node.load("a", "b"));

        commit("a");

        nodes.forEach(node -> node.assertGone(List.of("a"), "b"));
    }

    @Test
    void nodesThatShareAStoreSpareItTheirRepeats() {
        InMemoryStore shared = new InMemoryStore();
        FaultyStore counted = new FaultyStore(shared);
        Shop leader = new Shop(shared).follow();
        commit("lead");
        leader.settle();
        Shop other = new Shop(counted).follow().load("a");
        long before = counted.calls(Operation.INVALIDATE_TAG);

        commit("a");

        other.assertGone(List.of("a"));
        assertThat(counted.calls(Operation.INVALIDATE_TAG)).isEqualTo(before);
    }

    @Test
    void aChainLosesItsCopiesWithoutWaitingForTheMessage() {
        InMemoryStore shared = new InMemoryStore();
        FaultyStore far = new FaultyStore(shared);
        Shop leader = new Shop(new InMemoryStore(), shared).follow();
        commit("lead");
        leader.settle();
        Shop other = new Shop(new InMemoryStore(), far).follow().load("a", "b");

        far.dropMessages();
        commit("a");

        other.assertGone(List.of("a"), "b");
    }

    @Test
    void aDerivedValueGoesWithItsSource() throws SQLException {
        InMemoryStore shared = new InMemoryStore();
        List<Shop> nodes = Stream.of(new Shop(), new Shop(shared), new Shop(shared))
                .map(Shop::follow)
                .toList();
        List<Supplier<String>> pages = nodes.stream()
                .<Supplier<String>>map(node -> {
                    Cache<String, String> cache = node.load("a", "b")
                            .manager
                            .cache("pages", String.class, String.class)
                            .trackDependencies()
                            .build();
                    return () -> cache.get("page", key -> node.get("a") + " " + node.get("b"));
                })
                .toList();
        assertThat(pages).map(Supplier::get).containsOnly("old old");

        commit("a");
        nodes.forEach(Shop::settle);
        assertThat(pages).map(Supplier::get).containsOnly("new old");

        Connection writer = transaction();
        nodes.get(0).following.invalidate(writer, "items", "b");
        writer.commit();
        nodes.forEach(Shop::settle);
        assertThat(pages).map(Supplier::get).containsOnly("new new");
    }

    @Test
    void aStoreGetsWhatAnotherNodeAppliedWhileItsOwnWereDown() {
        InMemoryStore disk = new InMemoryStore();
        Shop elsewhere = new Shop().follow();
        new Shop(disk).follow().load("a", "b").close();

        commit("a");
        elsewhere.settle();
        awaitNoRows();

        Shop restarted = new Shop(disk).follow();
        assertThat(List.of(restarted.get("a"), restarted.get("b"))).containsExactly("new", "old");
    }

    @Test
    void aStoreGetsWhatWasStillQueuedWhenItsNodeEnded() {
        InMemoryStore shared = new InMemoryStore();
        FaultyStore store = new FaultyStore(shared);
        Shop node = new Shop(store).follow().load("a", "b");
        store.fail();
        commit("a");
        node.settle().close();

        Shop next = new Shop(shared).follow();

        assertThat(List.of(next.get("a"), next.get("b"))).containsExactly("new", "old");
        awaitNoRows();
    }

    @Test
    void aStoreThatIsOpenedLaterCatchesUp() {
        InMemoryStore own = new InMemoryStore();
        new Shop(own).load("a", "b").close();
        Shop shop = new Shop().follow();
        commit("a");
        shop.settle().manager.drop("items");

        Cache<String, String> late = shop.manager
                .cache("items", String.class, String.class)
                .store(own)
                .build();

        shop.settle();
        assertThat(List.of(late.get("a", key -> "new"), late.get("b", key -> "new")))
                .containsExactly("new", "old");
    }

    @Test
    void whatIsFurtherBehindThanTheLogReachesIsClearedButNotAStoreThatOthersKeptCurrent() throws SQLException {
        InMemoryStore shared = new InMemoryStore();
        InMemoryStore disk = new InMemoryStore();
        new Shop(disk).follow().load("a").close();
        Shop current = new Shop(shared).follow().load("a");
        AtomicBoolean cut = new AtomicBoolean();
        var reachable = Postgres.dataSource(() -> {
            if (cut.get()) {
                throw new SQLException("unreachable", "08001");
            }
            return DriverManager.getConnection(uri);
        });
        current.following.close();
        List<Shop> cutOff = List.of(new Shop().follow(reachable).load("a"), new Shop(shared).follow(reachable));
        cut.set(true);
        sql("SELECT ABORT_SESSION(session_id) FROM information_schema.sessions WHERE session_id <> SESSION_ID()");
        cutOff.forEach(
                node -> eventually(() -> assertThat(node.following.problem()).isPresent()));

        current.follow();
        sql("INSERT INTO larder_invalidations (namespace, tag) SELECT 'shop', 'x' FROM SYSTEM_RANGE(1, 201)");
        current.settle();
        // As if the last entry had had very many rows.
        sql(
                "UPDATE larder_invalidation_log SET next_seq = 200000 WHERE seq = (SELECT MAX(seq) FROM larder_invalidation_log)");
        current.settle();
        commit("y");
        current.settle().following.close();
        assertThat(count("larder_invalidation_log WHERE seq BETWEEN 1 AND 199999"))
                .isZero();
        cut.set(false);

        cutOff.get(0).assertGone(List.of("a"));
        cutOff.get(1).assertGone(List.of(), "a");
        new Shop(disk).follow().assertGone(List.of("a"));
    }

    @Test
    void aLeaderThatWasSuspendedForLongerThanTheLogReachesLosesNoRow() {
        CompletableFuture<Void> suspended = new CompletableFuture<>();
        CompletableFuture<Void> resumed = new CompletableFuture<>();
        Shop leader = new Shop()
                .follow(Postgres.dataSource(() -> WatchedDatabase.intercept(
                        Connection.class, DriverManager.getConnection(uri), (method, arguments, result) -> {
                            if (method.equals("prepareStatement") && ((String) arguments[0]).contains("LEFT(tag")) {
                                suspended.complete(null);
                                resumed.join();
                            }
                            return result;
                        })));
        commit("x");
        suspended.join();
        Shop other = new Shop(new InMemoryStore()).follow().load("a", "b");
        // As if the last entry had had very many rows.
        sql("UPDATE larder_invalidation_log SET next_seq = 200000 WHERE seq = 1");
        other.settle();
        commit("y");
        other.settle().following.close();

        commit("a");
        resumed.complete(null);
        leader.settle();

        other.follow().assertGone(List.of("a"), "b");
    }

    static Stream<Consumer<CacheBuilder<Object, String>>> caches() {
        return Stream.of(
                cache -> {},
                cache -> cache.tiers(Tiers.MEMORY_ONLY),
                cache -> cache.tiers(Tiers.LOCAL),
                cache -> cache.tiers(Tiers.LOCAL).keyStrategy("sha256"));
    }

    @ParameterizedTest
    @MethodSource("caches")
    void invalidatesKeysOfAnyTypeAndWholeCaches(Consumer<CacheBuilder<Object, String>> options) throws SQLException {
        InMemoryStore shared = new InMemoryStore();
        List<Shop> nodes = List.of(new Shop(shared).follow(), new Shop(shared).follow());
        List<Cache<Object, String>> caches = nodes.stream()
                .map(node -> {
                    CacheBuilder<Object, String> cache = node.manager.cache("any", Object.class, String.class);
                    options.accept(cache);
                    return cache.build();
                })
                .toList();
        List<List<Object>> batches = List.of(
                List.of(1, 2L, "3", "it's {\n%", new UUID(4, 5)),
                List.of(DayOfWeek.MONDAY, new Order("a", 6), CompositeKey.of(7, "b"), "x".repeat(500)));
        List<Object> spared = List.of(1L, 2, 3, "1", new Order("a", 7), "x".repeat(501));
        Connection writer = transaction();

        for (List<Object> keys : batches) {
            Stream.concat(keys.stream(), spared.stream())
                    .forEach(key -> caches.forEach(cache -> cache.get(key, same -> "old")));
            nodes.get(0).following.invalidateAll(writer, "any", keys);
            writer.commit();
            nodes.forEach(Shop::settle);
            assertThat(caches).allSatisfy(cache -> {
                assertThat(keys).map(key -> cache.get(key, same -> "new")).containsOnly("new");
                assertThat(spared).map(key -> cache.get(key, same -> "new")).containsOnly("old");
            });
        }

        nodes.get(0).load("a").following.invalidateAll(writer, "any");
        writer.commit();
        nodes.forEach(node -> node.assertGone(List.of(), "a"));
        assertThat(caches).map(cache -> cache.get(3, same -> "new")).containsOnly("new");
    }

    @Test
    void aRowThatCannotBeUnderstoodInvalidatesMore() throws SQLException {
        Shop shop = new Shop().follow().load("a");
        sql("INSERT INTO larder_invalidations (namespace, cache_name, cache_key) VALUES ('shop', 'items', '42')");
        shop.assertGone(List.of("a"));

        shop.load("b");
        sql("INSERT INTO larder_invalidations (namespace, tag, version) VALUES ('shop', 'other', 2)");
        shop.assertGone(List.of("b"));

        Object identity = new Object();
        Cache<Object, String> any =
                shop.manager.cache("any", Object.class, String.class).build();
        any.put(identity, "old");
        Connection writer = transaction();
        shop.following.invalidate(writer, "any", identity);
        writer.commit();
        shop.settle();
        assertThat(any.get(identity, key -> "new")).isEqualTo("new");
    }

    @Test
    void refusesWhatCouldNotWork() throws SQLException {
        Shop shop = new Shop().follow();
        Connection writer = transaction();

        assertThatIllegalArgumentException().isThrownBy(() -> shop.following.invalidate(writer, "items", 42));
        assertThatIllegalArgumentException().isThrownBy(() -> shop.following.invalidateTag(writer, "x".repeat(1025)));
        assertThatIllegalArgumentException().isThrownBy(() -> shop.following.invalidateTag(writer, "\uD83E"));
        assertThatIllegalArgumentException().isThrownBy(() -> DatabaseInvalidations.insert(writer, "my shop", "a"));
        assertThatThrownBy(() -> new Shop().follow(source("jdbc:sqlite::memory:")))
                .isInstanceOf(CacheException.class)
                .hasMessageContainingAll("PostgreSQL, MariaDB, MySQL and H2", "SQLite");
    }

    @Test
    void aNumberInSeveralSpellingsDrawsNoWarning() throws SQLException {
        Shop shop = new Shop(new InMemoryStore()).follow();
        shop.manager.cache("any", Object.class, String.class).build().get(1L, key -> "old");
        List<String> logged = new CopyOnWriteArrayList<>();
        Logger logger = Logger.getLogger("dev.larder");
        logger.setFilter(line -> logged.add(line.getMessage()));
        try {
            shop.following.invalidateAll(transaction(), "any", List.of(1, 1L, "1"));
        } finally {
            logger.setFilter(null);
        }

        assertThat(logged).noneMatch(line -> line.contains("has numbers as keys"));
    }

    @Test
    void endsWithItsManager() {
        Shop shop = new Shop().follow();

        shop.manager.close();

        assertThat(shop.following.problem()).isPresent();
        eventually(() -> assertThat(count("information_schema.sessions")).isEqualTo(1));
    }
}
