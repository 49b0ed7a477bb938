package com.example.checks;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.CacheManager;
import dev.larder.CacheSettings;
import dev.larder.servers.RedisServer;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ConfigurableApplicationContext;

class SettingsAndActuatorTest {
    private final RedisServer redis = RedisServer.start();

    @AfterEach
    void stop() {
        redis.close();
    }

    private static CacheSettings settingsOf(ConfigurableApplicationContext node, String cache) {
        return node.getBean(CacheManager.class).find(cache).orElseThrow().settings();
    }

    @Test
    void propertiesAndCustomizersForRedisApply() {
        Boot.BuilderCustomizer shortRates = builder ->
                builder.withCacheConfiguration("rates", builder.cacheDefaults().entryTtl(Duration.ofSeconds(5)));

        try (ConfigurableApplicationContext node = Nodes.start(
                redis.port(),
                List.of(shortRates),
                "spring.cache.redis.time-to-live=60000",
                "spring.cache.cache-names=listed")) {
            assertThat(settingsOf(node, "listed").ttl()).contains(Duration.ofMinutes(1));
            assertThat(settingsOf(node, "rates").ttl()).contains(Duration.ofSeconds(5));
        }
    }

    @Test
    void caffeinesSpecAppliesAndLeavesRedisAlone() {
        try (ConfigurableApplicationContext node =
                Nodes.start(redis.port(), List.of(), "spring.cache.caffeine.spec=maximumSize=7,expireAfterWrite=90s")) {
            assertThat(settingsOf(node, "notes").ttl()).contains(Duration.ofSeconds(90));
            assertThat(settingsOf(node, "notes").maxSize()).hasValue(7);
            assertThat(node.getBean(CacheManager.class).stores()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void loadsAndStoreCallsAreObservedBelowTheirCaller(boolean withKeys) {
        List<Observation.Context> observed = new CopyOnWriteArrayList<>();
        try (ConfigurableApplicationContext node =
                Nodes.start(redis.port(), List.of(), "larder.tracing.include-keys=" + withKeys)) {
            ObservationRegistry registry = node.getBean(ObservationRegistry.class);
            registry.observationConfig().observationFilter(context -> {
                observed.add(context);
                return context;
            });
            Observation request = Observation.createNotStarted("request", registry);
            request.observe(() -> List.of(42, 42).forEach(node.getBean(Notes.class)::find));

            Nodes.EVENTUALLY.untilAsserted(() -> assertThat(observed)
                    .filteredOn(context -> context.getName().startsWith("larder."))
                    .allMatch(context -> context.getParentObservation() == request)
                    .allMatch(context -> (context.getHighCardinalityKeyValue("cache.keys") != null) == withKeys)
                    .extracting(Observation.Context::getContextualName)
                    .containsExactlyInAnyOrder("store.read notes", "load notes", "store.write notes"));
        }
    }

    @Test
    void healthAndMetersAreReported() {
        try (ConfigurableApplicationContext node = Nodes.start(redis.port(), List.of())) {
            List.of(1, 1, 1).forEach(node.getBean(Notes.class)::find);
            PrometheusMeterRegistry registry = node.getBean(PrometheusMeterRegistry.class);
            Tags asBootHasThem = Tags.of("cache.manager", "local", "name", "tokens");
            CaffeineCacheMetrics.monitor(
                    registry, Caffeine.newBuilder().recordStats().build(), "tokens", asBootHasThem);

            assertThat(registry.scrape())
                    .contains(
                            "cache_gets_total{cache=\"notes\",cache_manager=\"cacheManager\",name=\"notes\",result=\"hit\"} 2",
                            "cache_gets_total{cache=\"tokens\"");
            assertThat(Boot.health(node)).isEqualTo("UP");

            redis.kill();
            Nodes.EVENTUALLY.until(() -> Boot.health(node).equals("DEGRADED"));
            assertThat(node.getBean(Notes.class).find(2).id()).isEqualTo(2);
        }
    }
}
