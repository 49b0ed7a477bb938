package dev.larder.jcache;

import static dev.larder.jcache.Fixtures.inBackground;
import static dev.larder.jcache.Fixtures.onThreads;
import static dev.larder.jcache.Fixtures.readingThrough;
import static dev.larder.jcache.Fixtures.soon;
import static dev.larder.jcache.Fixtures.strings;
import static dev.larder.jcache.Fixtures.writingThrough;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.servers.FaultyProxy;
import dev.larder.servers.RedisServer;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.integration.CacheWriterException;
import javax.cache.integration.CompletionListenerFuture;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class SharedCacheTest {
    private static RedisServer redis;

    private final LarderCachingProvider provider = new LarderCachingProvider();
    private final String namespace = UUID.randomUUID().toString();

    record Order(long id, List<String> items) {}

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

    @AfterEach
    void closeNodes() {
        provider.close();
    }

    private CacheManager node(String... settings) {
        Properties properties = new Properties();
        properties.put("larder.store", redis.uri());
        properties.put("larder.store-timeout", "30s");
        properties.put("larder.max-staleness", "1m");
        properties.put("larder.namespace", namespace);
        for (int i = 0; i < settings.length; i += 2) {
            properties.put("larder." + settings[i], settings[i + 1]);
        }
        return provider.getCacheManager(URI.create("larder:" + UUID.randomUUID()), null, properties);
    }

    @Test
    void eachWriteAndRemovalReachesTheOtherNode() {
        Cache<String, String> a = node().createCache("c", strings());
        Cache<String, String> b = node().createCache("c", strings());
        List<Consumer<Cache<String, String>>> removals = List.of(
                cache -> cache.remove("k"),
                cache -> cache.removeAll(Set.of("k")),
                Cache::removeAll,
                Cache::clear,
                cache -> cache.getCacheManager().destroyCache("c"));
        for (Consumer<Cache<String, String>> removal : removals) {
            a.put("k", "1");
            soon(() -> assertThat(b.get("k")).isEqualTo("1"));
            a.putAll(Map.of("k", "2"));
            soon(() -> assertThat(b.getAll(Set.of("k", "other"))).isEqualTo(Map.of("k", "2")));
            removal.accept(a);
            soon(() -> assertThat(b.containsKey("k")).isFalse());
        }
    }

    @Test
    void anUntypedCacheStoresTheApplicationsClassesAndKeepsThemWhenItCloses() {
        Cache<Object, Object> a = node().createCache("c", new MutableConfiguration<>());
        a.put(new Order(1, List.of()), new Order(1, List.of("tea")));
        a.close();

        Cache<Object, Object> b = node().createCache("c", new MutableConfiguration<>());
        assertThat(b.get(new Order(1, List.of()))).isEqualTo(new Order(1, List.of("tea")));
    }

    @Test
    void putIfAbsentHasOneWinnerAmongAllNodesAndOnlyItWrites() {
        AtomicInteger writes = new AtomicInteger();
        List<Cache<String, String>> nodes = List.of(
                node().createCache("c", writingThrough((key, value) -> writes.incrementAndGet())),
                node().createCache("c", writingThrough((key, value) -> writes.incrementAndGet())));
        Map<String, String> winners = new ConcurrentHashMap<>();

        onThreads(4, thread -> {
            for (int key = 0; key < 100; key++) {
                if (nodes.get(thread % 2).putIfAbsent("k" + key, "t" + thread)) {
                    assertThat(winners.put("k" + key, "t" + thread)).isNull();
                }
            }
        });

        assertThat(winners).hasSize(100);
        assertThat(writes).hasValue(100);
        nodes.forEach(node -> assertThat(node.getAll(winners.keySet())).isEqualTo(winners));
    }

    @Test
    void putIfAbsentGivesTheKeyUpIfItsWriterFails() {
        Cache<String, String> cache = node().createCache("c", writingThrough((key, value) -> {
            throw new IllegalStateException("full");
        }));

        assertThatThrownBy(() -> cache.putIfAbsent("k", "v")).isInstanceOf(CacheWriterException.class);
        assertThat(cache.containsKey("k")).isFalse();
    }

    @Test
    void putIfAbsentFailsWhereTheStoreCannotDecide() {
        try (FaultyProxy proxy = FaultyProxy.to(redis.port())) {
            CacheManager node = node("store", proxy.uri(), "caches.near.tiers", "memory-only");
            Cache<String, Object> cache =
                    node.createCache("c", new MutableConfiguration<String, Object>().setStoreByValue(false));

            assertThatThrownBy(() -> node.createCache("near", strings()).putIfAbsent("k", "v"))
                    .isInstanceOf(UnsupportedOperationException.class);
            assertThatThrownBy(() -> cache.putIfAbsent("k", Thread.currentThread()))
                    .isInstanceOf(CacheException.class)
                    .hasMessageContaining("cannot hold this key or value");
            proxy.cut();
            assertThatThrownBy(() -> cache.putIfAbsent("k", "v"))
                    .isInstanceOf(CacheException.class)
                    .hasMessageContaining("unreachable");
            assertThat(cache.get("k")).isNull();

            cache.put("k", "v");
            assertThat(cache.get("k")).isEqualTo("v");
        }
    }

    @Test
    void refusesWhatWouldOnlyPretendUnlessTheCacheIsLocal() {
        CacheManager node = node("caches.local.tiers", "local");
        Cache<String, String> shared = node.createCache("c", writingThrough((key, value) -> {}));
        shared.put("k", "1");

        for (ThrowingCallable call : callsThatNeedOneNode(shared)) {
            assertThatThrownBy(call)
                    .isInstanceOf(UnsupportedOperationException.class)
                    .hasMessageContaining("larder.caches.c.tiers=local");
        }
        assertThat(shared.get("k")).isEqualTo("1");
        assertThat(callsThatNeedOneNode(node.createCache("local", writingThrough((key, value) -> {}))))
                .allSatisfy(ThrowingCallable::call);
    }

    private static List<ThrowingCallable> callsThatNeedOneNode(Cache<String, String> cache) {
        return List.of(
                () -> cache.getAndPut("k", "2"),
                () -> cache.getAndReplace("k", "2"),
                () -> cache.getAndRemove("k"),
                () -> cache.replace("k", "2"),
                () -> cache.replace("k", "1", "2"),
                () -> cache.remove("k", "1"),
                () -> cache.invoke("k", (entry, arguments) -> null),
                () -> cache.invokeAll(Set.of("k"), (entry, arguments) -> null),
                cache::iterator,
                cache::removeAll);
    }

    @Test
    void noKindOfLoadUndoesARemovalOnAnotherNode() {
        List<Consumer<Cache<String, String>>> loads = List.of(
                cache -> cache.get("k"),
                cache -> cache.getAll(Set.of("k")),
                cache -> loadAll(cache, false),
                cache -> loadAll(cache, true));
        CacheManager a = node();
        Cache<String, String> b = node().createCache("c", strings());
        for (Consumer<Cache<String, String>> load : loads) {
            CompletableFuture<Void> started = new CompletableFuture<>();
            CompletableFuture<String> loaded = new CompletableFuture<>();
            try (Cache<String, String> cache = a.createCache("c", readingThrough(key -> {
                started.complete(null);
                return loaded.join();
            }))) {
                CompletableFuture<Void> running = inBackground(() -> load.accept(cache));
                started.join();
                b.remove("k");
                loaded.complete("old");
                running.join();

                assertThat(b.get("k")).isNull();
                assertThat(cache.containsKey("k")).isFalse();
            }
        }
    }

    private static void loadAll(Cache<String, String> cache, boolean replace) {
        CompletionListenerFuture done = new CompletionListenerFuture();
        cache.loadAll(Set.of("k"), replace, done);
        assertThat(done).succeedsWithin(java.time.Duration.ofSeconds(30));
    }

    @Test
    void anUpdateOnAnotherNodeKeepsTheDeadlineAndIsToldWhereItWasMade() {
        Recorder<String, String> onA = new Recorder<>();
        Recorder<String, String> onB = new Recorder<>();
        Cache<String, String> a = node().createCache(
                        "c",
                        strings()
                                .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Duration.FIVE_MINUTES))
                                .addCacheEntryListenerConfiguration(onA.configuration(true)));
        Cache<String, String> b = node().createCache(
                        "c",
                        strings()
                                .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Duration.ONE_DAY))
                                .addCacheEntryListenerConfiguration(onB.configuration(true)));

        a.put("k", "1");
        b.put("k", "2");

        assertThat(Long.parseLong(redis.command("PTTL", namespace + ":v1:{0}:c:'k'")))
                .isBetween(200_000L, 300_100L);
        assertThat(onA.heard).containsExactly("CREATED k=1");
        assertThat(onB.heard).containsExactly("UPDATED k=2");
    }
}
