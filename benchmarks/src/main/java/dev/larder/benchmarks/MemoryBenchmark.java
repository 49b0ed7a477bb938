package dev.larder.benchmarks;

import static dev.larder.benchmarks.Contenders.SIZE;
import static dev.larder.benchmarks.Contenders.TTL;
import static dev.larder.benchmarks.Contenders.VALUE;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import dev.larder.servers.RedisServer;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.cache2k.Cache2kBuilder;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Larder's memory tier beside Caffeine and cache2k. Each JVM runs one contender, so call sites see one class. */
public class MemoryBenchmark {

    /** What both contenders' states have. */
    abstract static class Work {
        Long[] hits = {};
        /** So many that hardly any is still cached when its turn comes again. */
        final Long[] misses = KeyStreams.shuffled(1 << 21);
    }

    @State(Scope.Benchmark)
    public static class WithLarder extends Work {
        @Param("fixed")
        public String variant = "";

        LoadingCache<Long, String> cache;
        private CacheManager caches;
        private @Nullable RedisServer redis;

        @Setup
        public void setUp() {
            Larder.Builder builder = Larder.builder();
            if (variant.equals("ticking")) {
                builder.tickingClock(Duration.ofMillis(10));
            } else if (variant.equals("redis")) {
                redis = RedisServer.start();
                builder.store(redis.uri());
            }
            caches = builder.build();
            CacheBuilder<Long, String> options = Contenders.larder(caches, SIZE);
            if (variant.equals("derived")) {
                LoadingCache<Long, String> source = caches.cache("source", Long.class, String.class)
                        .maxSize(SIZE)
                        .build(key -> VALUE);
                cache = options.trackDependencies().build(source::get);
            } else {
                cache = (variant.equals("variable") ? options.ttl((key, value) -> TTL) : options).build(key -> VALUE);
            }
            hits = Contenders.warm(cache::get);
        }

        @TearDown
        public void tearDown() {
            caches.close();
            Optional.ofNullable(redis).ifPresent(RedisServer::close);
        }
    }

    @State(Scope.Benchmark)
    public static class WithCaffeine extends Work {
        @Param("fixed")
        public String variant = "";

        com.github.benmanes.caffeine.cache.LoadingCache<Long, String> cache;

        @Setup
        public void setUp() {
            cache = variant.equals("variable")
                    ? Caffeine.newBuilder()
                            .maximumSize(SIZE)
                            .recordStats()
                            .expireAfter(com.github.benmanes.caffeine.cache.Expiry.<Long, String>writing(
                                    (key, value) -> TTL))
                            .build(key -> VALUE)
                    : Contenders.caffeine(SIZE).build(key -> VALUE);
            hits = Contenders.warm(cache::get);
        }
    }

    @State(Scope.Benchmark)
    public static class WithCache2k extends Work {
        @Param("fixed")
        public String variant = "";

        org.cache2k.Cache<Long, String> cache;

        @Setup
        public void setUp() {
            cache = Cache2kBuilder.of(Long.class, String.class)
                    .entryCapacity(SIZE)
                    .expireAfterWrite(TTL)
                    .loader(key -> VALUE)
                    .build();
            hits = Contenders.warm(key -> Objects.requireNonNull(cache.get(key)));
        }

        @TearDown
        public void tearDown() {
            cache.close();
        }
    }

    @Benchmark
    public @Nullable String cache2kHit(WithCache2k state, Cursor cursor) {
        return state.cache.get(cursor.next(state.hits));
    }

    @Benchmark
    public String larderHit(WithLarder state, Cursor cursor) {
        return state.cache.get(cursor.next(state.hits));
    }

    @Benchmark
    public String caffeineHit(WithCaffeine state, Cursor cursor) {
        return state.cache.get(cursor.next(state.hits));
    }

    @Benchmark
    public String larderMiss(WithLarder state, Cursor cursor) {
        return state.cache.get(cursor.next(state.misses));
    }

    @Benchmark
    public String caffeineMiss(WithCaffeine state, Cursor cursor) {
        return state.cache.get(cursor.next(state.misses));
    }

    @Benchmark
    public Object larderMixed(WithLarder state, Cursor cursor) {
        Long key = cursor.next(state.hits);
        return cursor.isEveryFourth() ? state.cache.put(key, VALUE) : state.cache.get(key);
    }

    @Benchmark
    public Object caffeineMixed(WithCaffeine state, Cursor cursor) {
        Long key = cursor.next(state.hits);
        if (cursor.isEveryFourth()) {
            state.cache.put(key, VALUE);
            return key;
        }
        return state.cache.get(key);
    }
}
