package dev.larder.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.CacheSettings;
import dev.larder.Expiry;
import dev.larder.core.Larder;
import dev.larder.core.support.ManagerConfig;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreProvider;
import dev.larder.testkit.InMemoryStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    private static CacheBuilder<String, String> declare(CacheManager caches, String name) {
        return caches.cache(name, String.class, String.class);
    }

    private static ManagerConfig configOf(Map<?, ?> settings) {
        Overrides overrides = new Overrides();
        overrides.add(settings);
        ManagerConfig config = new ManagerConfig();
        overrides.applyTo(Larder.builder(), config);
        return config;
    }

    @Test
    void settingsOfACacheOverrideItsDeclarationAndItsViews() {
        Map<String, String> settings =
                Map.of("caches.a.b.ttl", "1h", "larder.caches.a.b.maxSize", "5_000", "caches[c.ttl].enabled", "off");
        try (CacheManager caches = Larder.builder().settings(settings).build()) {
            Cache<String, String> cache = declare(caches, "a.b")
                    .ttl((key, value) -> Duration.ZERO)
                    .maxSize(1)
                    .build();

            assertThat(cache.settings().ttl()).contains(Duration.ofHours(1));
            assertThat(cache.settings().maxSize()).hasValue(5000);
            assertThat(cache.with(view -> view.ttl(Duration.ZERO)).settings().ttl())
                    .contains(Duration.ofHours(1));
            assertThat(declare(caches, "c.ttl").enabled(true).build().settings().enabled())
                    .isFalse();
            assertThat(declare(caches, "a").build().settings().ttl()).isEmpty();
        }
    }

    @Test
    void settingsOverrideBuilderCallsThatComeLater() {
        Larder.Builder builder = Larder.builder()
                .settings(Map.of("enabled", false, "defaults.ttl", Duration.ofMinutes(2), "store", ""))
                .enabled(true)
                .store("nowhere:at-all")
                .defaults(cache -> cache.ttl(Duration.ofDays(1)).maxSize(7).store("nowhere:either"));
        try (CacheManager caches = builder.build()) {
            CacheSettings plain = declare(caches, "plain").build().settings();

            assertThat(plain.enabled()).isFalse();
            assertThat(plain.ttl()).contains(Duration.ofMinutes(2));
            assertThat(plain.maxSize()).hasValue(7);
            assertThat(caches.stores()).isEmpty();
            assertThat(declare(caches, "own")
                            .ttl(Duration.ofSeconds(1))
                            .build()
                            .settings()
                            .ttl())
                    .contains(Duration.ofSeconds(1));
        }
    }

    @Test
    void everyOptionOfACacheArrives() {
        Map<String, Object> options = new HashMap<>(Map.of(
                "ttl", "forever", "max-size", "unbounded", "eviction", "lru", "expiry", "sliding", "jitter", "0.25"));
        options.putAll(Map.of("refresh-after", "1m", "stale-if-error", "2m", "soft-timeout", "3s", "timeout", "4s"));
        options.putAll(Map.of("tiers", "local", "schema-version", 3, "key-strategy", "sha256", "copy-on-read", true));
        try (CacheManager caches = Larder.builder()
                .settings(Map.of("caches", Map.of("all", options)))
                .build()) {
            Cache<String, String> cache = declare(caches, "all").build();
            CacheSettings all = cache.settings();

            assertThat(all.ttl()).contains(Expiry.FOREVER);
            assertThat(all.maxSize()).isEmpty();
            assertThat(List.of(all.eviction(), all.expiry(), all.jitter(), all.schemaVersion(), all.keyStrategy()))
                    .isEqualTo(List.of("lru", "sliding", 0.25, 3, "sha256"));
            assertThat(Stream.of(all.refreshAfter(), all.staleIfError(), all.softTimeout(), all.timeout())
                            .map(duration -> duration.orElseThrow().toSeconds()))
                    .containsExactly(60L, 120L, 3L, 4L);
            cache.put("key", "value");
            assertThat(cache.peek("key")).isEqualTo("value").isNotSameAs(cache.peek("key"));
        }
    }

    @Test
    void settingsSwitchOffWhatTheCodeHasSwitchedOn() {
        Map<String, String> off = Map.of("caches.off.track-dependencies", "false", "caches.off.audit", "off");
        Map<String, String> on = Map.of("defaults.track-dependencies", "true", "defaults.audit", "1%");
        try (CacheManager caches = Larder.builder().settings(off).settings(on).build()) {
            assertThat(declare(caches, "on").build().settings())
                    .returns(true, CacheSettings::tracksDependencies)
                    .returns(0.01, CacheSettings::auditShare);
            assertThat(declare(caches, "off")
                            .trackDependencies()
                            .audit(1)
                            .build()
                            .settings())
                    .returns(false, CacheSettings::tracksDependencies)
                    .returns(0.0, CacheSettings::auditShare);
        }
    }

    @Test
    void storesOpenInTheOrderOfTheirIndexesWithTheManagersSettings() {
        List<String> opened = new ArrayList<>();
        StoreProvider provider = new StoreProvider() {
            @Override
            public Set<String> schemes() {
                return Set.of("fake");
            }

            @Override
            public CacheStore open(String uri, StoreContext context) {
                opened.add(uri + " " + context.namespace() + " " + context.timeout());
                return new InMemoryStore().open(context);
            }
        };
        Larder.builder()
                .provider(provider)
                .settings(Map.of("store", List.of("fake:1", "fake:2", "fake:3"), "namespace", "first"))
                .settings(Map.of("store[10]", "fake://h1:1,h2:2", "store[2]", "fake:near", "store-timeout", "7s"))
                .namespace("code")
                .build()
                .close();

        assertThat(opened).containsExactly("fake:near first PT7S", "fake://h1:1,h2:2 first PT7S");
    }

    @Test
    void theDefaultsOfPropertiesCount() {
        Properties base = new Properties();
        base.setProperty("caches.users.ttl", "1m");

        assertThat(configOf(new Properties(base)).overrides.apply("users")).isPresent();
    }

    @ParameterizedTest
    @CsvSource({
        "stor, store",
        "larder.namspace, larder.namespace",
        "store.timeot, store-timeout",
        "max-stale, max-staleness",
        "ttl, defaults.ttl",
        "default.ttl, defaults.ttl",
        "defaults.max-sise, defaults.max-size",
        "cache.users.ttl, caches.users.ttl",
        "caches.a.b.tll, caches.a.b.ttl",
        "caches.users.time-to-live, caches.users.ttl",
        "caches.users.size, caches.users.max-size",
        "caches.ttl, caches.NAME.ttl",
        "users.ttl, caches.users.ttl"
    })
    void anUnknownSettingSuggestsTheNearest(String name, String nearest) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Larder.builder().settings(Map.of(name, "1")))
                .withMessage("Unknown setting \"%s\". Did you mean \"%s\"?", name, nearest);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "caches.users.ttl | 600 | needs a unit",
                "caches.users.ttl | '' | has no value",
                "caches.users.max-size | 10.000 | whole number",
                "caches.users.max-size | -1 | whole number",
                "caches.users.schema-version | 3000000000 | whole number",
                "caches.users.jitter | 1.5 | below 1",
                "defaults.tiers | redis | memory-only",
                "enabled | flase | true or false",
                "lease-time | 1ms | between",
                "max-staleness | 2ms | between",
                "namespace | my shop | ASCII letters",
                "store | localhost | scheme",
                "store | file:/tmp/a, redis://localhost | store[0]"
            })
    void aWrongValueNamesItsSettingAndTheCure(String name, String value, String cure) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Larder.builder().settings(Map.of(name, value)))
                .withMessageContainingAll("The setting " + name + " is wrong", cure);
    }

    @Test
    void twoSpellingsOfOneSettingAreAnError() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Larder.builder().settings(Map.of("lease-time", "1s", "larder.leaseTime", "2s")))
                .withMessageContaining("lease-time is given twice");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "stroe | redis://:hunter2@localhost",
                "store | ://:hunter2@localhost",
                "store | file:/a,redis://:hunter2@localhost",
                "store | unknown://:hunter2@localhost",
                "store-timeout | redis://:hunter2@localhost",
                "namespace | jdbc:postgresql:db?password=hunter2",
                "caches.users.tiers | redis://:hunter2@localhost",
                "hunter2@localhost | 6379",
                "redis://:hunter2@localhost | ''"
            })
    void noMessageShowsAPassword(String name, String value) {
        Throwable failure = catchThrowable(
                () -> Larder.builder().settings(Map.of(name, value)).build());

        assertThat(failure).isInstanceOf(IllegalArgumentException.class);
        assertThat(Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                        .map(Throwable::toString))
                .noneMatch(message -> message.contains("hunter2"));
    }
}
