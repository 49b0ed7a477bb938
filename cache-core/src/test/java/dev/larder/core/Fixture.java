package dev.larder.core;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Expiry;
import dev.larder.LoadingCache;
import dev.larder.Tiers;
import dev.larder.core.support.Futures;
import dev.larder.testkit.FakeClock;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.FaultyStore.Capability;
import dev.larder.testkit.InMemoryStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.provider.Arguments;

/** Makes managers on one fake clock and one shared store, runs callers on threads, and cleans both up. */
abstract class Fixture {
    /** The ways in which a cache can be backed. */
    enum Backing {
        MEMORY,
        STORE,
        STORE_ONLY,
        MEMORY_ONLY,
        BASIC_STORE,
        STORE_WITHOUT_TAGS,
        CHAIN
    }

    /** The ways in which a blocking loader can be called. */
    enum Style {
        BLOCKING,
        FUTURE
    }

    final FakeClock clock = new FakeClock();
    final InMemoryStore shared = new InMemoryStore(clock);
    final ExecutorService callers = Executors.newCachedThreadPool();
    private final List<CacheManager> managers = new ArrayList<>();

    @AfterEach
    void closeAll() {
        callers.shutdownNow();
        managers.forEach(CacheManager::close);
    }

    /** Trust never lapses and the store never times out, unless a test says otherwise. */
    Larder.Builder builder() {
        return Larder.builder()
                .clock(clock)
                .storeTimeout(ofMinutes(1))
                .maxStaleness(Expiry.FOREVER)
                .leaseTime(Duration.ofDays(1));
    }

    CacheManager open(Larder.Builder builder) {
        CacheManager manager = builder.build();
        managers.add(manager);
        return manager;
    }

    CacheManager manager(Backing backing) {
        return open(
                switch (backing) {
                    case MEMORY -> builder();
                    case STORE -> builder().store(shared);
                    case STORE_ONLY -> builder().store(shared).defaults(cache -> cache.tiers(Tiers.STORE_ONLY));
                    case MEMORY_ONLY -> builder().store(shared).defaults(cache -> cache.tiers(Tiers.MEMORY_ONLY));
                    case BASIC_STORE -> builder().store(new FaultyStore(shared, Capability.LEASES, Capability.FEED));
                    case STORE_WITHOUT_TAGS -> builder().store(new FaultyStore(shared, Capability.TAGS));
                    case CHAIN -> builder().store(new InMemoryStore(clock), shared);
                });
    }

    CacheBuilder<String, String> strings(Backing backing) {
        return strings(manager(backing));
    }

    static CacheBuilder<String, String> strings(CacheManager manager) {
        return manager.cache("c", String.class, String.class);
    }

    <T> CompletableFuture<T> onThread(Supplier<T> call) {
        return CompletableFuture.supplyAsync(call, callers);
    }

    <K, V> CompletableFuture<V> get(Style style, LoadingCache<K, V> cache, K key) {
        return style == Style.FUTURE ? cache.getAsync(key) : onThread(() -> cache.get(key));
    }

    static Stream<Arguments> everyBackingAndStyle() {
        return cross(Backing.values(), Style.values());
    }

    static Stream<Arguments> cross(Object[] first, Object[] second) {
        return Arrays.stream(first).flatMap(a -> Arrays.stream(second).map(b -> Arguments.of(a, b)));
    }

    static void eventually(Callable<Boolean> condition) {
        Awaitility.await()
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(ofMillis(2))
                .atMost(ofSeconds(30))
                .until(condition);
    }

    static Throwable failureOf(CompletableFuture<?> future) {
        return Futures.unwrap(Objects.requireNonNull(
                future.handle((value, failure) -> failure).join(), "it succeeded"));
    }
}
