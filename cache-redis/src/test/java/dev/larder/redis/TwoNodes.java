package dev.larder.redis;

import static dev.larder.redis.Fleet.texts;
import static dev.larder.redis.Node.done;
import static dev.larder.redis.Node.eventually;
import static dev.larder.redis.Node.names;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.LoadTimeoutException;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.servers.FaultyProxy;
import dev.larder.spi.Codec;
import dev.larder.testkit.FakeClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The promises between two managers with healthy links, for each kind of deployment. */
abstract class TwoNodes {
    record Point(int x, List<Long> history) {}

    private enum Invalidation {
        KEY((manager, cache) -> cache.invalidate("key")),
        CLEAR((manager, cache) -> cache.invalidateAll()),
        NAMESPACE((manager, cache) -> manager.invalidateAll()),
        PREFIX((manager, cache) -> cache.invalidatePrefix("ke")),
        PATTERN((manager, cache) -> cache.invalidatePattern("?e[x-z]")),
        TAG((manager, cache) -> cache.invalidateTag("red")),
        NAMESPACE_TAG((manager, cache) -> manager.invalidateTag("red")),
        PUT((manager, cache) -> cache.put("key", "v2"));

        @SuppressWarnings("ImmutableEnumChecker") // the functions have no state
        final BiFunction<CacheManager, Cache<String, String>, Delivery> action;

        Invalidation(BiFunction<CacheManager, Cache<String, String>, Delivery> action) {
            this.action = action;
        }
    }

    private enum Style {
        GET,
        FUTURE,
        BULK,
        REFRESH,
        TIMED_OUT
    }

    @AutoClose
    final Fleet fleet = new Fleet();

    abstract String uri();

    abstract List<FaultyProxy> proxies();

    @TestFactory
    Stream<DynamicTest> aLoadThatOverlapsAnInvalidationIsStoredNowhere() {
        FakeClock clock = new FakeClock();
        CacheManager a = fleet.node(uri(), options -> options.scheduler(clock));
        CacheManager b = fleet.node(uri());
        CacheManager observer = fleet.node(uri(), options -> options.defaults(cache -> cache.tiers(Tiers.STORE_ONLY)));
        List<DynamicTest> tests = new ArrayList<>();
        for (Style style : Style.values()) {
            for (Invalidation invalidation : Invalidation.values()) {
                for (CacheManager invalidator : List.of(a, b)) {
                    String name = style + "-" + invalidation + (invalidator == a ? "-here" : "-elsewhere");
                    Function<CacheManager, Cache<String, String>> on =
                            manager -> manager.cache(name, String.class, String.class)
                                    .tags((key, value) -> Set.of("red"))
                                    .build();
                    tests.add(DynamicTest.dynamicTest(name, () -> {
                        Fleet.SlowLoad old = new Fleet.SlowLoad();
                        CompletableFuture<?> first = startLoad(style, on.apply(a), old, clock);
                        Cache<String, String> there = on.apply(invalidator);
                        assertThat(invalidation.action.apply(invalidator, there))
                                .isEqualTo(Delivery.DONE);
                        CompletableFuture<String> second = fleet.call(() -> there.get("key", key -> "v2"));
                        old.result.complete("v1");
                        done(first);

                        assertThat(done(second)).isEqualTo("v2");
                        assertThat(on.apply(observer).get("key", key -> "v2")).isEqualTo("v2");
                        assertThat(on.apply(a).get("key", key -> "v2")).isEqualTo("v2");
                        assertThat(on.apply(b).get("key", key -> "v2")).isEqualTo("v2");
                    }));
                }
            }
        }
        return tests.stream();
    }

    private CompletableFuture<?> startLoad(
            Style style, Cache<String, String> cache, Fleet.SlowLoad load, FakeClock clock) {
        CompletableFuture<?> call = fleet.call(() -> switch (style) {
            case GET -> cache.get("key", load);
            case FUTURE -> done(cache.getAsync("key", key -> fleet.call(() -> load.load(key))));
            case BULK -> cache.getAll(List.of("key", "other"), keys -> Map.of("key", load.load("key"), "other", "v"));
            case REFRESH -> cache.refresh("key", load);
            case TIMED_OUT ->
                cache.with(options -> options.timeout(Duration.ofMinutes(1))).get("key", load);
        });
        done(load.started);
        if (style != Style.TIMED_OUT) {
            return call;
        }
        eventually().until(() -> {
            clock.advance(Duration.ofMinutes(1));
            return call.isDone();
        });
        assertThatThrownBy(call::join).hasCauseInstanceOf(LoadTimeoutException.class);
        return load.result;
    }

    @Test
    void thirtyTwoCallersOfAColdKeyLoadOnce() {
        List<Cache<String, String>> caches = twoCaches();
        AtomicInteger loads = new AtomicInteger();
        Fleet.SlowLoad load = new Fleet.SlowLoad();
        List<CompletableFuture<String>> calls = IntStream.range(0, 32)
                .mapToObj(i -> caches.get(i % 2).getAsync("cold", key -> {
                    loads.incrementAndGet();
                    return fleet.call(() -> load.load(key));
                }))
                .toList();
        done(load.started);
        load.result.complete("v");
        assertThat(calls).allMatch(call -> done(call).equals("v"));
        assertThat(loads).hasValue(1);
    }

    @Test
    void tenKeysLoadAtOnce() {
        List<Cache<String, String>> caches = twoCaches();
        CyclicBarrier allLoading = new CyclicBarrier(10);
        List<CompletableFuture<String>> calls = IntStream.range(0, 10)
                .mapToObj(i -> fleet.call(() -> caches.get(i % 2).get("k" + i, key -> key + allLoading.await())))
                .toList();
        assertThat(calls).allMatch(call -> done(call).startsWith("k"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anotherNodeLoadsAtOnceIfTheHolderStoresNothing(boolean fails) {
        // The lease would last an hour.
        Cache<String, String> a =
                texts(fleet.node(uri())).storeIf((key, value) -> false).build();
        Cache<String, String> b = texts(fleet.node(uri())).build();
        Fleet.SlowLoad load = new Fleet.SlowLoad();
        fleet.call(() -> a.get("k", load));
        done(load.started);
        CompletableFuture<String> waiting = fleet.call(() -> b.get("k", key -> "from b"));
        if (fails) {
            load.result.completeExceptionally(new IllegalArgumentException());
        } else {
            load.result.complete("not to be stored");
        }
        assertThat(done(waiting)).isEqualTo("from b");
    }

    @Test
    void awkwardKeysAreOrdinaryHits() {
        List<Cache<String, String>> caches = twoCaches();
        List<String> keys = List.of(
                "x".repeat(1_000), "x".repeat(5_000), "a/b", "..", "a\0b", "\ud83d\ude00", "a", "A", "{a}", "*", "");
        keys.forEach(key -> caches.get(0).get(key, same -> same));
        assertThat(keys)
                .allSatisfy(key -> assertThat(caches.get(1).get(key, absent -> "loaded again"))
                        .isEqualTo(key));
        assertThat(caches.get(1).stats().storeHits()).isEqualTo(keys.size());
    }

    @Test
    void largeValuesStayWholeWhileBothNodesOverwriteThem() {
        int size = 256 * 1024;
        List<CompletableFuture<Boolean>> nodes = Stream.of("a", "b")
                .map(letter -> {
                    Cache<String, String> cache =
                            texts(fleet.node(uri())).tiers(Tiers.STORE_ONLY).build();
                    return fleet.call(() -> IntStream.range(0, 15).allMatch(round -> {
                        cache.put("k", letter.repeat(size));
                        String value = cache.get("k", key -> letter.repeat(size));
                        return value.equals(value.substring(0, 1).repeat(size))
                                && cache.stats().unreadableEntries() == 0;
                    }));
                })
                .toList();
        assertThat(nodes).allMatch(Node::done);
    }

    @Test
    void aHitIsOneRoundTripAMissTwoAndABulkGetNoMore() {
        // Heartbeats are left out by the proxy, except for a cluster's look at its first slot, once a second.
        Cache<String, String> cache =
                texts(fleet.node(uri())).tiers(Tiers.STORE_ONLY).build();
        Cache<String, String> tagged = cache.with(options -> options.tags((key, value) -> Set.of("red")));
        for (Cache<String, String> view : List.of(cache, tagged)) {
            String prefix = view == cache ? "plain" : "tagged";
            IntFunction<Object> single = round -> view.get(prefix + round, key -> "v");
            IntFunction<Object> bulk = round -> view.getAll(
                    names(100).stream().map((prefix + round)::concat).toList(),
                    keys -> keys.stream().collect(Collectors.toMap(key -> key, key -> "v")));
            assertThat(roundTripsOnTheBusiestShard(single)).isEqualTo(2);
            assertThat(roundTripsOnTheBusiestShard(single)).isEqualTo(1);
            assertThat(roundTripsOnTheBusiestShard(bulk)).isEqualTo(2);
            assertThat(roundTripsOnTheBusiestShard(bulk)).isEqualTo(1);
        }
    }

    @Test
    void aHitOnADerivedEntryIsOneRoundTripOrInAClusterTwo() {
        Function<CacheManager, Cache<String, String>> pagesOf =
                manager -> manager.cache("pages", String.class, String.class)
                        .tiers(Tiers.STORE_ONLY)
                        .trackDependencies()
                        .build();
        CacheManager writer = fleet.node(uri());
        Cache<String, String> parts =
                texts(writer).tags((key, value) -> Set.of(key)).build();
        Cache<String, String> pages = pagesOf.apply(writer);
        pages.get(
                "inner",
                page -> names(20).stream()
                        .map(name -> parts.get(name, key -> "v"))
                        .collect(Collectors.joining()));
        String page = pages.get("outer", outer -> pages.get("inner", inner -> "not cached"));
        Cache<String, String> reader = pagesOf.apply(fleet.node(uri()));

        assertThat(roundTripsOnTheBusiestShard(round ->
                        assertThat(reader.get("outer", key -> "loaded")).isEqualTo(page)))
                .isBetween(1L, proxies().size() == 1 ? 1L : 2L);
        parts.invalidateTag("k7");
        assertThat(reader.get("outer", key -> "loaded")).isEqualTo("loaded");
    }

    /** Returns the median of seven rounds, since a heartbeat can fall into one. */
    private long roundTripsOnTheBusiestShard(IntFunction<Object> call) {
        return IntStream.range(0, 7)
                .mapToLong(round -> {
                    Map<FaultyProxy, Long> before =
                            proxies().stream().collect(Collectors.toMap(proxy -> proxy, FaultyProxy::roundTrips));
                    assertThat(call.apply(round)).isNotNull();
                    return proxies().stream()
                            .mapToLong(proxy -> proxy.roundTrips() - before.get(proxy))
                            .max()
                            .orElseThrow();
                })
                .sorted()
                .skip(3)
                .findFirst()
                .orElseThrow();
    }

    @Test
    void aRecordNeedsNoSetUpAndUserCodeNeverRunsOnAThreadOfTheStore() {
        Set<String> threads = ConcurrentHashMap.newKeySet();
        Runnable note = () -> threads.add(Thread.currentThread().getName());
        List<Cache<Integer, Point>> caches = Stream.of(fleet.node(uri()), fleet.node(uri()))
                .map(manager -> manager.cache("points", Integer.class, Point.class)
                        .codec(noting(manager.codec(TypeToken.of(Point.class)), note))
                        .build())
                .toList();
        caches.forEach(cache -> cache.addListener(event -> note.run()));
        for (int i = 0; i < 20; i++) {
            Point point = new Point(i, List.of(1L));
            for (Cache<Integer, Point> cache : caches) {
                CompletableFuture<Point> read = cache.getAsync(i, key -> {
                    note.run();
                    return CompletableFuture.completedFuture(point);
                });
                assertThat(done(read.whenComplete((value, failure) -> note.run())))
                        .isEqualTo(point);
            }
            done(caches.get(0).putAsync(i, point).thenRun(note));
            done(caches.get(0).invalidateAsync(i).thenRun(note));
        }
        eventually().until(() -> caches.get(1).keys().isEmpty());
        assertThat(caches.get(1).stats().storeHits()).isEqualTo(20);
        assertThat(threads).noneMatch(name -> name.contains("lettuce") || name.equals("larder-redis"));
    }

    private static Codec<Point> noting(Codec<Point> json, Runnable note) {
        return new Codec<>() {
            @Override
            public String format() {
                return json.format();
            }

            @Override
            public byte[] encode(Point value) throws Exception {
                note.run();
                return json.encode(value);
            }

            @Override
            public Point decode(byte[] bytes) throws Exception {
                note.run();
                return json.decode(bytes);
            }
        };
    }

    List<Cache<String, String>> twoCaches() {
        return List.of(
                texts(fleet.node(uri())).build(), texts(fleet.node(uri())).build());
    }
}
