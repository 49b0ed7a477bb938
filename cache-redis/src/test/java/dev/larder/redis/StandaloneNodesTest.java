package dev.larder.redis;

import static dev.larder.redis.Fleet.texts;
import static dev.larder.redis.Fleet.warm;
import static dev.larder.redis.Node.done;
import static dev.larder.redis.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.servers.FaultyProxy;
import dev.larder.servers.RedisServer;
import dev.larder.spi.StoreFactory;
import dev.larder.testkit.FakeClock;
import dev.larder.testkit.FaultyStore;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StandaloneNodesTest extends TwoNodes {
    @AutoClose
    private static final RedisServer REDIS = RedisServer.start();

    @AutoClose
    private static final FaultyProxy PROXY = FaultyProxy.to(REDIS.port());

    @Override
    String uri() {
        return PROXY.uri();
    }

    @Override
    List<FaultyProxy> proxies() {
        return List.of(PROXY);
    }

    @Test
    void aValueOnItsWayFromTheStoreDoesNotOutliveAnInvalidation() {
        try (Node link = Node.open(uri(), fleet.namespace)) {
            FaultyStore slow = new FaultyStore(link.store);
            Cache<String, String> a = texts(fleet.node(uri())).build();
            Cache<String, String> b = texts(fleet.node(uri(), options -> options.store((StoreFactory) slow)))
                    .build();
            a.get("k", key -> "v1");
            warm(b, "marker", "v");

            FaultyStore.Pause pause = slow.pauseReply(FaultyStore.Operation.ACQUIRE);
            CompletableFuture<String> paused = fleet.call(() -> b.get("k", key -> "loaded"));
            done(pause.reached());
            a.put("k", "v2");
            a.invalidate("marker");
            eventually().until(() -> !b.keys().contains("marker"));
            pause.release();
            done(paused);
            assertThat(b.get("k", key -> "loaded")).isEqualTo("v2");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {-7, 7})
    void clocksThatDifferByMinutesChangeNeitherDeadlinesNorFences(int minutes) {
        FakeClock skewed = new FakeClock();
        skewed.shiftWallClock(Duration.between(skewed.instant(), Instant.now().plus(Duration.ofMinutes(minutes))));
        Function<CacheManager, Cache<String, String>> declare = manager -> texts(manager)
                .ttl(Duration.ofMinutes(5))
                .tags((key, value) -> Set.of("red"))
                .build();
        Cache<String, String> a = declare.apply(fleet.node(uri()));
        Cache<String, String> b = declare.apply(fleet.node(uri(), options -> options.clock(skewed)));

        a.get("from a", key -> "v");
        b.get("from b", key -> "v");
        assertThat(Duration.between(
                        skewed.instant(),
                        b.peekEntry("from a").orElseThrow().deadline().orElseThrow()))
                .isBetween(Duration.ofMinutes(4), Duration.ofMinutes(5));
        assertThat(Duration.between(
                        Instant.now(),
                        a.peekEntry("from b").orElseThrow().deadline().orElseThrow()))
                .isBetween(Duration.ofMinutes(4), Duration.ofMinutes(5).plusSeconds(1));

        for (List<Cache<String, String>> roles : List.of(List.of(a, b), List.of(b, a))) {
            String key = UUID.randomUUID().toString();
            Fleet.SlowLoad load = new Fleet.SlowLoad();
            CompletableFuture<String> first = fleet.call(() -> roles.get(0).get(key, load));
            done(load.started);
            roles.get(1).invalidateTag("red");
            load.result.complete("v1");
            done(first);
            assertThat(roles.get(1).get(key, absent -> "v2")).isEqualTo("v2");
            assertThat(roles.get(0).get(key, absent -> "v2")).isEqualTo("v2");
        }
    }
}
