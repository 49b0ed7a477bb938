package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.shop.Deployment.Exchange;
import dev.larder.Cache;
import dev.larder.CacheManager;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.data.redis.cache.RedisCacheManager;

/** Runs the same day at the shop on Spring Data Redis and on Larder. */
class MoveToLarderTest {
    private static final List<String> READS = List.of(
            "GET /products/1",
            "GET /products/1/offer",
            "GET /products/4",
            "GET /products/99",
            "GET /products?size=2&sort=name",
            "GET /products?size=2&sort=name&page=1",
            "GET /products?size=2&sort=price,desc",
            "GET /products/search?text=m&size=1&sort=id",
            "GET /products/search?text=jelly",
            "GET /categories",
            "GET /categories/1/products",
            "GET /categories/2/products",
            "GET /products/2/margin clerk:clerk",
            "GET /products/2/margin customer:customer",
            "GET /products/2/margin customer:changed");

    private static final List<String> WRITES = List.of(
            "PUT /products/1/price customer:customer 0.01",
            "PUT /products/1/price clerk:clerk 12.40",
            "DELETE /products/4 clerk:clerk",
            "PUT /account/password customer:customer changed");

    @AutoClose
    private final Redis redis = new Redis();

    private final int port = redis.port;

    @Test
    void theShopAnswersAlikeAndAsksItsDatabaseAsOften() throws Exception {
        List<Exchange> before;
        try (Deployment shop = new Deployment("redis", port)) {
            assertThat(shop.nodes.get(0).getBean("cacheManager")).isInstanceOf(RedisCacheManager.class);
            before = day(shop);
        }
        assertThat(before).extracting(Exchange::status).containsOnly(200, 401, 403, 404);
        assertThat(before.subList(0, READS.size() * 3))
                .as("only the first request of three can need the database")
                .filteredOn(exchange -> exchange.queries() > 0)
                .hasSizeBetween(12, READS.size())
                .allMatch(exchange -> exchange.request().startsWith("node 0"));

        try (Deployment shop = new Deployment("larder", port)) {
            List<Exchange> after = day(shop);

            assertThat(after).containsExactlyElementsOf(before);
            List<Cache<?, ?>> caches = shop.nodes.stream()
                    .flatMap(node -> node.getBean(CacheManager.class).caches().stream())
                    .toList();
            assertThat(caches).allMatch(cache -> cache.stats().rejectedValues() == 0);
            assertThat(caches)
                    .filteredOn(cache -> cache.stats().storeHits() > 0)
                    .extracting(Cache::name)
                    .contains("products", "pages", "categories", "accounts");
            assertThat(actuator(shop, "health")).contains("\"larder\":{", "redis://127.0.0.1:" + port);
            assertThat(actuator(shop, "caches")).contains("products", "pages", "categories", "accounts");
            assertThat(actuator(shop, "metrics/cache.gets?tag=name:products&tag=cache.manager:cacheManager"))
                    .contains("measurements");
            System.out.printf(
                    "%d requests, %d queries on either provider%n",
                    after.size(), after.stream().mapToLong(Exchange::queries).sum());
        }
    }

    /** Reads everything, and again after each write. The nodes take turns at going first. */
    private static List<Exchange> day(Deployment shop) throws Exception {
        List<Exchange> exchanges = new ArrayList<>();
        for (int round = 0; round <= WRITES.size(); round++) {
            int first = round % 2;
            if (round > 0) {
                exchanges.add(shop.send(1 - first, WRITES.get(round - 1)));
            }
            for (String read : READS) {
                for (int node : List.of(first, 1 - first, first)) {
                    exchanges.add(shop.send(node, read));
                }
            }
        }
        return exchanges;
    }

    private static String actuator(Deployment shop, String endpoint) throws Exception {
        Exchange exchange = shop.send(0, "GET /actuator/" + endpoint + " clerk:clerk");
        assertThat(exchange.status()).as(endpoint).isEqualTo(200);
        return exchange.body();
    }
}
