package dev.larder.core;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.CacheSettings;
import dev.larder.Delivery;
import dev.larder.LoadingCache;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.testkit.InMemoryStore;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ManagerTest extends Fixture {
    private final Database database = new Database();

    @Test
    void cachesStartFromTheDefaultsAndCanBeListed() {
        CacheManager manager =
                open(builder().defaults(cache -> cache.ttl(ofMinutes(5)).maxSize(7)));
        List<String> declared = new ArrayList<>();
        manager.cache("b", String.class, String.class).build();
        manager.onCache(cache -> declared.add(cache.name()));
        manager.cache("a", long.class, new TypeToken<List<String>>() {})
                .ttl(ofMinutes(1))
                .build();

        assertThat(manager.caches()).extracting(Cache::name).containsExactly("a", "b");
        assertThat(declared).containsExactly("b", "a");
        CacheSettings settings = manager.find("a").orElseThrow().settings();
        assertThat(settings.ttl()).contains(ofMinutes(1));
        assertThat(settings.maxSize()).hasValue(7);
        assertThat(settings.keyType()).isEqualTo(Long.class);
        assertThat(settings.valueType().getTypeName()).isEqualTo("java.util.List<java.lang.String>");
        assertThat(settings.tiers()).isEqualTo(Tiers.LOCAL);
        assertThat(manager.find("b").orElseThrow().settings().ttl()).contains(ofMinutes(5));
        assertThat(manager.find("c")).isEmpty();
    }

    @Test
    void equalDeclarationsShareEntriesAndOthersAreErrors() {
        CacheManager manager = manager(Backing.MEMORY);
        strings(manager).ttl(ofMinutes(1)).build(key -> "first").get("k");
        LoadingCache<String, String> again = strings(manager).ttl(ofMinutes(1)).build(key -> "second");
        assertThat(again.getAll(List.of("k", "new")).values()).containsExactly("first", "second");

        assertThatThrownBy(() -> strings(manager).ttl(ofMinutes(2)).build())
                .hasMessageContaining("ttl PT2M instead of PT1M");
        assertThatThrownBy(() -> manager.cache("c", String.class, Long.class)
                        .ttl(ofMinutes(1))
                        .build())
                .hasMessageContaining("value type java.lang.Long");
        assertThat(strings(Backing.MEMORY).build().contains("k")).isFalse();
    }

    static Stream<Arguments> badOptions() {
        Map<String, Consumer<CacheBuilder<String, String>>> cases = new LinkedHashMap<>();
        cases.put("call unbounded()", cache -> cache.maxSize(-1));
        cases.put("ttl must be zero or more", cache -> cache.ttl(ofSeconds(-1)));
        cases.put("such as 0.1", cache -> cache.jitter(10));
        cases.put("shorter than the ttl", cache -> cache.ttl(ofMinutes(1)).refreshAfter(ofMinutes(1)));
        cases.put("Set staleIfError too", cache -> cache.softTimeout(ofSeconds(1)));
        cases.put(
                "shorter than PT1S",
                cache ->
                        cache.staleIfError(ofHours(1)).softTimeout(ofSeconds(2)).timeout(ofSeconds(1)));
        cases.put("Add tiers(Tiers.LOCAL)", cache -> cache.weakKeys().store(new InMemoryStore()));
        cases.put("but no store", cache -> cache.tiers(Tiers.STORE_ONLY));
        cases.put("[fixed, sliding]", cache -> cache.expiry("slidding"));
        cases.put("[readable, sha256-parts, sha256]", cache -> cache.keyStrategy("md5"));
        cases.put("Add dev.larder:cache-redis", cache -> cache.store("rediss://user:secret@localhost"));
        cases.put("starts with a scheme", cache -> cache.store("//user:secret@localhost"));
        return cases.entrySet().stream().map(each -> Arguments.of(each.getKey(), each.getValue()));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("badOptions")
    void aBadOptionNamesItsCure(String cure, Consumer<CacheBuilder<String, String>> options) {
        CacheBuilder<String, String> cache = strings(Backing.MEMORY);
        assertThatThrownBy(() -> {
                    options.accept(cache);
                    cache.build();
                })
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cure)
                .hasMessageNotContaining("secret");
    }

    @Test
    void soDoesABadManagerOrCall() {
        assertThatThrownBy(() -> Larder.builder().namespace("a:b")).hasMessageContaining("ASCII letters");
        assertThatThrownBy(() ->
                        Larder.builder().defaults(cache -> cache.maxSize(-1)).build())
                .hasMessageContaining("maxSize");
        assertThatThrownBy(() -> Larder.builder().provider("text")).hasMessageContaining("provider interfaces");
        CacheManager manager = manager(Backing.STORE);
        assertThatThrownBy(() -> manager.cache("threads", String.class, Thread.class)
                        .strict(true)
                        .build()
                        .put("k", new Thread(() -> {})))
                .hasMessageContaining("java.lang.Thread");
        Cache<Long, String> cache =
                manager.cache("longs", Long.class, String.class).build();
        assertThatThrownBy(() -> cache.get(null, key -> "")).hasMessageContaining("A key cannot be null");
        assertThatThrownBy(() -> manager.invalidate("longs", 42))
                .hasMessageContainingAll("java.lang.Long", "java.lang.Integer");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void switchedOffACacheLoadsEachTimeButStillInvalidatesElsewhere(boolean globally) {
        LoadingCache<String, String> on = strings(Backing.STORE_ONLY).build(key -> "on");
        LoadingCache<String, String> off = strings(open(builder().store(shared).enabled(!globally)))
                .enabled(globally)
                .build(database::read);
        on.getAll(List.of("k", "put"));

        assertThat(List.of(off.get("k"), off.get("k"))).containsOnly("v1");
        assertThat(database.reads).hasValue(2);
        assertThat(off.contains("k")).isFalse();
        assertThat(off.settings().enabled()).isFalse();
        off.invalidate("k");
        off.put("put", "v");
        assertThat(on.contains("k") || on.contains("put") || off.contains("put"))
                .isFalse();
    }

    @Test
    void aViewHasItsOwnRulesOverTheSameEntries() {
        Cache<String, String> cache = strings(Backing.STORE).ttl(ofHours(1)).build();
        cache.with(options -> options.ttl(ofMinutes(1)).tags((key, value) -> Set.of("t")))
                .get("short", key -> "v");
        assertThat(cache.peekEntry("short").orElseThrow().deadline())
                .contains(clock.instant().plusSeconds(60));
        cache.invalidateTag("t");
        assertThat(cache.contains("short")).isFalse();

        assertThatThrownBy(() -> cache.with(options -> options.maxSize(1)))
                .hasMessageContaining("all views share that");
        assertThatThrownBy(() -> cache.with(CacheBuilder::build)).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aNodeCanInvalidateCachesThatItNeverDeclared() {
        LoadingCache<String, String> cache =
                strings(Backing.STORE_ONLY).tags((key, value) -> Set.of("t")).build(key -> key);
        CacheManager admin = manager(Backing.STORE);
        List<Runnable> invalidations = List.of(
                () -> admin.invalidate("c", "k"),
                () -> admin.invalidateAll("c"),
                () -> admin.invalidator("c").invalidatePrefix("k"),
                () -> admin.invalidateTag("t"),
                admin::invalidateAll);
        for (Runnable invalidation : invalidations) {
            cache.get("k");
            admin.invalidateAll("another");
            open(builder().namespace("other").store(shared)).invalidateAll();
            assertThat(cache.contains("k")).isTrue();
            invalidation.run();
            assertThat(cache.contains("k")).isFalse();
        }
        assertThat(manager(Backing.MEMORY).invalidate("c", "k")).isEqualTo(Delivery.DONE);
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aTagReachesOneCacheOrAll(Backing backing) {
        CacheManager manager = manager(backing);
        List<Cache<String, String>> caches = Stream.of("a", "a:b")
                .map(name -> manager.cache(name, String.class, String.class)
                        .tags((key, value) -> List.of(value, "{x}\n"))
                        .build())
                .toList();
        caches.forEach(cache -> List.of("t1", "t2").forEach(tag -> cache.put(tag, tag)));
        caches.get(0).invalidateTag("t1");
        manager.invalidateTagAsync("t2").join();
        assertThat(caches.stream().flatMap(cache -> Stream.of("t1", "t2").map(cache::contains)))
                .containsExactly(false, false, true, false);
    }
}
