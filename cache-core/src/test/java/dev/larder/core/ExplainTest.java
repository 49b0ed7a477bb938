package dev.larder.core;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheEntry.Source;
import dev.larder.CacheManager;
import dev.larder.Explanation;
import dev.larder.LoadingCache;
import dev.larder.testkit.FaultyStore;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ExplainTest extends Fixture {
    @Test
    void itNamesTiersTimesAndTagsButNotTheValue() {
        Cache<String, String> cache = strings(Backing.STORE)
                .ttl(ofMinutes(10))
                .tags((key, value) -> Set.of("team {7}"))
                .build();
        cache.put("k", "secret");
        clock.advance(ofMinutes(4));
        Explanation explanation = cache.explain("k");
        assertThat(explanation.tiers()).containsExactly(Source.MEMORY, Source.STORE);
        assertThat(explanation.age()).contains(ofMinutes(4));
        assertThat(explanation.remainingLife()).contains(ofMinutes(6));
        assertThat(explanation).hasToString("in memory and store, 4m old, expires in 6m, tags [team {7}]");
    }

    @Test
    void itChangesAndCountsNothing() {
        strings(Backing.STORE).build().put("k", "v");
        Cache<String, String> other = strings(Backing.STORE).build();
        assertThat(other.explain("k").tiers()).containsExactly(Source.STORE);
        assertThat(other.explain("k").toString()).endsWith("never expires");
        assertThat(other.explain("none")).hasToString("absent");
        assertThat(other.keys()).isEmpty();
        assertThat(other.stats().hits() + other.stats().misses()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "STORE", "STORE_ONLY", "CHAIN"})
    void itListsDependenciesThroughAllLevels(Backing backing) {
        CacheManager manager = manager(backing);
        LoadingCache<String, String> prices =
                manager.cache("eu:prices", String.class, String.class).build(key -> "1");
        LoadingCache<String, String> pages = manager.cache("pages", String.class, String.class)
                .trackDependencies()
                .build(prices::get);
        LoadingCache<String, String> menus =
                strings(manager).trackDependencies().build(pages::get);
        menus.get("earl's tea");
        assertThat(menus.explain("earl's tea").dependencies())
                .containsExactly("pages:earl's tea", "eu:prices:earl's tea");
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "STORE", "STORE_ONLY"})
    void itTellsOfAStaleEntryAndItsLoad(Backing backing) {
        Cache<String, String> cache =
                strings(backing).ttl(ofMinutes(1)).staleIfError(ofMinutes(5)).build();
        cache.put("k", "old");
        clock.advance(ofMinutes(2));
        CompletableFuture<String> load = new CompletableFuture<>();
        CompletableFuture<String> read = cache.getAsync("k", key -> load);
        eventually(() -> cache.explain("k").isLoading());
        assertThat(cache.explain("k").toString()).endsWith("2m old, stale, loading");
        assertThat(cache.explain("other").isLoading()).isFalse();
        load.complete("new");
        read.join();
        assertThat(cache.explain("k").isStale()).isFalse();
    }

    @Test
    void itTellsWhatMemoryHoldsWhileTheStoreIsDown() {
        FaultyStore store = new FaultyStore(shared);
        Cache<String, String> cache = strings(open(builder().store(store))).build();
        cache.put("k", "v");
        store.fail();
        assertThat(cache.explain("k").tiers()).containsExactly(Source.MEMORY);
    }
}
