package com.example.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.CacheManager;
import dev.larder.StoreStatus;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Starts the application in this JVM, with the cache manager that Boot would configure. */
final class Nodes {
    static final ConditionFactory EVENTUALLY = await().atMost(Duration.ofMinutes(1));

    private Nodes() {}

    static ConfigurableApplicationContext start(int port, List<Object> beans, String... properties) {
        SpringApplication application = new SpringApplication(Application.class);
        application.setAdditionalProfiles("boots-manager");
        application.addInitializers(
                context -> beans.forEach(bean -> context.getBeanFactory().registerSingleton(bean.toString(), bean)));
        ConfigurableApplicationContext node = application.run(Stream.concat(
                        Stream.of("spring.data.redis.host=127.0.0.1", "spring.data.redis.port=" + port),
                        Stream.of(properties))
                .map(property -> "--" + property)
                .toArray(String[]::new));
        EVENTUALLY.until(
                () -> node.getBean(CacheManager.class).stores().stream().allMatch(StoreStatus::available));
        return node;
    }

    /** Shows that two nodes with these properties share entries and evictions, and returns the name of their store. */
    static String share(int port, List<Object> beans, String... properties) {
        try (ConfigurableApplicationContext first = start(port, beans, properties);
                ConfigurableApplicationContext second = start(port, beans, properties)) {
            Notes here = first.getBean(Notes.class);
            Notes there = second.getBean(Notes.class);
            assertThat(there.find(1)).isEqualTo(here.find(1));
            assertThat(first.getBean(Origin.class).loads()).isZero();

            here.forget(1);
            EVENTUALLY.until(
                    () -> there.find(1) != null && second.getBean(Origin.class).loads() == 2);
            return first.getBean(CacheManager.class).stores().get(0).name();
        }
    }
}
