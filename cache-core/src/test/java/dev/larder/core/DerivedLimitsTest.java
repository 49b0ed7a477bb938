package dev.larder.core;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheEntry.Source;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.Tiers;
import dev.larder.testkit.FaultyStore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the bookkeeping of derived values gives way. */
class DerivedLimitsTest extends Fixture {
    private static LoadingCache<Integer, Integer> numbers(CacheManager manager) {
        return manager.cache("numbers", Integer.class, Integer.class).build(key -> key);
    }

    @ParameterizedTest
    @ValueSource(ints = {181, 182})
    void aLargeBulkLoadStaysOutOfTheStore(int size) {
        CacheManager manager = manager(Backing.STORE);
        LoadingCache<Integer, Integer> numbers = numbers(manager);
        Cache<Integer, Integer> copies = manager.cache("copies", Integer.class, Integer.class)
                .trackDependencies()
                .build();
        copies.getAll(IntStream.range(0, size).boxed().toList(), numbers::getAll);
        assertThat(copies.keys()).hasSize(size);
        assertThat(copies.explain(0).tiers().contains(Source.STORE)).isEqualTo(size * size <= 32_768);
        numbers.invalidate(0);
        assertThat(copies.contains(0)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(ints = {4096, 4097})
    void aReadThatOutlastsTheLogIsNotBuiltOn(int changes) {
        CacheManager manager = manager(Backing.MEMORY);
        LoadingCache<Integer, Integer> numbers = numbers(manager);
        LoadingCache<String, String> cache = strings(manager)
                .trackDependencies()
                .build(key -> "is "
                        + numbers.get(-1, slow -> {
                            IntStream.range(0, changes).forEach(numbers::invalidate);
                            return 1;
                        }));
        assertThat(cache.get("k")).isEqualTo("is 1");
        assertThat(cache.contains("k")).isEqualTo(changes <= 4096);
        cache.get("k");
        assertThat(cache.contains("k")).isTrue();
    }

    @Test
    void manyChangesBetweenTheReadsOfALoadSpareIt() {
        CacheManager manager = manager(Backing.MEMORY);
        LoadingCache<Integer, Integer> numbers = numbers(manager);
        LoadingCache<String, String> cache = strings(manager)
                .trackDependencies()
                .build(key -> {
                    int first = numbers.get(-1);
                    IntStream.range(0, 10_000).forEach(numbers::invalidate);
                    return "is " + (first + numbers.get(-2));
                });
        cache.get("k");
        assertThat(cache.contains("k")).isTrue();
    }

    @Test
    void aLocalCacheKeepsNewEntriesWhileTheStoreOfItsSourcesIsDown() {
        FaultyStore store = new FaultyStore(shared);
        CacheManager manager = open(builder().store(store).maxStaleness(ofSeconds(5)));
        LoadingCache<Integer, Integer> numbers = numbers(manager);
        Cache<String, String> cache =
                strings(manager).tiers(Tiers.LOCAL).trackDependencies().build();
        cache.get("derived", key -> "is " + numbers.get(1));
        store.fail();
        eventually(() -> {
            clock.advance(ofSeconds(6));
            return !cache.contains("derived");
        });
        cache.put("put", "v");
        assertThat(cache.peek("put")).isEqualTo("v");
    }
}
