package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.processor.LoadsTest.Subject;
import dev.larder.spi.StoreFactory;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.InMemoryStore;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Annotated methods on two nodes, one of which has trouble reaching the store. */
class OutageTest {
    final InMemoryStore store = new InMemoryStore();
    final FaultyStore link = new FaultyStore(store);
    final List<CacheManager> managers = new ArrayList<>();
    volatile String source = "v1";
    Subject healthy;

    @BeforeEach
    void create() {
        healthy = node(store, builder -> {});
    }

    Subject node(StoreFactory factory, Consumer<Larder.Builder> options) {
        Larder.Builder builder = Larder.builder().store(factory).storeTimeout(Duration.ofMinutes(1));
        options.accept(builder);
        managers.add(builder.build());
        Subject subject = new CachedLoadsTest_Subject(managers.get(managers.size() - 1));
        subject.body = key -> source;
        return subject;
    }

    @AfterEach
    void close() {
        link.heal();
        managers.forEach(CacheManager::close);
    }

    @Test
    void aValueOnItsWayFromTheStoreDoesNotOutliveAPut() throws Exception {
        CachedLoadsTest_Subject slow = (CachedLoadsTest_Subject) node(link, builder -> {});
        healthy.get("k");
        CompletableFuture<Void> heard = new CompletableFuture<>();
        slow.getCache().addListener(event -> heard.complete(null), CacheEvent.Type.INVALIDATION);
        FaultyStore.Pause pause = link.pauseReply(FaultyStore.Operation.ACQUIRE);
        CompletableFuture<String> old = slow.getAsync("k");
        pause.reached().join();
        healthy.put("k", "v2");
        heard.join();
        pause.release();
        old.join();
        assertThat(slow.get("k")).isEqualTo("v2");
    }

    @Test
    void aNodeThatWasCutOffCatchesUp() throws Exception {
        Subject cut = node(link, builder -> {});
        assertThat(List.of(cut.get("a"), cut.get("b"))).containsOnly("v1");
        link.fail();
        source = "v2";
        healthy.evictKey("a");
        link.heal();
        healthy.evictKey("b");
        Fixture.eventually(() -> cut.get("a").equals("v2") && cut.get("b").equals("v2"));
    }

    @Test
    void aNodeThatHearsNothingStopsTrustingItsMemory() throws Exception {
        Subject deaf = node(
                link, builder -> builder.maxStaleness(Duration.ofMillis(200)).storeTimeout(Duration.ofMillis(200)));
        assertThat(deaf.get("k")).isEqualTo("v1");
        link.dropMessages();
        source = "v2";
        healthy.evictKey("k");
        Fixture.eventually(() -> deaf.get("k").equals("v2"));
    }

    @Test
    void methodsWorkWhileTheStoreStallsAndTheirEvictionsArriveLater() throws Exception {
        Subject stalled = node(link, builder -> builder.storeTimeout(Duration.ofMillis(100)));
        assertThat(healthy.get("k")).isEqualTo("v1");
        link.stall();
        source = "v2";
        stalled.evictKey("k");
        assertThat(stalled.get("k")).isEqualTo("v2");
        link.heal();
        Fixture.eventually(() -> healthy.get("k").equals("v2"));
    }

    @Test
    void anotherNodeLoadsWhenTheHolderFailsOrDies() throws Exception {
        Subject doomed =
                node(link, builder -> builder.leaseTime(Duration.ofMillis(200)).storeTimeout(Duration.ofMillis(200)));
        doomed.body = key -> {
            throw new IOException("failed");
        };
        assertThatThrownBy(() -> doomed.get("fails")).hasMessage("failed");
        assertThat(healthy.get("fails")).isEqualTo("v1");

        doomed.getAsync("dies");
        Fixture.eventually(() -> doomed.runs.get() == 2);
        link.drop();
        assertThat(healthy.get("dies")).isEqualTo("v1");
    }

    @Test
    void largeValuesArriveWhole() throws Exception {
        Subject other = node(link, builder -> {});
        for (String letter : List.of("a", "b")) {
            String large = healthy.put("k", letter.repeat(256 << 10));
            Fixture.eventually(() -> other.get("k").equals(large));
        }
        assertThat(other.runs).hasValue(0);
    }
}
