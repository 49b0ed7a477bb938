package dev.larder.samples.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.servers.RedisServer;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.core.ConditionFactory;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class ShopTest {
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @TempDir
    Path directory;

    @Test
    void aPriceChangedOnOneInstanceAppearsOnTheOtherThroughTheDisk() throws Exception {
        try (Shop a = start(null);
                Shop b = start(null)) {
            shareEntriesAndChanges(a, b);
        }
        try (Shop restarted = start(null)) {
            assertThat(price(restarted)).isEqualTo(2.95);
        }
    }

    @Test
    void twoInstancesCarryOnWhileRedisIsStopped() throws Exception {
        try (RedisServer redis = RedisServer.start();
                Shop a = start(redis.uri());
                Shop b = start(redis.uri())) {
            shareEntriesAndChanges(a, b);

            redis.stop(); // with the old price in it
            assertThat(setPrice(a, "3.10").get("invalidation").asString()).isEqualTo("pending");
            assertThat(price(a)).isEqualTo(3.10);
            assertThat(get(b, "/products/2").get("price").asDouble()).isEqualTo(8.90);
            assertThat(get(a, "/status").get("pendingInvalidations").asInt()).isPositive();
            soon().until(() -> price(b) == 3.10);

            redis.restart();
            soon().until(() -> isLinked(a) && isLinked(b));
            assertThat(price(a)).isEqualTo(3.10);
            try (Shop newcomer = start(redis.uri())) {
                assertThat(price(newcomer)).isEqualTo(3.10);
            }
            setPrice(b, "3.25");
            soon().until(() -> price(a) == 3.25);
        }
    }

    @Test
    void refusesWhatItCannotServe() throws Exception {
        try (Shop shop = start(null)) {
            for (String price : List.of("", "-1", "1.999", "1e9", "1,50", "1" + " ".repeat(200) + "0")) {
                assertThat(send(shop, "PUT", "/products/1/price", price).statusCode())
                        .as(price)
                        .isEqualTo(400);
            }
            assertThat(send(shop, "PUT", "/products/99/price", "1").statusCode())
                    .isEqualTo(404);
            assertThat(send(shop, "GET", "/products/99", "").statusCode()).isEqualTo(404);
            assertThat(send(shop, "GET", "/elsewhere", "").statusCode()).isEqualTo(404);
            assertThat(send(shop, "GET", "/products?name=jam", "").statusCode()).isEqualTo(400);
            assertThat(send(shop, "DELETE", "/products/1", "").headers().firstValue("Allow"))
                    .contains("GET");
            assertThat(get(shop, "/products?q=%25")).isEmpty();
            assertThat(get(shop, "/products")).hasSize(5);
            assertThat(price(shop)).isEqualTo(2.40);
        }
    }

    private void shareEntriesAndChanges(Shop a, Shop b) throws Exception {
        // On a busy machine a store can miss its timeout, and then the loader answers.
        soon().until(() -> {
            setPrice(a, "2.40");
            return source(a).equals("loader")
                    && source(b).equals("store")
                    && source(b).equals("memory");
        });
        assertThat(searchedPrice(b)).isEqualTo(2.40);

        setPrice(a, "2.95");

        assertThat(price(a)).isEqualTo(2.95);
        soon().until(() -> price(b) == 2.95 && searchedPrice(b) == 2.95);
    }

    private Shop start(@Nullable String store) throws Exception {
        return Shop.start(0, directory.resolve("shop data #1"), store);
    }

    private boolean isLinked(Shop shop) throws Exception {
        JsonNode status = get(shop, "/status");
        return status.get("storeAvailable").asBoolean()
                && status.get("pendingInvalidations").asInt() == 0;
    }

    private String source(Shop shop) throws Exception {
        return send(shop, "GET", "/products/1", "")
                .headers()
                .firstValue("X-Cache")
                .orElseThrow();
    }

    private double price(Shop shop) throws Exception {
        return get(shop, "/products/1").get("price").asDouble();
    }

    private double searchedPrice(Shop shop) throws Exception {
        return get(shop, "/products?q=rye+FLOUR").get(0).get("price").asDouble();
    }

    private JsonNode setPrice(Shop shop, String price) throws Exception {
        return json(send(shop, "PUT", "/products/1/price", price));
    }

    private JsonNode get(Shop shop, String path) throws Exception {
        return json(send(shop, "GET", path, ""));
    }

    private static JsonNode json(HttpResponse<String> response) {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return JsonMapper.shared().readTree(response.body());
    }

    private HttpResponse<String> send(Shop shop, String method, String path, String body) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(shop.uri().resolve(path))
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        return http.send(request, HttpResponse.BodyHandlers.ofString());
    }

    private static ConditionFactory soon() {
        return await().atMost(Duration.ofSeconds(60));
    }
}
