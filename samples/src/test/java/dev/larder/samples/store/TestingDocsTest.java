package dev.larder.samples.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import dev.larder.spi.CacheStore;
import dev.larder.testkit.Audits;
import dev.larder.testkit.FakeClock;
import dev.larder.testkit.FakeExecutor;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.InMemoryStore;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class TestingDocsTest {

    @Test
    void expiry() {
        // snippet: testing-clock
        FakeClock clock = new FakeClock();
        try (CacheManager caches = Larder.builder().clock(clock).build()) {
            Cache<String, String> pages = caches.cache("pages", String.class, String.class)
                    .ttl(Duration.ofMinutes(10))
                    .build();
            pages.put("/home", "v1");

            clock.advance(Duration.ofMinutes(9));
            assertThat(pages.peek("/home")).isEqualTo("v1");
            clock.advance(Duration.ofMinutes(1));
            assertThat(pages.peek("/home")).isNull();
        }
        // end snippet
    }

    @Test
    void refresh() {
        // snippet: testing-executor
        FakeClock clock = new FakeClock();
        FakeExecutor executor = new FakeExecutor();
        AtomicInteger version = new AtomicInteger();
        try (CacheManager caches =
                Larder.builder().clock(clock).executor(executor).build()) {
            LoadingCache<String, String> pages = caches.cache("pages", String.class, String.class)
                    .refreshAfter(Duration.ofMinutes(1))
                    .build(path -> "v" + version.incrementAndGet());
            pages.get("/home");

            clock.advance(Duration.ofMinutes(2));
            assertThat(pages.get("/home")).isEqualTo("v1"); // queues the refresh
            executor.runAll();
            assertThat(pages.get("/home")).isEqualTo("v2");
        }
        // end snippet
    }

    @Test
    void audits() {
        // snippet: testing-audits
        Map<String, String> table = new ConcurrentHashMap<>(Map.of("/home", "v1"));
        try (CacheManager caches = Larder.builder().defaults(Audits::everyHit).build();
                Audits audits = Audits.watch(caches)) {
            LoadingCache<String, String> pages =
                    caches.cache("pages", String.class, String.class).build(table::get);
            pages.get("/home");

            table.put("/home", "v2"); // the invalidation is missing
            pages.get("/home");

            assertThatThrownBy(audits::verify).hasMessageContaining("served v1 for the key /home");
        }
        // end snippet
    }

    // snippet: testing-node
    static CacheManager node(CacheStore store) {
        return Larder.builder()
                .store(store)
                .storeTimeout(Duration.ofSeconds(30))
                .build();
    }

    static Cache<String, String> pages(CacheManager node) {
        return node.cache("pages", String.class, String.class).build();
    }
    // end snippet

    @Test
    void twoNodes() {
        // snippet: testing-two-nodes
        InMemoryStore shared = new InMemoryStore();
        try (CacheManager a = node(shared);
                CacheManager b = node(shared)) {
            pages(a).get("/home", path -> "v1");
            assertThat(pages(b).get("/home", path -> "not loaded")).isEqualTo("v1");

            pages(a).invalidate("/home");
            await().until(() -> !pages(b).contains("/home"));
        }
        // end snippet
    }

    @Test
    void outage() {
        // snippet: testing-outage
        InMemoryStore shared = new InMemoryStore();
        FaultyStore link = new FaultyStore(shared);
        try (CacheManager a = node(link);
                CacheManager b = node(shared)) {
            pages(b).put("/home", "v1");

            link.fail();
            assertThat(pages(a).invalidate("/home")).isEqualTo(Delivery.PENDING);
            assertThat(pages(b).peek("/home")).isEqualTo("v1");

            link.heal();
            await().until(() -> !pages(b).contains("/home"));
        }
        // end snippet
    }

    @Test
    void race() {
        // snippet: testing-pause
        InMemoryStore shared = new InMemoryStore();
        FaultyStore link = new FaultyStore(shared);
        try (CacheManager a = node(shared);
                CacheManager b = node(link)) {
            pages(a).put("/home", "v1");

            FaultyStore.Pause pause = link.pauseReply(FaultyStore.Operation.ACQUIRE);
            CompletableFuture<String> slowRead = pages(b).getAsync("/home", path -> new CompletableFuture<>());
            pause.reached().join(); // the store has answered "v1"
            pages(a).put("/home", "v2");
            pause.release();
            slowRead.join();

            await().until(() -> "v2".equals(pages(b).peek("/home")));
        }
        // end snippet
    }
}
