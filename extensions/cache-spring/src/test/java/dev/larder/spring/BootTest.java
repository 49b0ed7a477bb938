package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.larder.CacheManager;
import dev.larder.CacheSettings;
import dev.larder.servers.FaultyProxy;
import dev.larder.spring.boot.LarderAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.health.actuate.endpoint.StatusAggregator;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class BootTest {
    private static CacheSettings settingsOf(ConfigurableApplicationContext context, String name) {
        context.getBean(LarderCacheManager.class).getCache(name);
        return context.getBean(CacheManager.class).find(name).orElseThrow().settings();
    }

    private static StandardEnvironment withVariables(Map<String, Object> variables) {
        StandardEnvironment environment = new StandardEnvironment();
        String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment.getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, variables));
        return environment;
    }

    static class Customizers {
        @Bean
        LarderCustomizer inCode() {
            return builder ->
                    builder.defaults(cache -> cache.ttl(Duration.ofDays(1)).jitter(0.5));
        }
    }

    @Test
    void propertiesComeFromEverySourceInBootsOrder(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("application.properties"), """
                larder.defaults.ttl=${LARDER_SHORT}
                larder.caches[prices].maxSize=1
                larder.store[0]=${NOT_SET_HERE}
                larder.caches.prices.ttl=1s
                larder.caches.user.byName.ttl=3s
                larder.caches[a/b].enabled=false
                larder.caches.userProfiles.ttl=4s
                """);
        Map<String, Object> variables = Map.of(
                "LARDER_SHORT",
                "7s",
                "LARDER_CACHES_PRICES_MAX_SIZE",
                "2",
                "LARDER_CACHES_PRICES_TTL",
                "2s",
                "LARDER_CACHES_USER_PROFILES_TTL",
                "5s");

        try (ConfigurableApplicationContext context = Shop.application(Customizers.class)
                .environment(withVariables(variables))
                .run("--spring.config.location=" + file.toUri(), "--larder.caches.prices.ttl=9s", "--larder.store=")) {
            assertThat(settingsOf(context, "prices").maxSize()).hasValue(2);
            assertThat(settingsOf(context, "prices").ttl()).contains(Duration.ofSeconds(9));
            assertThat(settingsOf(context, "user.byName").ttl()).contains(Duration.ofSeconds(3));
            assertThat(settingsOf(context, "userProfiles").ttl()).contains(Duration.ofSeconds(5));
            assertThat(settingsOf(context, "a/b").enabled()).isFalse();
            assertThat(settingsOf(context, "other").ttl()).contains(Duration.ofSeconds(7));
            assertThat(settingsOf(context, "other").jitter()).isEqualTo(0.5);
        }
    }

    @Test
    void aMisspeltPropertyStopsTheStart() {
        assertThatThrownBy(() -> Shop.application().run("--larder.stor=redis://:hunter2@localhost"))
                .hasMessageContainingAll("commandLineArgs", "Did you mean \"larder.store\"?")
                .satisfies(failure -> assertThat(Stream.iterate(failure, Objects::nonNull, Throwable::getCause))
                        .noneMatch(cause -> cause.toString().contains("hunter2")));
    }

    @Test
    void aPlaceholderWithoutAValueStopsTheStart() {
        assertThatThrownBy(() -> Shop.application().run("--larder.store=redis://:hunter2@${NOT_SET_HERE}"))
                .hasMessageContaining("A placeholder in larder.store has no value")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void anOutageDegradesTheIndicatorAndNotTheApplication() {
        try (FaultyProxy proxy = FaultyProxy.to(Node.redis().port());
                ConfigurableApplicationContext context = Shop.application()
                        .environment(withVariables(Map.of("LARDER_STORE_0", proxy.uri(), "LARDER_NAMESPACE", "outage")))
                        .run()) {
            HealthIndicator indicator = context.getBean("larderHealthIndicator", HealthIndicator.class);
            Shop.Prices prices = context.getBean(Shop.Prices.class);
            await().until(() -> indicator.health().getStatus().equals(Status.UP));
            prices.save(1, 100);

            proxy.cut();
            prices.update(1, 200);
            assertThat(prices.find(1)).isEqualTo(200);
            Health health = indicator.health();
            assertThat(health.getStatus().getCode()).isEqualTo("DEGRADED");
            assertThat(health.getDetails().toString())
                    .contains("available=false")
                    .doesNotContain("pendingInvalidations=0");
            assertThat(StatusAggregator.getDefault().getAggregateStatus(health.getStatus(), Status.UP))
                    .isEqualTo(Status.UP);

            proxy.heal();
            await().atMost(Duration.ofSeconds(60))
                    .until(() -> indicator.health().getStatus().equals(Status.UP));
            assertThat(prices.find(1)).isEqualTo(200);
        }
    }

    @Test
    void publishesMeters() {
        try (ConfigurableApplicationContext context = Shop.application().run()) {
            Shop.Prices prices = context.getBean(Shop.Prices.class);
            prices.updateOnly(1, 100);
            List.of(1, 1, 1).forEach(prices::find);

            MeterRegistry registry = context.getBean(MeterRegistry.class);
            assertThat(Stream.of("hit", "miss")
                            .map(result -> registry.get("cache.gets")
                                    .tags(
                                            "cache",
                                            "prices",
                                            "name",
                                            "prices",
                                            "cache.manager",
                                            "cacheManager",
                                            "result",
                                            result)
                                    .functionCounter()
                                    .count()))
                    .containsExactly(2.0, 1.0);
        }
    }

    @Test
    void makesWayForACacheTypeOfBootsOwn() {
        try (ConfigurableApplicationContext context =
                Shop.application().run("--spring.cache.type=none", "--management.health.larder.enabled=false")) {
            assertThat(context.getBean(org.springframework.cache.CacheManager.class))
                    .isInstanceOf(NoOpCacheManager.class);
            assertThat(context.containsBean("larderHealthIndicator")).isFalse();
        }
    }

    @Test
    void everyPropertyInTheMetadataIsASetting() throws IOException {
        JsonNode metadata = new JsonMapper()
                .readTree(Files.readString(Path.of("src/main/resources/META-INF/spring-configuration-metadata.json")));
        Map<String, String> settings = new HashMap<>();
        for (JsonNode property : metadata.get("properties")) {
            String name = property.get("name").asString();
            if (name.startsWith("larder.") && !name.equals("larder.caches")) {
                settings.put(
                        name,
                        property.path("defaultValue")
                                .asString(name.endsWith("store") ? "" : name.endsWith("packages") ? "com.shop" : "1s"));
            }
        }

        assertThat(settings).hasSize(33);
        String[] arguments = settings.entrySet().stream()
                .map(each -> "--" + each.getKey() + "=" + each.getValue())
                .toArray(String[]::new);
        assertThatNoException()
                .isThrownBy(() -> new SpringApplicationBuilder(LarderAutoConfiguration.class)
                        .run(arguments)
                        .close());
    }
}
