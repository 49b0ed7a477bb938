package dev.larder.redis;

import static dev.larder.redis.Fleet.isUp;
import static dev.larder.redis.Fleet.texts;
import static dev.larder.redis.Fleet.warm;
import static dev.larder.redis.Node.done;
import static dev.larder.redis.Node.eventually;
import static dev.larder.redis.Node.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.StoreStatus;
import dev.larder.Tiers;
import dev.larder.servers.FaultyProxy;
import dev.larder.servers.RedisCluster;
import dev.larder.servers.RedisServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Faults that concern some keys leave the others alone. */
class FailedCommandsTest {
    private final RedisServer redis = RedisServer.start();
    private final Fleet fleet = new Fleet();

    @AfterEach
    void close() {
        fleet.close();
        redis.close();
    }

    private static StoreStatus status(CacheManager manager) {
        return manager.stores().get(0);
    }

    private static Cache<String, String> stored(CacheManager manager) {
        return texts(manager).tiers(Tiers.STORE_ONLY).build();
    }

    private static Map<String, String> getAll(Cache<String, String> cache, List<String> keys, String loaded) {
        return cache.getAll(keys, absent -> absent.stream().collect(Collectors.toMap(key -> key, key -> loaded)));
    }

    @Test
    void aFullRedisServesItsEntriesTakesInvalidationsAndSaysThatItIsFull() {
        CacheManager manager = fleet.node(redis.uri());
        Cache<String, String> cache = stored(manager);
        getAll(cache, List.of("a", "b", "c"), "stored");
        redis.command("CONFIG", "SET", "maxmemory", 1);
        eventually().until(() -> status(manager).writeProblem().orElse("").contains("full"));

        assertThat(cache.get("new", key -> "loaded")).isEqualTo("loaded");
        assertThat(getAll(cache, List.of("a", "new"), "loaded")).isEqualTo(Map.of("a", "stored", "new", "loaded"));
        assertThat(List.of(cache.invalidate("b"), cache.put("c", "put"))).containsOnly(Delivery.DONE);
        assertThat(cache.peek("b")).isNull();
        assertThat(cache.peek("c")).isNull();
        assertThat(isUp(manager)).isTrue();
    }

    @Test
    void aRefusedInvalidationHoldsBackOnlyWhatItCoversAndIsRepeated() {
        CacheManager manager = fleet.node(redis.uri());
        Cache<String, String> cache = texts(manager)
                .tiers(Tiers.STORE_ONLY)
                .tags((key, value) -> Set.of(key))
                .build();
        getAll(cache, List.of("red", "blue"), "old");
        redis.command("ACL", "SETUSER", "default", "-zcard");

        assertThat(cache.invalidateTag("red")).isEqualTo(Delivery.PENDING);
        assertThat(cache.get("red", key -> "new")).isEqualTo("new");
        assertThat(cache.get("blue", key -> "new")).isEqualTo("old");
        assertThat(cache.invalidate("blue")).isEqualTo(Delivery.DONE);
        assertThat(isUp(manager)).isTrue();
        assertThat(status(manager).writeProblem()).isPresent();

        redis.command("ACL", "SETUSER", "default", "+zcard");
        eventually().until(() -> status(manager).pendingInvalidations() == 0);
        assertThat(cache.peek("red")).isNull();
    }

    @Test
    void aLargeValueOnASlowLinkHoldsUpNoOtherKeyEvenAmongManyHits() {
        try (FaultyProxy slow = FaultyProxy.to(redis.port());
                Node writer = Node.open(redis.uri(), fleet.namespace);
                Node node = Node.open(slow.uri(), fleet.namespace)) {
            writer.fill("small");
            done(writer.store.put(node.key("large"), new byte[7_000_000], Node.LONG));
            node.awaitReadsWithoutAScript(redis, "small");
            slow.throttle(100_000);

            CompletableFuture<Optional<byte[]>> read = node.store.get(node.key("large"));
            CompletableFuture<Void> write = node.store.put(node.key("other"), new byte[7_000_000], Node.LONG);
            for (int i = 0; i < 10; i++) {
                assertThat(node.get("small")).isEqualTo("small");
            }
            done(node.store.delete(node.key("small")));
            assertThat(List.of(read, write)).noneMatch(CompletableFuture::isDone);

            slow.throttle(Long.MAX_VALUE);
            assertThat(done(read).orElseThrow()).hasSize(7_000_000);
        }
    }

    @Test
    void aTaggedBulkLoadThatTakesLongerThanTheTimeoutIsStoredWithoutAnOutage() {
        try (FaultyProxy slow = FaultyProxy.to(redis.port());
                Fleet nodes = new Fleet()) {
            CacheManager manager = nodes.node(slow.uri(), options -> options.storeTimeout(Duration.ofSeconds(2)));
            Cache<String, String> cache = texts(manager)
                    .tiers(Tiers.STORE_ONLY)
                    .tags((key, value) -> Set.of("all", "other", key))
                    .build();
            slow.throttle(400_000);

            getAll(cache, names(1_000), "v".repeat(800));
            assertThat(isUp(manager)).isTrue();
            assertThat(redis.list("KEYS", "*}:texts:*")).hasSize(1_000);
        }
    }

    @Test
    void aReadWithoutAScriptKeepsTheDeadlineAndTheTags() {
        try (Node node = Node.open(redis.uri(), "shop")) {
            done(node.store.put(node.key("plain"), new byte[1], Node.LONG));
            node.fill("tagged", "red");
            redis.command("DEL", "shop:v1:{0}tag::red");
            node.awaitReadsWithoutAScript(redis, "plain");

            assertThat(done(node.leases.read(List.of(node.key("plain"))))
                            .get(0)
                            .orElseThrow()
                            .remaining())
                    .isBetween(Node.LONG.minusMinutes(1), Node.LONG);
            assertThat(node.get("tagged")).isNull();
        }
    }

    @Test
    void aShardThatIsDownAffectsOnlyItsKeys() {
        try (RedisCluster cluster = RedisCluster.start("cluster-require-full-coverage no");
                Fleet nodes = new Fleet()) {
            CacheManager manager = nodes.node(cluster.uri());
            Cache<String, String> cache = stored(manager);
            Cache<String, String> memory =
                    manager.cache("memory", String.class, String.class).build();
            getAll(cache, names(90), "old");
            warm(memory, "k", "old");
            RedisServer down = cluster.shards().get(2);
            List<String> lost = down.list("KEYS", "*:texts:*").stream()
                    .map(key -> key.replaceAll(".*'(.*)'", "$1"))
                    .toList();
            down.stop();
            eventually().until(() -> status(manager).writeProblem().isPresent());

            getAll(cache, names(90), "new")
                    .forEach((key, value) -> assertThat(value).isEqualTo(lost.contains(key) ? "new" : "old"));
            names(45)
                    .forEach(key -> assertThat(cache.invalidate(key))
                            .isEqualTo(lost.contains(key) ? Delivery.PENDING : Delivery.DONE));
            assertThat(cache.invalidateAll()).isEqualTo(Delivery.PENDING);
            assertThat(cluster.shards().get(1).list("KEYS", "*:texts:*")).isEmpty();
            assertThat(isUp(manager)).isTrue();
            assertThat(memory.keys()).containsExactly("k");

            down.restart();
            eventually().until(() -> {
                assertThat(getAll(cache, lost, "new").values()).containsOnly("new");
                return status(manager).pendingInvalidations() == 0;
            });
        }
    }

    @Test
    void whileTheShardWithTheFeedIsDownTheOthersServeAndMemoryIsNotTrusted() {
        try (RedisCluster cluster = RedisCluster.start("cluster-require-full-coverage no");
                Fleet nodes = new Fleet()) {
            CacheManager manager = nodes.node(cluster.uri());
            Cache<String, String> cache = stored(manager);
            CacheManager other = nodes.node(cluster.uri(), options -> options.maxStaleness(Duration.ofMillis(400)));
            Cache<String, String> memory = texts(other).build();
            getAll(cache, names(30), "old");
            RedisServer down = cluster.ownerOf(cluster.slotOf("{10}"));
            List<String> kept = new ArrayList<>(names(30));
            down.list("KEYS", "*:texts:*").forEach(key -> kept.remove(key.replaceAll(".*'(.*)'", "$1")));
            String changed = kept.remove(0);
            warm(memory, changed, "old");
            down.stop();
            eventually().until(() -> status(manager).writeProblem().isPresent() && !isUp(other));

            assertThat(getAll(cache, kept, "new").values()).containsOnly("old");
            assertThat(cache.invalidate(changed)).isEqualTo(Delivery.PENDING);
            assertThat(cache.get(changed, key -> "new")).isEqualTo("new");
            assertThat(cache.peek(changed)).as("only the message waits").isEqualTo("new");
            eventually().until(() -> memory.get(changed, key -> "loaded").equals("new"));
            assertThat(status(manager).pendingInvalidations()).isOne();

            down.restart();
            eventually().until(() -> status(manager).pendingInvalidations() == 0 && isUp(manager) && isUp(other));
            assertThat(cache.invalidate(changed)).isEqualTo(Delivery.DONE);
        }
    }
}
