package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;
import dev.larder.annotation.Loading;
import dev.larder.annotation.Retry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Dependencies and audits of annotated methods. */
class TrackingTest extends Fixture {
    static class Shop extends Recorder {
        final AtomicInteger origin = new AtomicInteger();
        volatile CountDownLatch open = new CountDownLatch(0);

        @Cached(name = "prices")
        int price(int id) {
            return origin.get();
        }

        @Evict(name = "prices")
        void raise(int id) {
            origin.incrementAndGet();
        }

        @Cached(trackDependencies = true)
        int plain(int id) {
            ran(id);
            return price(id);
        }

        @Cached(trackDependencies = true, ttlMethod = "lifetime", timeout = "1m")
        int ruled(int id) {
            return plain(id);
        }

        Duration lifetime() {
            return Duration.ofHours(1);
        }

        @Cached(trackDependencies = true)
        CompletableFuture<Integer> later(int id) {
            return CompletableFuture.completedFuture(price(id));
        }

        @Cached(trackDependencies = true, bulk = true)
        Map<Integer, Integer> many(List<Integer> ids) {
            return ids.stream().collect(Collectors.toMap(id -> id, this::price));
        }

        @Cached(trackDependencies = true)
        @Retry
        int retried(int id) {
            return price(id);
        }

        @Cached(trackDependencies = true)
        @Retry
        CompletableFuture<Integer> retriedLater(int id) {
            return CompletableFuture.completedFuture(price(id));
        }

        @Loading
        int shared(int id) {
            return price(id);
        }

        @Cached(trackDependencies = true)
        int throughShared(int id) {
            return shared(id);
        }

        @Cached(audit = 1)
        int audited(int id) throws InterruptedException {
            open.await();
            return origin.get();
        }

        @Cached(audit = 1, ttlMethod = "lifetime")
        CompletableFuture<Integer> auditedLater(int id) throws InterruptedException {
            open.await();
            return CompletableFuture.completedFuture(origin.get());
        }
    }

    private CachedTrackingTest_Shop shop;

    @BeforeEach
    void create() {
        shop = new CachedTrackingTest_Shop(caches());
    }

    @Test
    void anEvictionReachesWhatWasDerived() {
        List<IntUnaryOperator> pages = List.of(
                shop::plain,
                shop::ruled,
                id -> shop.later(id).join(),
                id -> shop.many(List.of(id)).get(id),
                shop::retried,
                id -> shop.retriedLater(id).join(),
                shop::throughShared);
        for (int round = 0; round < 3; round++) {
            assertThat(pages.stream().map(page -> page.applyAsInt(1))).containsOnly(round);
            assertThat(shop.plain(2)).isZero();
            shop.raise(1);
        }
        assertThat(shop.runs).containsExactly("1", "2", "1", "1");
    }

    @Test
    void anAuditFindsAWriteWithoutAnEvictionAndNobodyWaitsForIt() throws Exception {
        shop.audited(1);
        shop.auditedLater(1).join();
        shop.origin.set(1);
        shop.open = new CountDownLatch(1);
        assertThat(List.of(shop.audited(1), shop.auditedLater(1).join())).containsOnly(0);
        shop.open.countDown();
        eventually(() -> shop.auditedCache().stats().auditMismatches() == 1
                && shop.auditedLaterCache().stats().auditMismatches() == 1);
        assertThat(List.of(shop.audited(1), shop.auditedLater(1).join())).containsOnly(1);
    }
}
