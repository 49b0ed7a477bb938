package dev.larder.jcache;

import static dev.larder.jcache.Fixtures.inBackground;
import static dev.larder.jcache.Fixtures.onThreads;
import static dev.larder.jcache.Fixtures.readingThrough;
import static dev.larder.jcache.Fixtures.soon;
import static dev.larder.jcache.Fixtures.strings;
import static dev.larder.jcache.Fixtures.writingThrough;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.core.Larder;
import dev.larder.testkit.FakeClock;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the TCK leaves out: time, threads and unusual types. */
class LocalCacheTest {
    private final FakeClock clock = new FakeClock();
    private final dev.larder.CacheManager larder = Larder.builder()
            .clock(clock)
            .settings(Map.of("defaults.ttl", "30m", "caches.tuned.ttl", "1m", "caches.tuned.max-size", "5"))
            .build();
    private final CacheManager manager = LarderCachingProvider.managerOf(larder);

    @AfterEach
    void close() {
        manager.close();
        larder.close();
    }

    @Test
    void aCachesOwnSettingBeatsThePolicyWhichBeatsTheDefaults() {
        MutableConfiguration<String, String> anHour =
                strings().setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Duration.ONE_HOUR));
        List<Cache<String, String>> caches = List.of(
                manager.createCache("tuned", anHour),
                manager.createCache("plain", strings()),
                manager.createCache("hour", anHour));
        caches.forEach(cache -> cache.put("k", "v"));

        assertThat(caches.stream().map(cache -> cache.get("k"))).containsExactly("v", "v", "v");
        clock.advance(ofMinutes(2));
        assertThat(caches.stream().map(cache -> cache.get("k"))).containsExactly(null, "v", "v");
        clock.advance(ofMinutes(30));
        assertThat(caches.stream().map(cache -> cache.get("k"))).containsExactly(null, null, "v");
    }

    @Test
    void anUpdateKeepsTheDeadlineAndListenersHearOfTheExpiry() {
        Recorder<String, String> recorder = new Recorder<>();
        Cache<String, String> cache = manager.createCache(
                "c",
                strings()
                        .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Duration.TEN_MINUTES))
                        .addCacheEntryListenerConfiguration(recorder.configuration(true)));
        cache.put("k", "1");
        clock.advance(ofMinutes(9));
        cache.put("k", "2");
        clock.advance(ofMinutes(2));

        assertThat(cache.get("k")).isNull();
        assertThat(recorder.heard).containsExactly("CREATED k=1", "UPDATED k=2", "EXPIRED k=2");
    }

    @Test
    void readsLengthenALife() {
        Cache<String, String> cache = manager.createCache(
                "c", strings().setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(Duration.TEN_MINUTES)));
        cache.put("k", "v");
        for (int i = 0; i < 3; i++) {
            clock.advance(ofMinutes(9));
            assertThat(cache.get("k")).isEqualTo("v");
        }
        clock.advance(ofMinutes(11));

        assertThat(cache.get("k")).isNull();
    }

    @Test
    void readsShortenALife() {
        Cache<String, String> cache =
                manager.createCache("c", strings().setExpiryPolicyFactory(() -> new ExpiryPolicy() {
                    @Override
                    public Duration getExpiryForCreation() {
                        return Duration.ETERNAL;
                    }

                    @Override
                    public Duration getExpiryForAccess() {
                        return Duration.ONE_MINUTE;
                    }

                    @Override
                    public Duration getExpiryForUpdate() {
                        return null;
                    }
                }));
        cache.putAll(Map.of("read", "v", "unread", "v"));
        assertThat(cache.get("read")).isEqualTo("v");
        clock.advance(ofMinutes(60));

        assertThat(cache).extracting(Cache.Entry::getKey).containsExactly("unread");
    }

    @Test
    void processorsAndConditionalWritesLoseNoUpdate() {
        Cache<String, Integer> cache = manager.createCache("c", new MutableConfiguration<>());
        onThreads(4, thread -> {
            for (int i = 0; i < 1000; i++) {
                if (thread % 2 == 0) {
                    cache.invoke("n", (entry, arguments) -> {
                        entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
                        return null;
                    });
                } else {
                    Integer seen;
                    do {
                        seen = cache.get("n");
                    } while (!(seen == null ? cache.putIfAbsent("n", 1) : cache.replace("n", seen, seen + 1)));
                }
            }
        });

        assertThat(cache.get("n")).isEqualTo(4000);
    }

    @Test
    void overlappingBulkWritesLeaveTheCacheAndTheWriterAgreed() {
        Map<Object, Object> written = new ConcurrentHashMap<>();
        Cache<String, String> cache = manager.createCache("c", writingThrough(written::put));
        onThreads(4, thread -> {
            Map<String, String> values = new LinkedHashMap<>();
            IntStream.range(0, 4).forEach(i -> values.put("k" + (thread + i) % 4, "t" + thread));
            IntStream.range(0, 200).forEach(i -> cache.putAll(values));
        });

        assertThat(cache).hasSize(4).allMatch(entry -> entry.getValue().equals(written.get(entry.getKey())));
    }

    @Test
    void aProcessorMayWriteOtherKeysWhileABulkRemovalWaitsForItsKey() {
        Cache<String, String> cache = manager.createCache("c", strings());
        Thread remover = new Thread(() -> cache.removeAll(new LinkedHashSet<>(List.of("a", "k"))));
        remover.setDaemon(true);

        CompletableFuture<Void> processed = inBackground(() -> cache.invoke("k", (entry, arguments) -> {
            remover.start();
            soon(() -> assertThat(remover.getState()).isIn(Thread.State.WAITING, Thread.State.TIMED_WAITING));
            cache.removeAll(Set.of("unrelated"));
            cache.put("a", "v");
            entry.setValue("v");
            return null;
        }));

        assertThat(processed).succeedsWithin(ofSeconds(20));
        soon(() -> assertThat(remover.isAlive()).isFalse());
        assertThat(cache).isEmpty();
    }

    @Test
    void aProcessorDoesNotBringBackWhatWasClearedWhileItRan() {
        Cache<String, String> cache = manager.createCache("c", strings());
        cache.put("k", "old");

        cache.invoke("k", (entry, arguments) -> {
            entry.setValue(entry.getValue() + " and more");
            return inBackground(cache::clear).join();
        });

        assertThat(cache.get("k")).isNull();
        assertThat(cache.putIfAbsent("k", "new")).isTrue();
        assertThat(cache.get("k")).isEqualTo("new");
    }

    @ParameterizedTest
    @CsvSource({"audit, 100%", "refresh-after, 1m"})
    void defaultsThatLoadAgainSpareACacheWithoutALoader(String setting, String value) {
        try (dev.larder.CacheManager tuned = Larder.builder()
                .clock(clock)
                .executor(Runnable::run)
                .settings(Map.of("defaults.ttl", "30m", "defaults." + setting, value))
                .build()) {
            Cache<String, String> cache = LarderCachingProvider.managerOf(tuned).createCache("c", strings());
            cache.put("k", "v");
            clock.advance(ofMinutes(2));

            assertThat(cache.getAll(Set.of("k", "absent"))).isEqualTo(Map.of("k", "v"));
            clock.advance(ofMinutes(1));

            assertThat(cache.get("k")).isEqualTo("v");
            assertThat(cache.unwrap(dev.larder.Cache.class).stats().auditMismatches())
                    .isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"audit, 100%", "refresh-after, 1m"})
    void aCacheWithoutALoaderRefusesItsOwnSettingToLoadAgain(String setting, String value) {
        try (dev.larder.CacheManager tuned = Larder.builder()
                .settings(Map.of("defaults.ttl", "30m", "caches.c." + setting, value))
                .build()) {
            javax.cache.CacheManager jcache = LarderCachingProvider.managerOf(tuned);

            assertThatThrownBy(() -> jcache.createCache("c", strings()))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContainingAll("no loader", setting);
            assertThat(jcache.createCache("c", readingThrough(key -> "loaded")).get("k"))
                    .isEqualTo("loaded");
        }
    }

    @Test
    void anAsynchronousListenerHearsEverythingInOrder() {
        Recorder<String, String> recorder = new Recorder<>();
        Cache<String, String> cache = manager.createCache("c", readingThrough(key -> "loaded"));
        cache.registerCacheEntryListener(recorder.configuration(false));
        List<String> expected = new ArrayList<>(List.of("CREATED k=loaded"));

        cache.get("k");
        for (int i = 0; i < 500; i++) {
            cache.put("k", "v" + i);
            expected.add("UPDATED k=v" + i);
        }

        soon(() -> assertThat(recorder.heard).isEqualTo(expected));
    }

    static final class Basket {
        final List<String> items = new ArrayList<>();
    }

    @Test
    void copiesValuesThatAreNotSerializableAndThoseThatOnlySerializationCanCopy() {
        Cache<String, Object> cache = manager.createCache("c", new MutableConfiguration<>());
        Basket basket = new Basket();
        List<Object> failures = new ArrayList<>(List.of(new IllegalStateException("closed")));
        cache.put("basket", basket);
        cache.put("failures", failures);
        cache.put("baskets", new ArrayList<>(List.of(basket)));

        basket.items.add("tea");
        ((Basket) cache.get("basket")).items.add("milk");
        failures.clear();

        assertThat(((Basket) cache.get("basket")).items).isEmpty();
        assertThat((List<?>) cache.get("failures"))
                .singleElement()
                .hasToString("java.lang.IllegalStateException: closed");
        assertThat((List<?>) cache.get("baskets")).singleElement().isNotSameAs(basket);
        assertThatThrownBy(() -> cache.put("thread", Thread.currentThread()))
                .isInstanceOf(CacheException.class)
                .hasMessageContaining("setStoreByValue(false)");
    }

    @Test
    @SuppressWarnings({"rawtypes", "unchecked", "JdkObsolete", "UnnecessaryStringBuilder"})
    void aCopyIsOfItsOriginalsClass() {
        Cache<Object, Object> cache = manager.createCache("c", new MutableConfiguration<>());
        List<Object> values = List.of(
                new HashMap<>(Map.of(1, 2)),
                new java.util.TreeSet<>(List.of(1)),
                new java.util.LinkedList<>(List.of(1)),
                new java.util.Properties(),
                new java.util.Stack<>(),
                new java.sql.Timestamp(5),
                new StringBuilder("a"),
                new int[] {1},
                new String[] {"a"},
                new byte[] {1});
        for (Object value : values) {
            cache.put("k", value);
            assertThat(cache.get("k")).isNotSameAs(value).hasSameClassAs(value);
        }
    }

    @Test
    @SuppressWarnings({"rawtypes", "unchecked"})
    void keysThatAreCollectionsComeBackAsTheDeclaredType() {
        Cache<ArrayList, String> cache = manager.createCache(
                "c", new MutableConfiguration<ArrayList, String>().setTypes(ArrayList.class, String.class));
        cache.put(new ArrayList<>(List.of(1)), "v");

        for (Cache.Entry<ArrayList, String> entry : cache) {
            ArrayList key = entry.getKey();
            assertThat(cache.remove(key)).isTrue();
        }
        assertThat(cache).isEmpty();
    }

    /** The JDK's packages are closed to the engine, as an application's can be on the module path. */
    @Test
    void copiesAKeyThatTheEngineCannotLookInto() {
        Cache<Object, Object> cache = manager.createCache("c", new MutableConfiguration<>());
        List<Consumer<Object>> writes = List.of(
                key -> cache.put(key, "v"),
                key -> cache.putAll(Map.of(key, "v")),
                key -> cache.putIfAbsent(key, "v"),
                key -> cache.getAndPut(key, "v"));
        for (Consumer<Object> write : writes) {
            BitSet key = new BitSet();
            write.accept(key);
            key.set(1);

            assertThat(cache.getAndRemove(new BitSet())).isEqualTo("v");
        }
    }

    @Test
    void closingLeavesTheExistingManagerOpenAndItsCachesAlone() {
        dev.larder.Cache<String, String> own =
                larder.cache("own", String.class, String.class).build();
        assertThatThrownBy(() -> manager.createCache("own", strings())).isInstanceOf(CacheException.class);
        manager.createCache("c", strings());

        manager.close();

        assertThat(larder.caches()).containsExactly(own);
    }

    @Test
    void aCacheClosesWithTheExistingManager() {
        Cache<String, String> cache = manager.createCache("c", strings());

        larder.close();

        assertThat(cache.isClosed()).isTrue();
    }

    @Test
    void aCacheWhoseListenerCannotBeMadeLeavesItsNameFree() {
        MutableConfiguration<String, String> broken = strings()
                .addCacheEntryListenerConfiguration(
                        new javax.cache.configuration.MutableCacheEntryListenerConfiguration<>(
                                () -> {
                                    throw new IllegalStateException("no listener");
                                },
                                null,
                                false,
                                true));

        assertThatThrownBy(() -> manager.createCache("c", broken)).hasMessage("no listener");
        assertThat(manager.createCache("c", strings()).isClosed()).isFalse();
    }
}
