package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.larder.Cache;
import dev.larder.Tiers;
import dev.larder.core.Larder;
import dev.larder.spring.Catalog.Style;
import dev.larder.spring.Source.Pause;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Promises 1 and 2 in every style. On Redis the writer is another node. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class Styles {
    private final Source source = new Source();
    private final List<Node> nodes = new ArrayList<>();
    private Catalog reader;
    private Catalog writer;

    abstract boolean onRedis();

    @BeforeAll
    void start() {
        boolean onRedis = onRedis();
        Larder.Builder cluster = Node.cluster(onRedis);
        IntStream.range(0, onRedis ? 2 : 1).forEach(i -> nodes.add(new Node(cluster, source, Catalog.class)));
        reader = nodes.get(0).bean(Catalog.class);
        writer = nodes.get(nodes.size() - 1).bean(Catalog.class);
    }

    @AfterAll
    void stop() {
        nodes.forEach(Node::close);
    }

    @BeforeEach
    void reset() {
        // Both nodes have had all earlier messages once they have dropped a value for the last one.
        for (Node node : nodes) {
            node.larder.invalidateAll();
            awaitMessagesFrom(node);
        }
        source.value = "v1";
        source.failure = null;
        source.reads.set(0);
    }

    private void awaitMessagesFrom(Node sender) {
        List<Cache<String, String>> markers = nodes.stream()
                .map(node -> node.larder
                        .cache("marker", String.class, String.class)
                        .tiers(Tiers.MEMORY_ONLY)
                        .build())
                .toList();
        markers.forEach(marker -> marker.get("key", key -> "value"));
        sender.larder.invalidate("marker", "key");
        await().pollInterval(Duration.ofMillis(1))
                .until(() -> markers.stream().noneMatch(marker -> marker.contains("key")));
    }

    private void awaitWriter() {
        awaitMessagesFrom(nodes.get(nodes.size() - 1));
    }

    @ParameterizedTest
    @EnumSource
    void aValueIsLoadedOnceAndEvicted(Style style) {
        assertThat(List.of(style.read(reader), style.read(reader), style.read(writer)))
                .containsOnly("v1");
        assertThat(source.reads).hasValue(1);

        source.value = "v2";
        reader.clearLater().join();
        assertThat(style.read(reader)).isEqualTo("v2");
    }

    @ParameterizedTest
    @EnumSource
    void aLoadThatOverlapsAnEvictionIsNotStored(Style style) {
        Pause slow = source.pauseNext();
        CompletableFuture<String> old = Node.elsewhere(() -> style.read(reader));
        slow.awaitReached();
        source.value = "v2";
        writer.evict(1);
        slow.release();

        assertThat(old.join()).isEqualTo("v1");
        assertThat(style.read(writer)).isEqualTo("v2");
        awaitWriter();
        assertThat(style.read(reader)).isEqualTo("v2");
    }

    @ParameterizedTest
    @EnumSource
    void anOldLoadDoesNotTakeTheLookupOfANewOne(Style style) {
        Pause first = source.pauseNext();
        CompletableFuture<String> old = Node.elsewhere(() -> style.read(reader));
        first.awaitReached();
        source.value = "v2";
        reader.evict(1);
        Pause second = source.pauseNext();
        CompletableFuture<String> fresh = Node.elsewhere(() -> style.read(reader));
        second.awaitReached();
        first.release();
        old.join();

        assertThat(nodes.get(0).larder.find("items").orElseThrow().keys()).isEmpty();
        second.release();
        assertThat(List.of(fresh.join(), style.read(reader), style.read(writer)))
                .containsOnly("v2");
        assertThat(source.reads).hasValue(2);
    }

    @ParameterizedTest
    @EnumSource(names = {"PLAIN", "SYNC", "FUTURE", "MONO"})
    void aPutOutranksARunningLoad(Style style) {
        Pause slow = source.pauseNext();
        CompletableFuture<String> old = Node.elsewhere(() -> style.read(reader));
        slow.awaitReached();
        writer.saveLater(1, "v2").block();
        slow.release();
        old.join();
        awaitWriter();

        assertThat(List.of(style.read(reader), style.read(writer))).containsOnly("v2");
        assertThat(source.reads).hasValue(1);
    }

    @ParameterizedTest
    @EnumSource
    void aFailureReachesTheCallerAndIsNotCached(Style style) {
        RuntimeException failure = new IllegalArgumentException("no such item");
        source.failure = failure;

        Throwable thrown = catchThrowable(() -> style.read(reader));
        assertThat(thrown instanceof CompletionException ? thrown.getCause() : thrown)
                .isSameAs(failure);
        source.failure = null;
        assertThat(List.of(style.read(reader), style.read(reader))).containsOnly("v1");
        assertThat(source.reads).hasValue(2);
    }

    @Test
    void aPutAfterAForgottenMissIsAWrite() {
        source.failure = new IllegalStateException();
        assertThatThrownBy(() -> reader.plain(1)).isSameAs(source.failure);
        source.failure = null;
        Node.elsewhere(() -> reader.plain(1)).join();

        reader.save(1, "v2");
        assertThat(reader.plain(1).name()).isEqualTo("v2");
        assertThat(source.reads).hasValue(2);
    }

    @ParameterizedTest
    @EnumSource(names = {"SYNC", "SYNC_FUTURE", "SYNC_MONO", "SYNC_FLUX"})
    void callersWithSyncShareOneLoad(Style style) {
        Pause slow = source.pauseNext();
        List<FutureTask<String>> reads = IntStream.range(0, 8)
                .mapToObj(i -> new FutureTask<>(() -> style.read(i % 2 == 0 ? reader : writer)))
                .toList();
        List<Thread> threads = reads.stream().map(Thread::new).toList();
        threads.forEach(Thread::start);
        slow.awaitReached();
        await().until(() -> threads.stream().allMatch(thread -> thread.getState() == Thread.State.WAITING));
        slow.release();

        assertThat(reads).allSatisfy(read -> assertThat(read.get()).isEqualTo("v1"));
        assertThat(source.reads).hasValue(1);
    }

    @Test
    void cancellingOneCallerSparesTheOther() {
        Pause slow = source.pauseNext();
        CompletableFuture<Catalog.Item> first = reader.syncFuture(1);
        CompletableFuture<Catalog.Item> second = reader.syncFuture(1);
        slow.awaitReached();
        first.cancel(false);
        slow.release();

        assertThat(second.join().name()).isEqualTo("v1");
    }

    @Test
    void cancellingDoesNotTakeBackAnEviction() {
        reader.plain(1);
        CompletableFuture<Void> work = new CompletableFuture<>();
        reader.evictAfter(1, work).cancel(false);
        source.value = "v2";
        work.complete(null);

        await().until(() -> reader.plain(1).name().equals("v2"));
    }
}
