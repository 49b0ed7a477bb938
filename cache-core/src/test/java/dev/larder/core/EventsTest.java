package dev.larder.core;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.CacheStats;
import dev.larder.Interceptor;
import dev.larder.LoadingCache;
import dev.larder.Subscription;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EventsTest extends Fixture {
    private final List<String> seen = new CopyOnWriteArrayList<>();

    @Test
    void listenersHearOfEverythingInOrder() {
        CacheManager manager = manager(Backing.MEMORY);
        LoadingCache<String, String> cache =
                strings(manager).eviction("lru").maxSize(1).ttl(ofMinutes(1)).build(key -> key);
        cache.addListener(event -> seen.add(event.toString()));
        cache.get("a");
        cache.get("a");
        cache.put("a", "new");
        cache.put("b", "new");
        cache.invalidate("b");
        cache.put("c", "new");
        clock.advance(ofMinutes(1));
        manager.close();

        assertThat(seen)
                .containsExactly(
                        "MISS c[a]",
                        "LOAD_START c[a]",
                        "LOAD_END c[a]",
                        "WRITE c[a]",
                        "HIT c[a]",
                        "REMOVAL c[a] REPLACED",
                        "WRITE c[a]",
                        "REMOVAL c[a] EVICTED",
                        "WRITE c[b]",
                        "REMOVAL c[b] INVALIDATED",
                        "INVALIDATION c",
                        "WRITE c[c]",
                        "REMOVAL c[c] EXPIRED",
                        "CLOSE c");
    }

    @Test
    void aListenerCanBeForOneEventOrBeRemoved() {
        LoadingCache<String, String> cache = strings(Backing.MEMORY).build(key -> key);
        cache.addListenerOnce(event -> seen.add("once " + event.key()), CacheEvent.Type.MISS);
        Subscription subscription =
                cache.addListener(event -> seen.add("until removed " + event.value()), CacheEvent.Type.WRITE);
        cache.get("a");
        subscription.close();
        cache.get("b");
        assertThat(seen).containsExactly("once a", "until removed a");
    }

    @Test
    void aListenerThatThrowsOrReadsItsOwnKeyHarmsNothing() {
        LoadingCache<String, String> cache = strings(Backing.MEMORY).build(key -> key);
        cache.addListener(event -> {
            throw new AssertionError();
        });
        cache.addListenerOnce(event -> cache.get(event.key()), CacheEvent.Type.LOAD_START);
        cache.addListener(event -> seen.add(event.value()), CacheEvent.Type.HIT);
        assertThat(List.of(cache.get("a"), cache.get("a"))).containsOnly("a");
        assertThat(seen).containsExactly("a");
    }

    @ParameterizedTest
    @EnumSource(
            value = Backing.class,
            names = {"MEMORY", "STORE"})
    void anInvalidationTellsWhichKeysItAffects(Backing backing) {
        LoadingCache<String, String> cache =
                strings(backing).tags((key, value) -> Set.of(key)).build(key -> key);
        List<String> keys = List.of("a1", "a2", "b");
        cache.addListener(
                event -> seen.add(keys.stream().filter(event::affects).toList().toString()),
                CacheEvent.Type.INVALIDATION);
        for (Runnable invalidation : List.<Runnable>of(
                () -> cache.invalidate("b"),
                () -> cache.invalidatePrefix("a"),
                () -> cache.invalidateTag("a2"),
                cache::invalidateAll)) {
            cache.getAll(keys);
            invalidation.run();
        }
        assertThat(seen).containsExactly("[b]", "[a1, a2]", "[a2]", "[a1, a2, b]");
    }

    @Test
    void statisticsAddUp() {
        LoadingCache<String, String> cache = strings(Backing.STORE).build(key -> {
            clock.advance(ofMillis(5));
            return key;
        });
        strings(Backing.STORE).build().get("stored", key -> key);
        List.of("a", "a", "a", "stored").forEach(cache::get);
        assertThat(cache.tryGet("a")).isEqualTo("a");
        assertThat(cache.tryGet("b")).isNull();
        cache.peek("a");
        cache.put("b", "b");

        CacheStats stats = cache.stats();
        assertThat(List.of(
                        stats.hits(),
                        stats.memoryHits(),
                        stats.storeHits(),
                        stats.misses(),
                        stats.loads(),
                        stats.puts(),
                        stats.size()))
                .containsExactly(4L, 3L, 1L, 1L, 1L, 1L, 3L);
        assertThat(stats.hitRate()).isEqualTo(0.8);
        assertThat(stats.totalLoadTime()).isEqualTo(ofMillis(5));
    }

    @Test
    void noHitGoesUncounted() {
        LoadingCache<String, String> cache = strings(Backing.MEMORY).build(key -> key);
        cache.get("k");
        CyclicBarrier start = new CyclicBarrier(40); // more threads than the counter has cells
        Callable<Long> reader = () -> {
            start.await();
            return Stream.generate(() -> cache.get("k"))
                    .limit(10_000)
                    .filter("k"::equals)
                    .count();
        };
        Stream.generate(() -> callers.submit(reader))
                .limit(40)
                .toList()
                .forEach(done -> assertThat(done).succeedsWithin(ofMinutes(1)));
        assertThat(cache.stats().hits()).isEqualTo(400_000);
    }

    private Interceptor noting(String name) {
        return load -> {
            seen.add(name + " before " + load.cacheName() + load.keys());
            return load.proceed().whenComplete((value, failure) -> seen.add(name + " after"));
        };
    }

    @ParameterizedTest
    @EnumSource(Style.class)
    void interceptorsWrapTheLoaderInOrder(Style style) {
        LoadingCache<String, String> cache = strings(open(builder().defaults(all -> all.interceptor(noting("outer")))))
                .interceptor(noting("inner"))
                .interceptor(load -> load.proceed().thenApply(value -> value + "!"))
                .build(key -> {
                    seen.add("loader");
                    return key;
                });
        assertThat(get(style, cache, "k").join()).isEqualTo("k!");
        assertThat(seen)
                .containsExactly("outer before c[k]", "inner before c[k]", "loader", "inner after", "outer after");

        IOException failure = new IOException();
        assertThatThrownBy(() -> cache.get("bad", key -> {
                    throw failure;
                }))
                .isSameAs(failure);
    }

    @Test
    void theDebugLogShowsReadsWithKeysOnOneLine() {
        Logger logger = Logger.getLogger("dev.larder");
        Handler handler = new Handler() {
            @Override
            public void publish(LogRecord record) {
                seen.add(record.getMessage());
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        logger.setLevel(Level.FINE);
        logger.addHandler(handler);
        try {
            LoadingCache<String, String> cache = strings(Backing.MEMORY).build(key -> key);
            cache.get("a\nb");
            cache.get("a\nb");
        } finally {
            logger.removeHandler(handler);
            logger.setLevel(null);
        }
        assertThat(seen).containsExactly("c[a?b]: miss", "c[a?b]: loaded in 0 ms", "c[a?b]: hit");
    }
}
