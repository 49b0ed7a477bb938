package dev.larder.redis;

import static dev.larder.redis.Node.done;
import static dev.larder.redis.Node.eventually;
import static dev.larder.redis.Node.names;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.servers.RedisCluster;
import dev.larder.servers.RedisServer;
import io.lettuce.core.RedisURI;
import io.lettuce.core.cluster.RedisClusterClient;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterTest {
    // The nodes of these tests sign in as a user with no more than the documented rights.
    @AutoClose
    private static final RedisCluster CLUSTER = RedisCluster.start(
            "user shop on >secret " + AccessTest.ACL + " " + AccessTest.STRINGS_ACL + " " + AccessTest.CLUSTER_ACL,
            "user admin on >secret ~* &* +@all");

    @AutoClose
    private final Node node = Node.open(CLUSTER.uri().replace("//", "//shop:secret@"), "shop");

    private final int firstSlot = CLUSTER.slotOf("{10}");

    @AfterEach
    void clear() {
        CLUSTER.shards().forEach(shard -> shard.command("FLUSHALL"));
    }

    @Test
    void oneCacheSpreadsOverAllShards() {
        node.exercise();
        node.fill(names(1_000));
        assertThat(CLUSTER.shards())
                .allSatisfy(shard -> assertThat(node.redisKeys(shard, ":*")).hasSizeBetween(250, 420));
    }

    @Test
    void aWrongPasswordOrSchemeFailsAtOnce() {
        assertThatThrownBy(() -> Node.impatient(CLUSTER.uri().replace("//", "//shop:hunter2@")))
                .hasMessageContaining("user or password");
        assertThatThrownBy(() -> Node.impatient(CLUSTER.shards().get(0).uri()))
                .hasMessageContaining("Use the scheme redis-cluster://");
    }

    @Test
    void theUsersClientIsUsedAndLeftOpen() {
        RedisServer seed = CLUSTER.shards().get(0);
        RedisURI uri = RedisURI.create(seed.uri().replace("//", "//admin:secret@"));
        try (RedisClusterClient client = RedisClusterClient.create(uri)) {
            try (Node own = new Node(RedisStore.of(client, uri), "own", Node.PATIENCE).awaitWorking()) {
                own.exercise();
                assertThat(CLUSTER.shards().get(1).command("CLIENT", "LIST")).contains("user=admin");
            }
            eventually().until(() -> !seed.command("CLIENT", "LIST").contains("user=admin"));
            assertThat(client.connect().sync().ping()).isEqualTo("PONG");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"nothing", "}log", "}tag:", "}:", "[02468]$"})
    void aHalfMovedSlotServesAndInvalidates(String movedKeys) {
        List<String> names = names(600);
        node.fill(names, "red");
        node.fill(plain(names));
        List<String> loading = namesIn(firstSlot, "k").stream().limit(2).toList();
        String token = node.lease(loading);

        RedisCluster.Move move = CLUSTER.beginMove(firstSlot, otherThan(CLUSTER.ownerOf(firstSlot)));
        move.keysLeft().stream()
                .filter(Pattern.compile(movedKeys).asPredicate())
                .forEach(move::moveKey);
        CLUSTER.shards().forEach(shard -> shard.command("SCRIPT", "FLUSH"));
        assertThat(node.countStored(plain(names))).isEqualTo(600);
        node.fill(plain(names));
        assertThat(node.scan(step -> {})).hasSize(1_200);
        node.invalidateTag("red");
        assertThat(node.commit(loading.get(0), token, "red")).isFalse();
        move.finish();

        assertThat(node.commit(loading.get(1), token, "red")).isFalse();
        assertThat(node.scan(step -> {})).containsExactlyInAnyOrderElementsOf(node.keys(plain(names)));
        node.fill(names, "red");
        assertThat(node.countStored(names)).isEqualTo(600);
    }

    @Test
    void aScanMissesNothingWhenASlotMovesAtAnyStep() {
        node.fill(names(1_000));
        for (int step = 1; step <= 2; step++) {
            for (RedisServer target : CLUSTER.shards()) {
                int when = step;
                assertThat(node.scan(now -> moveAt(now == when, target))).hasSize(1_000);
            }
        }
    }

    @Test
    void aScanMissesNothingWhenASlotLeavesAndComesBack() {
        node.fill(names(1_000));
        List<RedisServer> shards = CLUSTER.shards();
        int slot = CLUSTER.slotOf(node.redisKeys(shards.get(1), ":*").stream()
                .filter(key -> CLUSTER.slotOf(key) != firstSlot)
                .findFirst()
                .orElseThrow());
        moveAt(true, shards.get(0));
        // It is away, on a shard that has been scanned, just while its own is.
        Set<String> found = node.scan(step -> {
            if (step <= 2) {
                CLUSTER.beginMove(slot, shards.get(step - 1)).finish();
            }
        });
        assertThat(found).hasSize(1_000);
    }

    @Test
    void theFeedFollowsItsSlotAndSaysSo() {
        try (Node publisher = Node.open(CLUSTER.uri(), "shop")) {
            int gaps = node.gaps.get();
            RedisCluster.Move move = CLUSTER.beginMove(firstSlot, otherThan(CLUSTER.ownerOf(firstSlot)));
            done(node.receiver.confirm());
            assertThat(node.gaps).hasValue(gaps + 1);

            done(publisher.feed.publish("moving"));
            move.finish();
            done(publisher.feed.publish("moved"));
            done(node.receiver.confirm());
            assertThat(node.messages).containsExactly("moving", "moved");
            assertThat(node.gaps).hasValue(gaps + 1);
        }
    }

    @Test
    void followsANewShardAndAFailover() {
        RedisServer owner = CLUSTER.ownerOf(firstSlot);
        node.fill(names(1_000));
        RedisServer added = CLUSTER.addShard();
        CLUSTER.beginMove(firstSlot, added).finish();
        // A key whose shard cannot be reached yet is a miss, and no failure.
        eventually().until(() -> node.countStored(names(1_000)) == 1_000);
        assertThat(node.scan(step -> {})).hasSize(1_000);
        CLUSTER.beginMove(firstSlot, owner).finish();
        CLUSTER.removeShard(added);

        CLUSTER.failover(owner);
        eventually().until(() -> node.awaitWorking().countStored(names(1_000)) == 1_000);
        done(node.store.deleteAll(node.keys(names(1_000))));
        node.exercise();
    }

    @Test
    void aSlotWithoutAMasterFailsUntilItHasOne() {
        RedisServer owner = CLUSTER.ownerOf(firstSlot);
        owner.command("CLUSTER", "DELSLOTS", firstSlot);
        try {
            assertThatThrownBy(() -> done(node.receiver.confirm())).hasMessageContaining("CLUSTERDOWN");
        } finally {
            owner.command("CLUSTER", "ADDSLOTS", firstSlot);
            CLUSTER.awaitReady();
        }
        node.awaitWorking().exercise();
    }

    private void moveAt(boolean now, RedisServer target) {
        if (now && CLUSTER.ownerOf(firstSlot) != target) {
            CLUSTER.beginMove(firstSlot, target).finish();
        }
    }

    private List<String> namesIn(int slot, String prefix) {
        return CLUSTER.ownerOf(slot).list("CLUSTER", "GETKEYSINSLOT", slot, 1_000).stream()
                .filter(key -> key.contains("}:cache:" + prefix))
                .map(key -> key.substring(key.lastIndexOf(':') + 1))
                .toList();
    }

    private static List<String> plain(List<String> names) {
        return names.stream().map("plain-"::concat).toList();
    }

    private static RedisServer otherThan(RedisServer shard) {
        return CLUSTER.shards().get(CLUSTER.shards().get(0) == shard ? 1 : 0);
    }
}
