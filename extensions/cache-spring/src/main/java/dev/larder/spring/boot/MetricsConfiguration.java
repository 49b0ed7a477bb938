package dev.larder.spring.boot;

import dev.larder.CacheManager;
import dev.larder.jdbc.DatabaseInvalidations;
import dev.larder.micrometer.DatabaseInvalidationMetrics;
import dev.larder.micrometer.LarderMetrics;
import dev.larder.spring.LarderCacheManager;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.stream.Stream;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The meters, tagged as Boot tags those of other caches: Prometheus drops a meter whose tags differ from its peers'. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = {"io.micrometer.core.instrument.MeterRegistry", "dev.larder.micrometer.LarderMetrics"})
final class MetricsConfiguration {
    /** Boot binds it to each registry. */
    @Bean
    @ConditionalOnMissingBean
    LarderMetrics larderMetrics(CacheManager larder, ListableBeanFactory beans) {
        String manager = Stream.of(beans.getBeanNamesForType(LarderCacheManager.class, true, false))
                .findFirst()
                .orElse("cacheManager")
                .replaceFirst("(?i)(?<=.)cacheManager$", "");
        return new LarderMetrics(larder, Tags.of("cache.manager", manager), cache -> Tags.of("name", cache));
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = {
                "io.micrometer.core.instrument.MeterRegistry",
                "dev.larder.micrometer.LarderMetrics",
                DatabaseConfiguration.FOLLOWER
            })
    static final class Database {
        /** The follower needs the data source, whose meters need the registry, so it is asked for when all beans exist. */
        @Bean
        SmartInitializingSingleton larderDatabaseMetrics(ListableBeanFactory beans) {
            return () -> beans.getBeansOfType(DatabaseInvalidations.class)
                    .forEach((name, follower) -> beans.getBeanProvider(MeterRegistry.class)
                            .ifUnique(new DatabaseInvalidationMetrics(follower, Tags.of("name", name))::bindTo));
        }
    }
}
