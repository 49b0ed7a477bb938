package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheEvent;
import dev.larder.LoadCycleException;
import dev.larder.LoadTimeoutException;
import dev.larder.Loader;
import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;
import dev.larder.annotation.Put;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoadsTest extends Fixture {
    /** Each test says what the methods do. */
    static class Subject {
        final AtomicInteger runs = new AtomicInteger();
        volatile Loader<String, String> body = key -> key;
        volatile CompletableFuture<String> pending = new CompletableFuture<>();

        @Cached(name = "loads.text", tags = "tag:{key}")
        String get(String key) throws Exception {
            runs.incrementAndGet();
            return body.load(key);
        }

        @Cached(name = "loads.text")
        CompletableFuture<String> getAsync(String key) {
            runs.incrementAndGet();
            return pending;
        }

        @Cached(name = "loads.text", bulk = true)
        List<String> getAll(List<String> keys) throws Exception {
            return List.of(body.load(keys.get(0)));
        }

        @Cached(ttl = "1h", refreshAfter = "1m", tags = "tag:{key}")
        String refreshed(String key) throws Exception {
            return body.load(key);
        }

        @Cached(timeout = "1s", tags = "tag:{key}")
        CompletableFuture<String> timed(String key) {
            return pending;
        }

        @Cached(maxSize = 100, eviction = "lru", ttl = "1h", refreshAfter = "1m")
        long sum(int n) {
            return n == 0 ? 0 : n + sum(n - 1);
        }

        String outer() throws Exception {
            return get("inner") + get("inner");
        }

        @Evict(name = "loads.text")
        void evictKey(String key) {}

        @Evict(name = "loads.text", all = true)
        void evictAll() {}

        @Evict(name = "loads.text", prefix = "k")
        void evictPrefix() {}

        @Evict(tag = "tag:k")
        void evictTag() {}

        @Put(name = "loads.text", key = "key")
        String put(String key, String value) {
            return value;
        }
    }

    /** A load that reads "v1" and waits, after which the source says "v2". */
    static final class Paused implements Loader<String, String> {
        final CompletableFuture<Void> reached = new CompletableFuture<>();
        final CompletableFuture<String> release = new CompletableFuture<>();

        @Override
        public String load(String key) {
            return reached.complete(null) ? release.join() : "v2";
        }
    }

    CachedLoadsTest_Subject subject;

    @BeforeEach
    void create() {
        subject = new CachedLoadsTest_Subject(caches());
    }

    static <T> CompletableFuture<T> start(Callable<T> call) {
        return onNewThread(() -> {
            try {
                return call.call();
            } catch (Exception e) {
                throw new CompletionException(e);
            }
        });
    }

    @Test
    void callsThroughThisAreCached() throws Exception {
        assertThat(subject.outer()).isEqualTo("innerinner");
        assertThat(subject.runs).hasValue(1);
    }

    @Test
    void failuresComeOutAsTheyWereThrownAndAreNotKept() throws Exception {
        for (Exception failure : List.of(new IllegalArgumentException(), new IOException())) {
            subject.body = key -> {
                throw failure;
            };
            assertThatThrownBy(() -> subject.get("k")).isSameAs(failure);
            subject.pending = CompletableFuture.failedFuture(failure);
            assertThatThrownBy(subject.getAsync("k")::get).cause().isSameAs(failure);
        }
        subject.body = key -> "fine";
        assertThat(subject.get("k")).isEqualTo("fine");
    }

    @ParameterizedTest
    @ValueSource(strings = {"first", "second", "first second"})
    void aCancelledCallerSparesTheOther(String cancelled) throws Exception {
        Map<String, CompletableFuture<String>> calls =
                Map.of("first", subject.getAsync("k"), "second", subject.getAsync("k"));
        eventually(() -> subject.runs.get() == 1);
        calls.forEach((name, call) -> {
            if (cancelled.contains(name)) {
                call.cancel(true);
            }
        });
        subject.pending.complete("k");
        assertThat(calls)
                .allSatisfy((name, call) ->
                        assertThat(cancelled.contains(name) ? "k" : call.join()).isEqualTo("k"));
        assertThat(subject.runs).hasValue(1);
        assertThat(subject.get("k")).isEqualTo("k");
    }

    @Test
    void differentKeysLoadAtTheSameTime() {
        CyclicBarrier all = new CyclicBarrier(100);
        subject.body = key -> {
            all.await();
            return key;
        };
        List<CompletableFuture<String>> calls = LongStream.range(0, 100)
                .mapToObj(i -> start(() -> subject.get("k" + i)))
                .toList();
        assertThat(calls.stream().map(CompletableFuture::join)).hasSize(100).doesNotHaveDuplicates();
    }

    @Test
    void aMethodMayCallItselfWithOtherKeys() throws Exception {
        assertThat(subject.sum(100)).isEqualTo(5050);
        subject.body = key -> key.equals("Aa") ? subject.get("BB") : "same hash";
        assertThat(subject.get("Aa")).isEqualTo("same hash");
        assertThat(subject.sumCache().keys()).hasSize(100);
    }

    @Test
    void aCycleIsNamed() {
        subject.body = subject::get;
        assertThatThrownBy(() -> subject.get("itself"))
                .isInstanceOf(LoadCycleException.class)
                .hasMessageContaining("itself");

        CountDownLatch both = new CountDownLatch(2);
        subject.body = key -> {
            both.countDown();
            both.await();
            return subject.get(key.equals("A") ? "B" : "A");
        };
        assertThat(List.of(start(() -> subject.get("A")), start(() -> subject.get("B"))))
                .allSatisfy(call -> assertThatThrownBy(call::join).hasCauseInstanceOf(LoadCycleException.class));
    }

    @Test
    void theMethodRunsOnTheThreadOfTheCallThatStartedIt() throws Exception {
        subject.body = key -> Thread.currentThread().getName();
        assertThat(subject.get("k")).isEqualTo(Thread.currentThread().getName());
    }

    @Test
    void nodesShareOneLoad() {
        Subject other = new CachedLoadsTest_Subject(peer());
        Paused paused = new Paused();
        subject.body = paused;
        CompletableFuture<String> first = start(() -> subject.get("k"));
        paused.reached.join();
        CompletableFuture<String> second = other.getAsync("k");
        paused.release.complete("v1");
        assertThat(List.of(first.join(), second.join())).containsOnly("v1");
        assertThat(other.runs).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"key", "all", "prefix", "tag", "put", "bulk", "peer"})
    void aLoadThatOverlapsAnEvictionIsNeverStored(String kind) throws Exception {
        Paused paused = new Paused();
        subject.body = paused;
        CompletableFuture<?> old = start(() -> kind.equals("bulk") ? subject.getAll(List.of("k")) : subject.get("k"));
        paused.reached.join();
        switch (kind) {
            case "all" -> subject.evictAll();
            case "prefix" -> subject.evictPrefix();
            case "tag" -> subject.evictTag();
            case "put" -> subject.put("k", "v2");
            case "peer" -> {
                CompletableFuture<Void> heard = new CompletableFuture<>();
                subject.getCache().addListener(event -> heard.complete(null), CacheEvent.Type.INVALIDATION);
                new CachedLoadsTest_Subject(peer()).evictKey("k");
                heard.join();
            }
            default -> subject.evictKey("k");
        }
        CompletableFuture<String> second = start(() -> subject.get("k"));
        paused.release.complete("v1");
        old.join();
        assertThat(List.of(second.join(), subject.get("k"), new CachedLoadsTest_Subject(peer()).get("k")))
                .containsOnly("v2");
    }

    @Test
    void aRefreshThatOverlapsAnEvictionIsNeverStored() throws Exception {
        subject.refreshed("k");
        clock.advance(Duration.ofMinutes(2));
        Paused paused = new Paused();
        subject.body = paused;
        assertThat(subject.refreshed("k")).isEqualTo("k");
        paused.reached.join();
        subject.evictTag();
        paused.release.complete("v1");
        eventually(() -> subject.refreshedCache().loadingKeys().isEmpty());
        assertThat(subject.refreshed("k")).isEqualTo("v2");
    }

    @Test
    void aLoadThatTimedOutIsNeverStored() {
        CompletableFuture<String> slow = subject.pending;
        CompletableFuture<String> call = subject.timed("k");
        eventually(() -> slow.getNumberOfDependents() > 0);
        clock.advance(Duration.ofSeconds(1));
        assertThatThrownBy(call::join).hasCauseInstanceOf(LoadTimeoutException.class);
        subject.evictTag();
        slow.complete("v1");
        subject.pending = CompletableFuture.completedFuture("v2");
        assertThat(subject.timed("k").join()).isEqualTo("v2");
    }

    @Test
    void aClosedManagerRefusesCalls() throws Exception {
        subject.get("k");
        caches().close();
        assertThatThrownBy(() -> subject.get("k")).isInstanceOf(IllegalStateException.class);
    }
}
