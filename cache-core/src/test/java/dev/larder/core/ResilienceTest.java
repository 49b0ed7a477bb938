package dev.larder.core;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Expiry;
import dev.larder.LoadTimeoutException;
import dev.larder.LoadingCache;
import dev.larder.RetryPolicy;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.core.support.Futures;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.FaultyStore.Operation;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Refreshing, stale values, timeouts, retries and the conditions on what is stored. */
class ResilienceTest extends Fixture {
    private final Database database = new Database();

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aRefreshAheadServesTheOldValueAndRunsOnce(Backing backing) {
        LoadingCache<String, String> cache =
                strings(backing).ttl(ofMinutes(10)).refreshAfter(ofMinutes(8)).build(database::read);
        cache.get("k");
        database.value = "v2";
        clock.advance(ofMinutes(8));
        Database.Pause pause = database.pauseNextRead();
        assertThat(cache.get("k")).isEqualTo("v1");
        pause.awaitReached();
        assertThat(cache.getAsync("k")).succeedsWithin(ofSeconds(10)).isEqualTo("v1");
        assertThat(cache.peek("k")).isEqualTo("v1");
        pause.release();

        eventually(() -> "v2".equals(cache.peek("k")));
        assertThat(database.reads).hasValue(2);
        assertThat(cache.stats().misses()).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aFailedRefreshKeepsTheOldValue(Backing backing) {
        LoadingCache<String, String> cache = strings(backing)
                .refreshAfter(ofMinutes(1))
                .cacheFailures(backing == Backing.STORE_ONLY ? Duration.ZERO : ofHours(1))
                .build(database::read);
        cache.get("k");
        database.failure = new IOException();
        assertThatThrownBy(() -> cache.refresh("k")).isSameAs(database.failure);
        clock.advance(ofMinutes(1));
        assertThat(cache.get("k")).isEqualTo("v1");
        eventually(() -> cache.stats().loadFailures() == 2);
        assertThat(cache.peek("k")).isEqualTo("v1");
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aForcedRefreshReplacesTheValueOrRemovesIt(Backing backing) {
        LoadingCache<String, String> cache =
                strings(backing).storeIf((key, value) -> !value.isEmpty()).build(database::read);
        cache.get("k");
        database.value = "v2";
        assertThat(cache.refresh("k")).isEqualTo("v2");
        assertThat(cache.peek("k")).isEqualTo("v2");
        database.value = "";
        assertThat(cache.refreshAsync("k").join()).isEmpty();
        assertThat(cache.contains("k")).isFalse();
    }

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void anExpiredValueStandsInForAFailureWithinTheWindow(Backing backing, Style style) {
        LoadingCache<String, String> cache =
                strings(backing).ttl(ofMinutes(1)).staleIfError(ofHours(1)).build(database::read);
        cache.get("k");
        database.failure = new IOException();
        clock.advance(ofMinutes(30));
        assertThat(get(style, cache, "k").join()).isEqualTo("v1");
        assertThat(cache.getEntry("k").isStale()).isTrue();
        assertThat(cache.contains("k")).isFalse();
        assertThat(cache.stats().staleServes()).isEqualTo(2);

        clock.advance(ofMinutes(31));
        assertThat(failureOf(get(style, cache, "k"))).isSameAs(database.failure);
    }

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void aSoftTimeoutServesTheExpiredValueAndLetsTheLoadFinish(Backing backing, Style style) {
        LoadingCache<String, String> cache = strings(backing)
                .ttl(ofMinutes(1))
                .staleIfError(ofHours(1))
                .softTimeout(ofSeconds(1))
                .build(database::read);
        cache.get("k");
        database.value = "v2";
        clock.advance(ofMinutes(2));
        Database.Pause pause = database.pauseNextRead();
        CompletableFuture<String> waiting = get(style, cache, "k");
        pause.awaitReached();
        assertThat(waiting).isNotDone();
        clock.advance(ofSeconds(1));

        assertThat(waiting.join()).isEqualTo("v1");
        assertThat(cache.get("k")).isEqualTo("v1");
        pause.release();
        eventually(() -> "v2".equals(cache.peek("k")));
        assertThat(database.reads).hasValue(2);
    }

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void aHardTimeoutEndsTheLoad(Backing backing, Style style) {
        LoadingCache<String, String> cache =
                strings(backing).timeout(ofSeconds(2)).build(database::read);
        Database.Pause pause = database.pauseNextReadInterruptibly();
        CompletableFuture<String> waiting = get(style, cache, "k");
        pause.awaitReached();
        clock.advance(ofSeconds(2));

        assertThat(failureOf(waiting)).isInstanceOf(LoadTimeoutException.class).hasMessageContaining("2000 ms");
        assertThat(cache.get("k")).isEqualTo("v1");
        assertThat(cache.stats().loadFailures()).isEqualTo(1);
        assertThat(clock.pending()).isZero();
    }

    @Test
    void aTimeoutFiresOnTheRealClockWhileTheExecutorIsBusyWithThatLoad() {
        ExecutorService single = Executors.newSingleThreadExecutor();
        LoadingCache<String, String> cache = strings(open(Larder.builder().executor(single)))
                .timeout(ofMillis(50))
                .build(database::read);
        database.pauseNextReadInterruptibly();
        assertThatThrownBy(() -> cache.get("k")).isInstanceOf(LoadTimeoutException.class);
        single.shutdownNow();
    }

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void retriesBackOffAndThenGiveUp(Backing backing, Style style) {
        LoadingCache<String, String> cache = strings(backing)
                .retry(RetryPolicy.attempts(3).backoff(ofSeconds(1)))
                .build(database::read);
        database.failure = new IOException();
        CompletableFuture<String> waiting = get(style, cache, "k");
        for (int pause : new int[] {1, 2}) {
            eventually(() -> clock.pending() == 1);
            clock.advance(ofSeconds(pause).minusMillis(1));
            assertThat(database.reads).hasValue(pause);
            clock.advance(ofMillis(1));
        }
        assertThat(failureOf(waiting)).isSameAs(database.failure);
        assertThat(database.reads).hasValue(3);
        assertThat(cache.stats().loads()).isEqualTo(1);
    }

    @Test
    void aRetryStaysOnTheCallersThread() {
        List<Thread> threads = new ArrayList<>();
        LoadingCache<String, String> cache = strings(open(Larder.builder()))
                .retry(RetryPolicy.attempts(3).backoff(ofMillis(1)))
                .build(key -> {
                    threads.add(Thread.currentThread());
                    return String.valueOf(1 / (threads.size() / 3));
                });
        assertThat(cache.get("k")).isEqualTo("1");
        assertThat(threads).hasSize(3).containsOnly(Thread.currentThread());
    }

    @Test
    void failuresAreCachedOnlyOnRequestAndCanBeInvalidated() {
        LoadingCache<String, String> cache = strings(Backing.STORE)
                .tags((key, value) -> Set.of(key))
                .cacheFailures(ofSeconds(5), IOException.class::isInstance)
                .build(database::read);
        database.failure = new IllegalStateException();
        IntStream.range(0, 2)
                .forEach(i -> assertThatThrownBy(() -> cache.get("k")).isSameAs(database.failure));
        assertThat(database.reads).hasValue(2);

        database.failure = new IOException();
        IntStream.range(0, 2)
                .forEach(i -> assertThatThrownBy(() -> cache.get("k")).isSameAs(database.failure));
        assertThat(database.reads).hasValue(3);
        assertThat(cache.contains("k")).isFalse();
        clock.advance(ofSeconds(5));
        assertThatThrownBy(() -> cache.get("k")).isSameAs(database.failure);
        assertThat(database.reads).hasValue(4);

        database.failure = null;
        cache.invalidateTag("k");
        assertThat(cache.get("k")).isEqualTo("v1");
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aPolicyThatThrowsFailsTheCallAndFreesTheKey(Backing backing) {
        Cache<String, String> cache = strings(backing)
                .tags((key, value) -> Set.of(value.substring(1)))
                .build();
        assertThatThrownBy(() -> cache.get("k", key -> "")).isInstanceOf(StringIndexOutOfBoundsException.class);
        assertThat(cache.get("k", key -> null)).isNull();
        assertThat(cache.get("k", key -> "a null is cached, even if the tags function cannot take one"))
                .isNull();
    }

    @Test
    void copyOnReadKeepsCallersApart() {
        CacheManager manager = manager(Backing.MEMORY);
        Cache<String, List<String>> lists = manager.cache("lists", String.class, new TypeToken<List<String>>() {})
                .copyOnRead(ArrayList::new)
                .build();
        lists.get("loaded", key -> new ArrayList<>(List.of("a"))).add("edit");
        lists.get("loaded", key -> null).add("edit");
        List<String> given = new ArrayList<>(List.of("a"));
        lists.put("put", given);
        given.add("edit");
        assertThat(lists.getAll(List.of("loaded", "put"), keys -> Map.of()).values())
                .containsOnly(List.of("a"));

        Cache<String, byte[]> bytes =
                manager.cache("bytes", String.class, byte[].class).copyOnRead().build();
        bytes.get("k", key -> new byte[] {1})[0] = 2;
        assertThat(bytes.peek("k")).containsExactly(1);
    }

    @Test
    void aReaderThatComesBeforeTheStoreHasAnsweredARefreshDoesNotWaitForItsLoad() {
        FaultyStore link = new FaultyStore(shared);
        Cache<String, String> cache =
                strings(open(builder().store(link))).tiers(Tiers.STORE_ONLY).build();
        cache.put("k", "old");
        FaultyStore.Pause reply = link.pauseReply(Operation.ACQUIRE);
        cache.refreshAsync("k", key -> new CompletableFuture<>());
        CompletableFuture<String> read = cache.getAsync("k", CompletableFuture::completedFuture);
        reply.release();
        eventually(read::isDone);
        assertThat(read).isCompletedWithValue("old");
    }

    /** As a function written in Kotlin can. */
    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void aPolicyThatThrowsACheckedExceptionFreesTheKeyToo(Backing backing, Style style) {
        IOException failure = new IOException();
        Cache<String, String> plain = strings(backing).build();
        List<Consumer<CacheBuilder<String, String>>> policies = List.of(
                cache -> cache.storeIf((key, value) -> raise(failure)),
                cache -> cache.copyOnRead(value -> raise(failure)));
        for (Consumer<CacheBuilder<String, String>> policy : policies) {
            Cache<String, String> cache = plain.with(policy);
            CompletableFuture<String> loaded = new CompletableFuture<>();
            CompletableFuture<String> read = style == Style.FUTURE
                    ? cache.getAsync("k", key -> loaded)
                    : onThread(() -> cache.get("k", key -> loaded.join()));
            loaded.complete("v");
            eventually(read::isDone);
            assertThat(failureOf(read)).isSameAs(failure);
            assertThat(cache.loadingKeys()).isEmpty();
        }
    }

    @SuppressWarnings("TypeParameterUnusedInFormals") // it never returns
    private static <T> T raise(Throwable failure) {
        throw Futures.<RuntimeException>rethrow(failure);
    }

    @Test
    void aSlideThatThrowsAnErrorStillLetsAStoreHitThrough() {
        Cache<String, String> cache = strings(Backing.STORE_ONLY)
                .expiry(Expiry.<String, String>fixed(ofMinutes(1))
                        .slidingWith((key, value, left) -> raise(new AssertionError())))
                .build();
        cache.put("k", "v");
        assertThat(cache.getAsync("k", CompletableFuture::completedFuture)).isCompletedWithValue("v");
    }

    @Test
    void aTimeoutFiresWhileStuckLoadersHoldEveryThreadOfTheDefaultExecutor() {
        CountDownLatch never = new CountDownLatch(1);
        LoadingCache<String, String> stuck = strings(open(Larder.builder())).build(key -> {
            never.await();
            return key;
        });
        IntStream.range(0, 600).forEach(i -> stuck.getAsync("k" + i));
        CompletableFuture<String> timed =
                stuck.with(view -> view.timeout(Duration.ofMillis(1))).getAsync("k", key -> new CompletableFuture<>());
        eventually(timed::isDone);
        assertThat(failureOf(timed)).isInstanceOf(LoadTimeoutException.class);
    }
}
