package dev.larder.redis;

import static dev.larder.redis.Node.done;
import static dev.larder.redis.Node.names;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Expiry;
import dev.larder.servers.RedisServer;
import dev.larder.servers.StrictProxy;
import dev.larder.spi.Leases;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The store's check of a derived entry, on bytes that are made as docs/formats.md says. */
class SourcesTest {
    private static final byte[] SOURCE = ("0123456789 STMP" + "\0".repeat(40) + "CSUM").getBytes(UTF_8);

    @AutoClose
    private static final RedisServer REDIS = RedisServer.start();

    @AutoClose
    private final Node node = Node.open(REDIS.uri());

    private byte[] derivedFrom(List<String> sources, String... tags) {
        ByteBuffer out = ByteBuffer.allocate(100_000).put(new byte[47]).putChar((char) tags.length);
        putText(out, "derived/1");
        Arrays.stream(tags).forEach(tag -> putText(out, tag));
        out.putInt(sources.size());
        sources.forEach(source -> putText(out.put("STMPCSUM".getBytes(UTF_8)), node.key(source)));
        return Arrays.copyOf(out.array(), out.position() + 20);
    }

    private static void putText(ByteBuffer out, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        out.putChar((char) bytes.length).put(bytes);
    }

    private void store(String name, byte[] value, String... tags) {
        done(node.leases.commit(
                List.of(new Leases.Write(node.key(name), node.lease(name), value, Node.LONG, Set.of(tags)))));
    }

    private Leases.Claim acquire(Leases.Mode mode) {
        return done(node.leases.acquire(List.of(node.key("page")), mode, "token", Node.LONG))
                .get(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"deleted", "other number", "other checksum", "tag", "index evicted", "replacing"})
    void aDerivedEntryIsAbsentOnceASourceIsNotWhatItWas(String event) {
        store("first", SOURCE);
        store("prix-é", SOURCE, "red");
        store("page", derivedFrom(List.of("first", "prix-é"), "blue", "green"), "blue", "green");
        store("spared", derivedFrom(List.of("first")));
        assertThat(node.leases.checksSources()).isTrue();
        assertThat(acquire(Leases.Mode.IF_ABSENT).value()).isNotNull();

        switch (event) {
            case "deleted" -> done(node.store.delete(node.key("prix-é")));
            case "other number" -> store("prix-é", "0123456789 stmp and the rest: CSUM".getBytes(UTF_8));
            case "other checksum" -> store("prix-é", "0123456789 STMP and the rest: csum".getBytes(UTF_8));
            case "tag" -> node.invalidateTag("red");
            case "index evicted" -> REDIS.command("DEL", node.namespace + ":v1:{0}tag::red");
            default -> done(node.leases.acquire(List.of(node.key("prix-é")), Leases.Mode.REPLACE, "put", Node.LONG));
        }
        assertThat(acquire(Leases.Mode.IF_ABSENT)).isEqualTo(new Leases.Claim(null, "token"));
        assertThat(node.get("spared")).isNotNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {"IF_FREE", "TAKE_OVER"})
    void aRefreshIsNotShownAnOutdatedValue(Leases.Mode mode) {
        store("page", derivedFrom(List.of("gone")));
        assertThat(acquire(mode)).isEqualTo(new Leases.Claim(null, "token"));
    }

    @Test
    void sourcesMayBeManyLargeOrBeingRefreshed() {
        names(1_000).forEach(name -> done(node.store.put(node.key(name), SOURCE, Node.LONG)));
        byte[] large = Arrays.copyOf(SOURCE, 200_000);
        ByteBuffer.wrap(large).put(large.length - 4, "CSUM".getBytes(UTF_8));
        store("k1", large);
        node.lease("k2");
        store("page", derivedFrom(names(1_000)));
        assertThat(node.get("page")).isNotNull();

        done(node.store.delete(node.key("k999")));
        assertThat(node.get("page")).isNull();
    }

    @Test
    void aDerivedEntryHasNoMoreTimeThanItsSourcesWithoutTheirGrace() {
        store("first", withTimes(SOURCE, Node.LONG, ofMinutes(50)));
        store("page", withTimes(derivedFrom(List.of("first")), Node.LONG, ofMinutes(5)));
        assertThat(acquire(Leases.Mode.IF_ABSENT).value().remaining()).isBetween(ofMinutes(12), ofMinutes(15));

        store("page", withTimes(derivedFrom(List.of("first")), Expiry.FOREVER, Duration.ZERO));
        assertThat(acquire(Leases.Mode.IF_ABSENT).value().remaining()).isGreaterThan(ofMinutes(55));

        store("first", withTimes(SOURCE, ofMinutes(100), ofMinutes(70)));
        store("page", withTimes(derivedFrom(List.of("first")), Node.LONG, ofMinutes(5)));
        assertThat(node.get("page")).isNull();
    }

    private static byte[] withTimes(byte[] envelope, Duration ttl, Duration grace) {
        return ByteBuffer.wrap(envelope.clone())
                .putLong(23, ttl.toMillis())
                .putLong(31, grace.toMillis())
                .array();
    }

    @Test
    void aListThatBreaksOffIsAMiss() {
        store("first", SOURCE);
        store("page", Arrays.copyOf(derivedFrom(List.of("first")), 76));
        assertThat(node.get("page")).isNull();
    }

    @Test
    void aReadWithoutAScriptDoesNotSkipTheCheck() {
        store("plain", SOURCE);
        store("page", derivedFrom(List.of("gone")));
        node.awaitReadsWithoutAScript(REDIS, "plain");
        assertThat(node.get("page")).isNull();
    }

    @Test
    void aServerThatWantsKeysDeclaredLeavesTheCheckToTheEngine() throws IOException {
        try (RedisServer redis = RedisServer.start();
                StrictProxy proxy = StrictProxy.to(redis.port());
                Node strict = Node.open(proxy.uri(), node.namespace)) {
            done(strict.store.put(node.key("page"), derivedFrom(List.of("gone")), Node.LONG));
            assertThat(strict.leases.checksSources()).isFalse();
            assertThat(strict.get("page")).isNotNull();
        }
    }
}
