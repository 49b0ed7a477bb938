package dev.larder.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.AsyncLoader;
import dev.larder.Cache;
import dev.larder.CacheException;
import dev.larder.LoadingCache;
import dev.larder.core.support.Futures;
import dev.larder.testkit.FaultyStore;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Promise 2: one load per key, and callers who do not harm each other. */
class SharedLoadTest extends Fixture {
    private final Database database = new Database();

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void manyCallersShareOneLoad(Backing backing, Style style) {
        LoadingCache<String, String> cache = strings(backing).build(database::read);
        Database.Pause pause = database.pauseNextRead();
        List<CompletableFuture<String>> gets =
                Stream.generate(() -> get(style, cache, "k")).limit(32).toList();
        eventually(() -> cache.stats().misses() == 32);
        assertThat(cache.loadingKeys()).containsExactly("k");
        pause.release();

        assertThat(Futures.all(gets).join()).containsOnly("v1");
        assertThat(database.reads).hasValue(1);
        assertThat(cache.loadingKeys()).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void aHundredKeysLoadAtTheSameTime(Backing backing, Style style) {
        CyclicBarrier all = new CyclicBarrier(100);
        LoadingCache<String, String> cache = strings(backing).build(key -> {
            all.await();
            return key;
        });
        List<String> keys = IntStream.range(0, 100).mapToObj(String::valueOf).toList();
        assertThat(Futures.all(keys.stream().map(key -> get(style, cache, key)).toList())
                        .join())
                .isEqualTo(keys);
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void virtualThreadsDoNotPinEachOther() throws Exception {
        ExecutorService virtual = (ExecutorService)
                Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        CyclicBarrier all = new CyclicBarrier(100);
        LoadingCache<String, String> cache = strings(Backing.STORE).build(key -> String.valueOf(all.await()));
        List<CompletableFuture<String>> gets = IntStream.range(0, 100)
                .mapToObj(i -> CompletableFuture.supplyAsync(() -> cache.get("k" + i), virtual))
                .toList();
        assertThat(Futures.all(gets).join()).hasSize(100).doesNotHaveDuplicates();
        virtual.shutdown();
    }

    @ParameterizedTest
    @MethodSource("everyBackingAndStyle")
    void aFailureReachesEveryWaiterAndIsNotCached(Backing backing, Style style) {
        LoadingCache<String, String> cache = strings(backing).build(database::read);
        Exception failure = new IOException("checked");
        database.failure = failure;
        Database.Pause pause = database.pauseNextRead();
        List<CompletableFuture<String>> gets = List.of(get(style, cache, "k"), get(style, cache, "k"));
        eventually(() -> cache.stats().misses() == 2);
        pause.release();

        assertThat(gets).allSatisfy(get -> assertThat(failureOf(get)).isSameAs(failure));
        database.failure = null;
        assertThat(cache.get("k")).isEqualTo("v1");
        assertThat(cache.stats().loadFailures()).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aBlockingCallerCatchesWhatTheLoaderThrew(Backing backing) {
        Cache<String, String> cache = strings(backing).build();
        for (Exception failure : List.of(
                new IllegalArgumentException(),
                new CompletionException(new IOException()),
                new CancellationException())) {
            assertThatThrownBy(() -> cache.get("k", key -> {
                        throw failure;
                    }))
                    .isSameAs(failure);
            assertThatThrownBy(() -> cache.getAll(List.of("k"), keys -> {
                        throw failure;
                    }))
                    .isSameAs(failure);
        }
        IllegalStateException failure = new IllegalStateException();
        LoadingCache<String, String> async = strings(backing)
                .buildAsync(key -> CompletableFuture.supplyAsync(
                        () -> {
                            throw failure;
                        },
                        callers));
        assertThatThrownBy(() -> async.get("k")).isSameAs(failure);
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void theLoaderRunsOnTheThreadOfItsStarter(Backing backing) {
        Thread caller = Thread.currentThread();
        LoadingCache<String, String> cache = strings(backing)
                .build(key -> String.valueOf(Thread.currentThread().equals(caller)));
        assertThat(cache.get("k")).isEqualTo("true");
        assertThat(cache.refresh("k")).isEqualTo("true");
        assertThat(cache.getAll(List.of("a", "b")).values()).containsOnly("true");
        assertThat(cache.getAsync("later").join()).isEqualTo("false");
    }

    @Test
    void thatHoldsWhenTheStoreAnswersOnAnotherThread() {
        FaultyStore store = new FaultyStore(shared);
        Cache<String, String> cache = strings(open(builder().store(store))).build();
        ThreadLocal<String> user = new ThreadLocal<>();
        FaultyStore.Pause pause = store.pauseReply(FaultyStore.Operation.ACQUIRE);
        CompletableFuture<String> starter = onThread(() -> {
            user.set("starter");
            return cache.get("k", key -> user.get());
        });
        eventually(() -> store.calls(FaultyStore.Operation.ACQUIRE) == 1);
        user.set("releaser");
        pause.release();
        assertThat(starter.join()).isEqualTo("starter");
    }

    static Stream<Arguments> readsAndLeavers() {
        return cross(Backing.values(), new String[] {"get", "getEntry", "getAll"});
    }

    private static CompletableFuture<?> read(
            String how, Cache<String, String> cache, CompletableFuture<String> result, AtomicInteger loads) {
        AsyncLoader<String, String> loader = key -> {
            loads.incrementAndGet();
            return result;
        };
        return switch (how) {
            case "get" -> cache.getAsync("k", loader);
            case "getEntry" -> cache.getEntryAsync("k", loader);
            default ->
                cache.getAllAsync(List.of("k"), keys -> {
                    CompletableFuture<Map<String, String>> map =
                            loader.load("k").toCompletableFuture().thenApply(value -> Map.of("k", value));
                    map.whenComplete((done, failure) -> result.cancel(false));
                    return map;
                });
        };
    }

    @ParameterizedTest
    @MethodSource("readsAndLeavers")
    void cancellingOneCallerSparesTheOther(Backing backing, String how) {
        Cache<String, String> cache = strings(backing).build();
        for (int leaver = 0; leaver < 2; leaver++) {
            cache.invalidateAll();
            AtomicInteger loads = new AtomicInteger();
            CompletableFuture<String> result = new CompletableFuture<>();
            List<CompletableFuture<?>> reads =
                    List.of(read(how, cache, result, loads), read(how, cache, result, loads));
            reads.get(leaver).cancel(true);
            assertThat(result.complete("v")).isTrue();

            assertThat(reads.get(1 - leaver).join()).isNotNull();
            assertThat(cache.peek("k")).isEqualTo("v");
            assertThat(loads).hasValue(1);
        }
    }

    @ParameterizedTest
    @MethodSource("readsAndLeavers")
    void whenTheLastCallerLeavesTheLoadIsCancelledAndTheKeyIsFree(Backing backing, String how) {
        Cache<String, String> cache = strings(backing).build();
        CompletableFuture<String> result = new CompletableFuture<>();
        CompletableFuture<?> first = read(how, cache, result, new AtomicInteger());
        CompletableFuture<?> second = read(how, cache, result, new AtomicInteger());
        first.cancel(true);
        second.completeExceptionally(new TimeoutException()); // what orTimeout does

        assertThat(result).isCancelled();
        assertThat(cache.loadingKeys()).isEmpty();
        assertThat(strings(backing).build().get("k", key -> "other node")).isEqualTo("other node");
        assertThat(cache.get("k", key -> "other node")).isEqualTo("other node");
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void interruptingTheStarterMakesAJoinerLoad(Backing backing) throws InterruptedException {
        LoadingCache<String, String> cache = strings(backing).build(database::read);
        Database.Pause pause = database.pauseNextReadInterruptibly();
        AtomicReference<Throwable> thrown = new AtomicReference<>();
        Thread starter = new Thread(() -> thrown.set(catchThrowable(() -> cache.get("k"))));
        starter.start();
        pause.awaitReached();
        CompletableFuture<String> joiner = get(Style.BLOCKING, cache, "k");
        eventually(() -> cache.stats().misses() == 2);
        starter.interrupt();
        starter.join();

        assertThat(thrown.get()).isInstanceOf(InterruptedException.class);
        assertThat(joiner.join()).isEqualTo("v1");
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void anInterruptedJoinerLeavesWithItsFlagSet(Backing backing) {
        LoadingCache<String, String> cache = strings(backing).build(database::read);
        Database.Pause pause = database.pauseNextRead();
        CompletableFuture<String> starter = get(Style.BLOCKING, cache, "k");
        pause.awaitReached();
        Thread.currentThread().interrupt();
        Throwable thrown = catchThrowable(() -> cache.get("k"));

        assertThat(Thread.interrupted()).isTrue();
        assertThat(thrown).isInstanceOf(CacheException.class).hasCauseInstanceOf(InterruptedException.class);
        pause.release();
        assertThat(starter.join()).isEqualTo("v1");
    }

    @Test
    void aRejectingExecutorFailsTheLoadAndLeavesTheKeyUsable() {
        LoadingCache<String, String> cache = strings(open(builder().executor(task -> {
                    throw new RejectedExecutionException();
                })))
                .build(database::read);
        assertThat(failureOf(cache.getAsync("k"))).isInstanceOf(RejectedExecutionException.class);
        assertThat(cache.get("k")).isEqualTo("v1");
    }
}
