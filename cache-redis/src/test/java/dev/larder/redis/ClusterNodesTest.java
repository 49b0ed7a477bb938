package dev.larder.redis;

import static dev.larder.redis.Fleet.texts;
import static dev.larder.redis.Fleet.warm;
import static dev.larder.redis.Node.done;
import static dev.larder.redis.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.Tiers;
import dev.larder.servers.FaultyProxy;
import dev.larder.servers.RedisCluster;
import dev.larder.servers.RedisServer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClusterNodesTest extends TwoNodes {
    @AutoClose
    private static final RedisCluster CLUSTER = RedisCluster.startBehindProxies();

    @Override
    String uri() {
        return CLUSTER.uri();
    }

    @Override
    List<FaultyProxy> proxies() {
        return CLUSTER.proxies();
    }

    @Test
    void slotsMoveUnderLoadWithoutAnOutageOrAStaleRead() {
        AtomicBoolean moving = new AtomicBoolean(true);
        AtomicInteger rounds = new AtomicInteger();
        List<CompletableFuture<Object>> workers = Stream.of("key", "tag", "prefix")
                .map(how -> {
                    CacheManager manager = fleet.node(uri());
                    return fleet.call(() -> {
                        for (int version = 0; moving.get(); version++) {
                            changeAndRead(manager, how, "v" + version);
                            rounds.incrementAndGet();
                        }
                        return null;
                    });
                })
                .toList();
        Runnable letThemWork = () -> {
            int target = rounds.get() + 3;
            eventually().until(() -> rounds.get() > target || workers.stream().anyMatch(Future::isDone));
        };
        // The first partition, which carries the feed, and two others.
        for (String hashTag : List.of("{10}", "{12}", "{40}")) {
            int slot = CLUSTER.slotOf(hashTag);
            List<RedisServer> shards = CLUSTER.shards();
            RedisCluster.Move move =
                    CLUSTER.beginMove(slot, shards.get((shards.indexOf(CLUSTER.ownerOf(slot)) + 1) % 3));
            move.keysLeft().stream().filter(key -> key.hashCode() % 2 == 0).forEach(move::moveKey);
            letThemWork.run();
            move.finish();
            letThemWork.run();
        }
        moving.set(false);
        workers.forEach(Node::done);
    }

    private static void changeAndRead(CacheManager manager, String how, String version) {
        List<String> keys = Node.names(150);
        Cache<String, String> cache = manager.cache(how, String.class, String.class)
                .tiers(Tiers.STORE_ONLY)
                .tags((key, value) -> how.equals("tag") ? Set.of("red") : Set.of())
                .build();
        Delivery delivery = switch (how) {
            case "key" -> cache.invalidateAll(keys);
            case "tag" -> cache.invalidateTag("red");
            default -> cache.invalidatePrefix("k");
        };
        assertThat(delivery).isEqualTo(Delivery.DONE);
        Map<String, String> read =
                cache.getAll(keys, absent -> absent.stream().collect(Collectors.toMap(key -> key, key -> version)));
        assertThat(read.values()).hasSize(150).containsOnly(version);
        assertThat(Fleet.isUp(manager)).isTrue();
    }

    @Test
    void aSilentShardIsAnOutageThatEnds() {
        CacheManager manager = fleet.impatientNode(uri());
        Cache<String, String> a = texts(manager).build();
        Cache<String, String> b = texts(fleet.impatientNode(uri())).build();
        warm(b, "k", "v1");
        proxies().get(1).drop();
        try {
            assertThat(a.invalidateAll()).isEqualTo(Delivery.PENDING);
            assertThat(done(fleet.call(() -> a.get("k", key -> "v2")))).isEqualTo("v2");
        } finally {
            proxies().get(1).heal();
        }
        eventually().until(() -> manager.stores().get(0).pendingInvalidations() == 0);
        warm(b, "k", "v2");
    }
}
