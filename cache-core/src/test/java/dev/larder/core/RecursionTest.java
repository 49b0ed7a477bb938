package dev.larder.core;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.LoadCycleException;
import dev.larder.LoadingCache;
import dev.larder.RetryPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class RecursionTest extends Fixture {

    private static long sum(Cache<Integer, Long> cache, int n) {
        return cache.get(n, key -> key == 0 ? 0 : key + sum(cache, key - 1));
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aLoaderMayReadOtherKeys(Backing backing) {
        CacheManager manager = manager(backing);
        assertThat(sum(manager.cache("sums", Integer.class, Long.class).build(), 100))
                .isEqualTo(5050);

        Cache<String, String> cache = strings(manager).build();
        assertThat(cache.get("Aa", outer -> cache.get("BB", inner -> "same hash")))
                .isEqualTo("same hash");
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void theKeysOfAGetAllWithoutBulkLoaderMayNeedEachOther(Backing backing) {
        AtomicReference<LoadingCache<String, String>> self = new AtomicReference<>();
        self.set(strings(backing).build(key -> key.equals("a") ? self.get().get("b") + "a" : key));
        assertThat(self.get().getAll(List.of("a", "b"))).containsExactly(entry("a", "ba"), entry("b", "b"));
    }

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void aLoaderThatReadsItsOwnKeyFails(Backing backing, Style style) {
        AtomicReference<LoadingCache<String, String>> self = new AtomicReference<>();
        self.set(strings(backing)
                .retry(RetryPolicy.attempts(3))
                .build(key -> self.get().get(key)));

        assertThat(failureOf(get(style, self.get(), "k")))
                .isInstanceOf(LoadCycleException.class)
                .hasMessageContaining("c[k] -> c[k]");
        assertThat(self.get().get("k", key -> "fine")).isEqualTo("fine");
    }

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void twoThreadsThatNeedEachOtherFail(Backing backing, Style style) {
        CountDownLatch both = new CountDownLatch(2);
        AtomicReference<LoadingCache<String, String>> self = new AtomicReference<>();
        self.set(strings(backing).build(key -> {
            both.countDown();
            both.await();
            return self.get().get(key.equals("A") ? "B" : "A");
        }));
        assertThat(List.of(get(style, self.get(), "A"), get(style, self.get(), "B")))
                .allSatisfy(get -> assertThat(failureOf(get))
                        .isInstanceOf(LoadCycleException.class)
                        .hasMessageContainingAll("c[A]", "c[B]"));
    }

    @Test
    void twoNodesThatNeedEachOtherFail() {
        CountDownLatch both = new CountDownLatch(2);
        List<CompletableFuture<String>> gets = new ArrayList<>();
        for (String start : List.of("A", "B")) {
            AtomicReference<LoadingCache<String, String>> self = new AtomicReference<>();
            self.set(strings(open(builder().store(shared).leaseTime(ofMillis(100))))
                    .build(key -> {
                        both.countDown();
                        both.await();
                        return self.get().get(key.equals("A") ? "B" : "A");
                    }));
            gets.add(self.get().getAsync(start));
        }
        assertThat(gets).allSatisfy(get -> assertThat(failureOf(get)).isInstanceOf(LoadCycleException.class));
    }

    @Test
    void aCycleIsFollowedThroughFuturesAndOtherManagers() {
        Cache<String, String> first = strings(Backing.MEMORY).build();
        Cache<String, String> second = strings(Backing.MEMORY).build();
        CompletableFuture<String> result =
                first.getAsync("x", x -> second.getAsync("y", y -> first.getAsync("x", again -> null)));
        assertThat(failureOf(result)).hasMessageContaining("c[y] -> c[x] -> c[y]");
    }

    @Test
    void aLoaderCanCarryItsContextToAnotherThread() {
        Cache<String, String> cache = strings(Backing.MEMORY).build();
        CompletableFuture<String> result = cache.getAsync("k", key -> {
            LoadContext context = LoadContext.current();
            return onThread(() -> {
                LoadContext previous = context.attach();
                try {
                    return cache.get("k", again -> "never");
                } finally {
                    previous.attach();
                }
            });
        });
        assertThat(failureOf(result)).isInstanceOf(LoadCycleException.class);
    }

    @Test
    void soDoTwoNodesWhoseLoadersJoinReadsThatWaitAlready() {
        CountDownLatch both = new CountDownLatch(2);
        CountDownLatch go = new CountDownLatch(1);
        List<LoadingCache<String, String>> nodes = new ArrayList<>();
        for (int node : List.of(0, 1)) {
            nodes.add(strings(open(builder().store(shared).leaseTime(ofMillis(100))))
                    .build(key -> {
                        both.countDown();
                        go.await();
                        return nodes.get(node).get(key.equals("A") ? "B" : "A");
                    }));
        }
        List<CompletableFuture<String>> gets = List.of(
                nodes.get(0).getAsync("A"),
                nodes.get(1).getAsync("B"),
                nodes.get(0).getAsync("B"),
                nodes.get(1).getAsync("A"));
        eventually(() -> both.getCount() == 0);
        go.countDown();
        eventually(() -> gets.stream().allMatch(CompletableFuture::isDone));
        assertThat(gets).allSatisfy(get -> assertThat(failureOf(get)).isInstanceOf(LoadCycleException.class));
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void whatAJoinerDoesNextIsNoPartOfTheLoaderThatItJoined(Backing backing) {
        Database database = new Database();
        Cache<String, String> cache = strings(backing).build();
        Database.Pause pause = database.pauseNextRead();
        onThread(() -> cache.get("outer", key -> cache.get("inner", database::read)));
        pause.awaitReached();
        CompletableFuture<String> next = cache.getAsync("inner", CompletableFuture::completedFuture)
                .thenCompose(inner -> cache.getAsync("outer", CompletableFuture::completedFuture));
        pause.release();
        assertThat(next.join()).isEqualTo("v1");
    }
}
