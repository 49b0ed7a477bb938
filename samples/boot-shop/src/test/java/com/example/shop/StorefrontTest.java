package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.shop.Deployment.Exchange;
import com.example.shop.storefront.Prices;
import dev.larder.spring.LarderCacheManager;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import javax.sql.DataSource;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.core.io.FileSystemResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.init.ScriptUtils;

/** Keeps the storefront of two nodes fresh without one eviction of a page. */
class StorefrontTest {
    private static final ConditionFactory EVENTUALLY =
            await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofMinutes(1));

    @AutoClose
    private static final Redis REDIS = new Redis();

    /** Only a read of a price is audited, so an audit cannot be what repairs a page that is served from its cache. */
    @AutoClose
    private static final Deployment SHOP = new Deployment(
            "larder",
            REDIS.port,
            "--spring.profiles.active=storefront",
            "--larder.caches.drafts.tiers=local",
            "--larder.caches.prices.audit=100%",
            "--larder.caches.storefront.audit=0");

    private final DataSource database = SHOP.nodes.get(0).getBean(DataSource.class);

    private static Exchange page(int node, long id) throws Exception {
        return SHOP.send(node, "GET /products/" + id + "/page");
    }

    private static void awaitOnBothNodes(long id, String text) {
        for (int node : List.of(0, 1)) {
            EVENTUALLY.untilAsserted(() -> assertThat(page(node, id).body()).contains(text));
        }
    }

    private static String actuator(String path) throws Exception {
        Exchange exchange = SHOP.send(1, "GET /actuator/" + path + " clerk:clerk");
        assertThat(exchange.status()).as(path).isEqualTo(200);
        return exchange.body();
    }

    @Test
    void aPageGoesWithItsPriceAndWithItsProduct() throws Exception {
        awaitOnBothNodes(2, "<h1>Sencha</h1><p>8.90</p>");

        SHOP.send(0, "PUT /products/2/price clerk:clerk 9.40");
        awaitOnBothNodes(2, "9.40");

        SHOP.send(1, "DELETE /products/2 clerk:clerk");
        EVENTUALLY.until(() -> page(0, 2).status() == 404 && page(1, 2).status() == 404);
    }

    @Test
    void aPriceThatPlainSqlChangesReachesThePage() throws Exception {
        awaitOnBothNodes(1, "6.50");

        try (Connection connection = database.getConnection()) {
            connection.setAutoCommit(false);
            ScriptUtils.executeSqlScript(connection, new FileSystemResource("reprice.sql"));
            connection.commit();
        }

        awaitOnBothNodes(1, "5.25");
        assertThat(actuator("health")).contains("databaseInvalidations", "lagMillis");
        assertThat(actuator("metrics/larder.database.lag")).contains("measurements");
    }

    /** Redis carries nothing of a local cache, so the other node can hear of this eviction only from the database. */
    @Test
    void anEvictionOfARepositoryCommitsWithItsTransaction() {
        Cache drafts = SHOP.nodes.get(1).getBean(LarderCacheManager.class).getCache("drafts");
        drafts.put(4L, "a draft");
        SHOP.nodes.get(0).getBean(Withdrawals.class).deleteById(4L);

        EVENTUALLY.until(() -> drafts.get(4L) == null);
    }

    @Test
    void anAuditFindsAWriteThatNoEvictionHasFollowed() throws Exception {
        awaitOnBothNodes(3, "11.00");

        new JdbcTemplate(database).update("update product set price = 12.00 where id = 3");
        EVENTUALLY.until(() -> SHOP.nodes.get(1).getBean(Prices.class).of(3).intValue() == 12);

        awaitOnBothNodes(3, "12.00");

        EVENTUALLY.untilAsserted(() -> assertThat(actuator("metrics/larder.audit.mismatches?tag=cache:prices"))
                .contains("\"value\":1.0"));
    }

    @Test
    void theActuatorExplainsAPageWithoutShowingIt() throws Exception {
        EVENTUALLY.untilAsserted(() -> {
            page(1, 5);
            assertThat(actuator("larder/storefront?key=5"))
                    .contains("\"tiers\":[\"memory\",\"store\"]", "products:", "prices:", "remainingLife")
                    .doesNotContain("Plum jam", "3.80");
        });

        assertThat(actuator("larder/prices?key=5")).contains("\"tags\":[\"product:5\"]");
        assertThat(actuator("larder/prices?key=5&key=EUR")).isEqualTo("{\"entries\":[]}");
        assertThat(actuator("larder/prices")).isEqualTo("{\"entries\":[]}");
        assertThat(actuator("larder")).contains("storefront");
        assertThat(SHOP.send(1, "GET /actuator/larder/unknown?key=5 clerk:clerk")
                        .status())
                .isEqualTo(404);
        assertThat(SHOP.send(1, "GET /actuator/larder/prices?key=5").status()).isEqualTo(401);

        SHOP.send(1, "GET /products/search?text=a,b");
        assertThat(actuator("larder/pages?key=a,b&key=Page+request+%5Bnumber:+0,+size+20,+sort:+UNSORTED%5D"))
                .contains("CompositeKey", "listings");
    }
}
