package dev.larder.redis;

import static dev.larder.redis.Node.done;
import static dev.larder.redis.Node.eventually;
import static dev.larder.redis.Node.names;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Expiry;
import dev.larder.servers.RedisServer;
import dev.larder.spi.Leases;
import dev.larder.spi.Tags;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the store keeps in Redis beside values: it may be lost at any time, and must not stay for ever. */
class BookkeepingTest {
    private static final String LOG = "shop:v1:{0}log";
    private static final String KEY_LIST = "shop:v1:{0}keys";

    @AutoClose
    private final RedisServer redis = RedisServer.start();

    @AutoClose
    private final Node node = Node.open(redis.uri(), "shop");

    @Test
    void theFieldsOfAnEntryAreAsDocumented() {
        node.fill("k", "red");
        node.lease("k");
        String key = "shop:v1:{0}:cache:k";
        assertThat(redis.list("HKEYS", key))
                .containsExactlyInAnyOrder("value", "expires", "tags", "lease", "leaseExpires", "epoch", "sequence");
        assertThat(redis.list("HMGET", key, "value", "tags")).containsExactly("k", "red\n");
        assertThat(redis.list("ZRANGE", "shop:v1:{0}tag::red", 0, -1)).containsExactly("cache:k");
        assertThat(redis.list("KEYS", "*"))
                .contains(LOG, KEY_LIST)
                .filteredOn(each -> !each.equals(LOG) && !each.equals(KEY_LIST))
                .containsExactlyInAnyOrder(key, "shop:v1:{0}tag::red", "shop:v1:{0}tag:cache:red")
                .allMatch(each -> Long.parseLong(redis.command("PTTL", each)) > 0);
    }

    @Test
    void anEntryIsAStringExceptWhileItHasALeaseOrALargeValue() {
        String key = "shop:v1:{0}:cache:k";
        node.fill("k", "red");
        assertThat(redis.command("GETRANGE", key, 0, 0)).isEqualTo("\2");
        assertThat(redis.command("GETRANGE", key, 9, -1)).isEqualTo("red\n\0k");

        String token = node.lease("k");
        assertThat(redis.command("TYPE", key)).isEqualTo("hash");
        done(node.leases.release(List.of(node.key("k")), token));
        assertThat(redis.command("GETRANGE", key, 9, -1)).isEqualTo("red\n\0k");
        assertThat(Long.parseLong(redis.command("PTTL", key))).isGreaterThan(Node.LONG.toMillis());

        done(node.store.put(node.key("k"), new byte[128 * 1024 + 1], Node.LONG));
        assertThat(redis.list("HKEYS", key)).containsExactlyInAnyOrder("value", "expires");
        assertThat(node.redisKeys(redis, "tag:*")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"shop:v1:{0}tag::red", "shop:v1:{0}tag:cache:red"})
    void aLostIndexIsAMissEvenAfterItIsMadeAgain(String index) {
        node.fill(List.of("read", "extended"), "red");
        redis.command("DEL", index);
        node.fill("later", "red");
        done(node.leases.extend(node.key("extended"), Expiry.FOREVER));
        assertThat(node.countStored(List.of("read", "extended"))).isZero();
        assertThat(node.get("later")).isEqualTo("later");
    }

    @Test
    void aLostLogRefusesTaggedCommitsEvenAfterItIsMadeAgain() {
        String token = node.lease(List.of("first", "second", "untagged"));
        node.invalidateTag("red");
        redis.command("DEL", "shop:v1:{0}log");
        assertThat(node.commit("first", token, "red")).isFalse();
        node.fill("later", "red");
        assertThat(node.commit("second", token, "red")).isFalse();
        assertThat(node.commit("untagged", token)).isTrue();
    }

    @Test
    void theLogIsBoundedAndRefusesLeasesOlderThanItself() {
        String token = node.lease(List.of("patient", "forgotten"));
        Tags tags = node.store.tags().orElseThrow();
        names(4_096).stream().map(tag -> tags.invalidate("shop:", tag)).toList().forEach(Node::done);
        assertThat(node.commit("patient", token, "red")).isTrue();

        node.invalidateTag("one more");
        assertThat(node.commit("forgotten", token, "k0")).isFalse();
        assertThat(redis.command("ZCARD", "shop:v1:{0}log")).isEqualTo("4097");
        node.fill("later", "k0");
    }

    @Test
    void theListOfKeysForgetsEntriesThatHaveExpired() {
        done(node.leases.acquire(node.keys(names(500)), Leases.Mode.IF_ABSENT, "token", Duration.ofMillis(100)));
        node.fill("kept");
        eventually().untilAsserted(() -> assertThat(listed()).containsExactly("cache:kept"));
    }

    private List<String> listed() {
        return redis.list("ZRANGE", KEY_LIST, "[!", "+", "BYLEX");
    }

    @Test
    void findingACachesKeysLooksAtNoOthers() {
        done(node.store.put("shop:another:k", new byte[1], Node.LONG));
        node.fill(names(2_500));
        redis.command("CONFIG", "RESETSTAT");

        assertThat(node.scan(step -> {})).hasSize(2_500);
        assertThat(redis.info("cmdstat_scan")).isEmpty();
    }

    @Test
    void findingACachesKeysTakesOneStepHoweverLargeTheOthersAre() {
        List<String> others = names(3_000).stream().map("shop:another:"::concat).toList();
        done(node.leases.acquire(others, Leases.Mode.IF_ABSENT, "token", Node.LONG));
        node.fill(names(10));

        assertThat(node.scan(step -> assertThat(step).isOne())).hasSize(10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"the list is evicted", "the log is evicted", "release 1.0 grants a lease"})
    void aListOfKeysThatMayLackOneIsNotUsedUntilAScanHasCompletedIt(String event) {
        node.fill("listed");
        redis.command("HSET", "shop:v1:{0}:cache:unlisted", "value", "v");
        switch (event) {
            case "the list is evicted" -> redis.command("DEL", KEY_LIST);
            case "the log is evicted" -> redis.command("DEL", LOG);
            default -> redis.command("PEXPIRE", LOG, 60_000);
        }
        node.fill("later");
        List<String> all = node.keys(List.of("listed", "unlisted", "later"));
        assertThat(node.scan(step -> {})).containsExactlyInAnyOrderElementsOf(all);

        try (Node next = Node.open(redis.uri(), "shop")) {
            eventually().untilAsserted(() -> {
                redis.command("CONFIG", "RESETSTAT");
                assertThat(next.scan(step -> {})).containsExactlyInAnyOrderElementsOf(all);
                assertThat(redis.info("cmdstat_scan")).isEmpty();
            });
        }
    }

    @Test
    void invalidatedValuesLeaveNothingBehindThoughNobodyReadsThem() {
        node.fill(names(1_200), "red", "blue");
        node.fill("deleted", "own");
        node.fill("retagged", "old");
        node.fill("retagged", "red");
        done(node.store.delete(node.key("deleted")));
        assertThat(node.invalidateTag("red")).isGreaterThan(1);
        assertThat(redis.list("KEYS", "*")).containsExactlyInAnyOrder(LOG, KEY_LIST);
        assertThat(listed()).isEmpty();
    }

    @Test
    void anIndexGoesWithItsLastValue() {
        node.fill("forever", "red");
        Leases.Write brief = new Leases.Write(
                node.key("brief"), node.lease("brief"), new byte[1], Duration.ofMillis(200), Set.of("red"));
        done(node.leases.commit(List.of(brief)));
        done(node.store.delete(node.key("forever")));
        eventually().until(() -> node.redisKeys(redis, "tag:*").isEmpty());
    }

    @Test
    void anIndexForgetsEvictedValuesAsOthersCome() {
        for (int round = 0; round < 20; round++) {
            String prefix = round + "-";
            node.fill(names(100).stream().map(prefix::concat).toList(), "red");
            redis.command(Stream.concat(Stream.of("DEL"), node.redisKeys(redis, ":*").stream())
                    .toArray());
        }
        assertThat(Integer.parseInt(redis.command("ZCARD", "shop:v1:{0}tag::red")))
                .isLessThan(300);
    }

    @Test
    void aTagTakesNoMoreCommandsInACacheTenTimesTheSize() {
        assertThat(commandsToInvalidateAmong(200)).isEqualTo(commandsToInvalidateAmong(2_000));
    }

    /** Counts the commands that look at or change an entry, which the upkeep in the background does not use. */
    private List<String> commandsToInvalidateAmong(int others) {
        node.fill(names(others), "blue");
        node.fill(List.of("a", "b", "c"), "red");
        redis.command("CONFIG", "RESETSTAT");
        node.invalidateTag("red");
        return Stream.of("mget", "hmget", "hget", "hdel", "del", "zrem", "zrange", "scan")
                .map(command -> command + " " + redis.info("cmdstat_" + command).replaceFirst(",.*", ""))
                .toList();
    }

    @Test
    void aFullRedisRefusesValuesAndStillInvalidates() {
        node.fill(List.of("deleted", "kept"));
        node.fill(List.of("tagged", "refreshing"), "red");
        String token = node.lease(List.of("refreshing", "new", "released"));
        redis.command("CONFIG", "SET", "maxmemory", 1);

        assertThatThrownBy(() -> node.commit("new", token, "blue")).hasMessageContaining("OOM");
        assertThatThrownBy(() -> node.lease("another")).hasMessageContaining("OOM");
        done(node.store.delete(node.key("deleted")));
        done(node.leases.release(List.of(node.key("released")), token));
        node.invalidateTag("red");
        done(node.feed.publish("hello"));
        done(node.receiver.confirm());
        assertThat(node.messages).containsExactly("hello");
        assertThat(node.countStored(List.of("deleted", "tagged", "refreshing", "new")))
                .isZero();
        assertThat(node.get("kept")).isEqualTo("kept");

        redis.command("CONFIG", "SET", "maxmemory", 0);
        assertThat(node.commit("refreshing", token, "red")).isFalse();
    }

    @Test
    void aDamagedEntryIsAMissAndIsReplaced() {
        redis.command("SET", "shop:v1:{0}:cache:string", "not a hash");
        node.fill("valueless", "red");
        done(node.leases.acquire(List.of(node.key("valueless")), Leases.Mode.IF_FREE, "token", Node.LONG));
        redis.command("HDEL", "shop:v1:{0}:cache:valueless", "value");
        List<String> names = List.of("string", "valueless");
        assertThat(done(node.leases.acquire(node.keys(names), Leases.Mode.IF_ABSENT, "token", Node.LONG)))
                .containsOnly(new Leases.Claim(null, "token"));
        assertThat(node.commit(names, "token")).isTrue();
        assertThat(node.countStored(names)).isEqualTo(2);
    }
}
