package dev.larder.jcache.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.CacheManager;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.hibernate.Model.Country;
import dev.larder.jcache.hibernate.Model.Kind;
import dev.larder.jcache.hibernate.Model.Place;
import dev.larder.jcache.hibernate.Model.Stock;
import dev.larder.jcache.hibernate.Model.Supplier;
import dev.larder.jcache.hibernate.Model.Tea;
import dev.larder.servers.RedisServer;
import jakarta.persistence.PersistenceConfiguration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.hibernate.KeyType;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Two session factories with one database and one Redis, configured as an application would. */
@ParameterizedClass
@ValueSource(strings = {"read-write", "nonstrict-read-write"})
class TwoNodesTest {
    private static final String TIMESTAMPS = "default-update-timestamps-region";

    @TempDir
    static Path directory;

    private static RedisServer redis;
    private static SessionFactory a;
    private static SessionFactory b;

    @Parameter
    String strategy;

    @BeforeAll
    static void startRedis() {
        redis = RedisServer.start();
    }

    @AfterAll
    static void stopRedis() {
        if (redis != null) {
            redis.close();
        }
    }

    @BeforeParameterizedClassInvocation
    static void startNodes(String strategy) throws IOException {
        a = node("a", strategy, "create");
        b = node("b", strategy, "none");
    }

    @AfterParameterizedClassInvocation
    static void stopNodes() {
        b.close();
        a.close();
    }

    private static SessionFactory node(String name, String strategy, String schemaAction) throws IOException {
        Path settings = Files.write(
                directory.resolve(name + ".properties"),
                List.of(
                        "larder.store=" + redis.uri(),
                        "larder.store-timeout=30s",
                        "larder.max-staleness=1m",
                        "larder.caches.native.tiers=local",
                        "larder.namespace=" + strategy,
                        "larder.allow-packages=" + Model.class.getPackageName()));
        PersistenceConfiguration unit = new PersistenceConfiguration(name)
                .property("jakarta.persistence.jdbc.url", "jdbc:h2:mem:" + strategy)
                .property("jakarta.persistence.schema-generation.database.action", schemaAction)
                .property("hibernate.generate_statistics", "true")
                .property("hibernate.cache.region.factory_class", "jcache")
                .property("hibernate.cache.use_query_cache", "true")
                .property("hibernate.cache.default_cache_concurrency_strategy", strategy)
                .property("hibernate.collectioncache." + Supplier.class.getName() + ".teas", strategy)
                .property("hibernate.collectioncache." + Supplier.class.getName() + ".phones", strategy)
                .property("hibernate.javax.cache.provider", LarderCachingProvider.class.getName())
                .property("hibernate.javax.cache.uri", settings.toUri().toString())
                .property("hibernate.javax.cache.missing_cache_strategy", "create");
        List.of(Supplier.class, Tea.class, Stock.class, Country.class).forEach(unit::managedClass);
        return unit.createEntityManagerFactory().unwrap(SessionFactory.class);
    }

    private static CacheManager larderOf(SessionFactory node) {
        JCacheRegionFactory regions = (JCacheRegionFactory)
                node.unwrap(SessionFactoryImplementor.class).getCache().getRegionFactory();
        return regions.getCacheManager().unwrap(CacheManager.class);
    }

    @AfterEach
    void everyValueHasReachedTheStoreAndComeBack() {
        for (SessionFactory node : List.of(a, b)) {
            assertThat(larderOf(node).caches()).allSatisfy(cache -> {
                assertThat(cache.stats().rejectedValues()).as(cache.name()).isZero();
                assertThat(cache.stats().unreadableEntries()).as(cache.name()).isZero();
            });
        }
    }

    @Test
    void anEntity() {
        addSupplier(1);
        Function<Session, Object> name = session -> {
            Supplier supplier = session.find(Supplier.class, 1L);
            return supplier == null ? "gone" : supplier.name + " of " + supplier.address.town();
        };
        shareFromAToB(name, "Leaf of Hamburg");

        a.inTransaction(session -> session.find(Supplier.class, 1L).name = "Bud");
        seenByB(name, "Bud of Hamburg");
        shareFromAToB(name, "Bud of Hamburg");

        a.inTransaction(session -> session.remove(session.find(Supplier.class, 1L)));
        seenByB(name, "gone");
    }

    @Test
    void anEntityWithoutAVersionAndABulkUpdate() {
        a.inTransaction(session -> session.persist(tea(2, null)));
        Function<Session, Object> kind = session -> session.find(Tea.class, 2L).kind;
        shareFromAToB(kind, Kind.GREEN);

        a.inTransaction(session -> session.find(Tea.class, 2L).kind = Kind.BLACK);
        seenByB(kind, Kind.BLACK);
        shareFromAToB(kind, Kind.BLACK);

        a.inTransaction(session -> session.createMutationQuery("update Tea set kind = :kind where id = 2")
                .setParameter("kind", Kind.GREEN)
                .executeUpdate());
        seenByB(kind, Kind.GREEN);
    }

    @Test
    void anEntityWithACompositeId() {
        Place place = new Place("north", 3);
        a.inTransaction(session -> {
            Stock stock = new Stock();
            stock.place = place;
            session.persist(stock);
        });
        Function<Session, Object> amount = session -> session.find(Stock.class, place).amount;
        shareFromAToB(amount, 0);

        a.inTransaction(session -> session.find(Stock.class, place).amount = 7);
        seenByB(amount, 7);
    }

    @Test
    void aReadOnlyEntity() {
        a.inTransaction(session -> {
            Country country = new Country();
            country.code = "LK";
            country.name = "Sri Lanka";
            session.persist(country);
        });
        Function<Session, Object> exists = session -> session.find(Country.class, "LK") != null;
        shareFromAToB(exists, true);

        a.inTransaction(session -> session.remove(session.find(Country.class, "LK")));
        seenByB(exists, false);
    }

    @Test
    void collections() {
        addSupplier(3);
        Function<Session, Object> contents = session -> {
            Supplier supplier = session.find(Supplier.class, 3L);
            return List.of(supplier.teas.stream().map(tea -> tea.id).toList(), Map.copyOf(supplier.phones));
        };
        shareFromAToB(contents, List.of(List.of(), Map.of()));

        a.inTransaction(session -> {
            Supplier supplier = session.find(Supplier.class, 3L);
            Tea tea = tea(30, supplier);
            session.persist(tea);
            supplier.teas.add(tea);
            supplier.phones.put("office", "12");
        });
        seenByB(contents, List.of(List.of(30L), Map.of("office", "12")));
        shareFromAToB(contents, List.of(List.of(30L), Map.of("office", "12")));
    }

    @Test
    void aNaturalId() {
        addSupplier(4);
        Function<String, Function<Session, Object>> exists =
                code -> session -> session.find(Supplier.class, code, KeyType.NATURAL) != null;
        shareFromAToB(exists.apply("S4"), true);

        a.inTransaction(session -> session.find(Supplier.class, 4L).code = "T4");
        seenByB(exists.apply("S4"), false);
        seenByB(exists.apply("T4"), true);
    }

    @Test
    void aQuery() {
        addSupplier(5);
        shareFromAToB(nameByQuery(5), "Leaf");

        a.inTransaction(session -> session.find(Supplier.class, 5L).name = "Bud");
        seenByB(nameByQuery(5), "Bud");
    }

    @Test
    void aQueryForEntitiesWithAnEnumAmongItsParameters() {
        a.inTransaction(session -> session.persist(tea(6, null)));
        Function<Session, Object> count =
                session -> session.createSelectionQuery("from Tea where kind = :kind and id in :ids", Tea.class)
                        .setParameter("kind", Kind.GREEN)
                        .setParameter("ids", List.of(6L, 60L))
                        .setCacheable(true)
                        .getResultList()
                        .size();
        shareFromAToB(count, 1);

        a.inTransaction(session -> session.persist(tea(60, null)));
        seenByB(count, 2);
    }

    @Test
    void aNativeQueryInALocalRegion() {
        addSupplier(8);
        Function<Session, Object> name =
                session -> session.createNativeQuery("select name from Supplier where id = 8", String.class)
                        .addSynchronizedEntityClass(Supplier.class)
                        .setCacheable(true)
                        .setCacheRegion("native")
                        .getSingleResult();
        soon(() -> assertThat(withoutSql(b, name)).isEqualTo("Leaf"));

        a.inTransaction(session -> session.find(Supplier.class, 8L).name = "Bud");
        seenByB(name, "Bud");
    }

    @Test
    void aLostTimestampDoesNotBringAnOldResultBack() {
        addSupplier(7);
        shareFromAToB(nameByQuery(7), "Leaf");
        a.inTransaction(session -> session.find(Supplier.class, 7L).name = "Bud");

        larderOf(b).invalidateAll(TIMESTAMPS); // as eviction does, or the replay of a put after an outage

        assertThat(b.fromTransaction(nameByQuery(7))).isEqualTo("Bud");
    }

    private static Function<Session, Object> nameByQuery(long id) {
        return session -> session.createSelectionQuery("select name from Supplier where id = :id", String.class)
                .setParameter("id", id)
                .setCacheable(true)
                .getSingleResult();
    }

    private static void addSupplier(long id) {
        a.inTransaction(session -> {
            Supplier supplier = new Supplier();
            supplier.id = id;
            supplier.code = "S" + id;
            supplier.name = "Leaf";
            session.persist(supplier);
        });
    }

    private static Tea tea(long id, Supplier supplier) {
        Tea tea = new Tea();
        tea.id = id;
        tea.supplier = supplier;
        return tea;
    }

    /** Reads on A until that needs no SQL, and shows that B needs none either. Both then hold the entries in memory. */
    private static void shareFromAToB(Function<Session, Object> read, Object expected) {
        soon(() -> assertThat(withoutSql(a, read)).isEqualTo(expected));
        // B may not touch the database here, or it could be serving what it has loaded itself.
        long before = b.getStatistics().getPrepareStatementCount();
        awaitMessages();
        assertThat(b.fromTransaction(read)).isEqualTo(expected);
        assertThat(b.getStatistics().getPrepareStatementCount()).isEqualTo(before);
    }

    private static Object withoutSql(SessionFactory node, Function<Session, Object> read) {
        long before = node.getStatistics().getPrepareStatementCount();
        Object result = node.fromTransaction(read);
        assertThat(node.getStatistics().getPrepareStatementCount()).isEqualTo(before);
        return result;
    }

    private static void seenByB(Function<Session, Object> read, Object expected) {
        awaitMessages();
        assertThat(b.fromTransaction(read)).isEqualTo(expected);
    }

    /** Messages keep their order, so B has all of A's once it has a new one. */
    private static void awaitMessages() {
        dev.larder.Cache<String, Long> sent =
                larderOf(a).cache("barrier", String.class, Long.class).build();
        dev.larder.Cache<String, Long> received =
                larderOf(b).cache("barrier", String.class, Long.class).build();
        received.put("mark", 0L);
        sent.invalidate("mark");
        soon(() -> assertThat(received.keys()).isEmpty());
    }

    private static void soon(Runnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(20))
                .untilAsserted(assertion::run);
    }
}
