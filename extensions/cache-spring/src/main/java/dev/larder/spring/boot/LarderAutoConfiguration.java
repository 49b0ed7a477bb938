package dev.larder.spring.boot;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.micrometer.LarderMetrics;
import dev.larder.spring.LarderAnnotations;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import io.micrometer.core.instrument.Tags;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;

/** Sets Larder up from the {@code larder.*} properties. Each bean makes way for one of the application's own. */
@AutoConfiguration(beforeName = "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration")
public final class LarderAutoConfiguration {
    /** For Spring Boot. */
    public LarderAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean
    CacheManager larder(ConfigurableEnvironment environment, ObjectProvider<LarderCustomizer> customizers) {
        Larder.Builder builder = Larder.builder();
        customizers.orderedStream().forEach(customizer -> customizer.customize(builder));
        BootSettings.addTo(builder, environment);
        return builder.build();
    }

    /** An application that names one of Boot's own cache types, or "none", gets that. */
    @Bean
    @ConditionalOnMissingBean(org.springframework.cache.CacheManager.class)
    @ConditionalOnProperty(name = "spring.cache.type", havingValue = "false", matchIfMissing = true)
    LarderCacheManager cacheManager(CacheManager larder) {
        return new LarderCacheManager(larder);
    }

    @Bean
    @ConditionalOnMissingBean
    static LarderAnnotations larderAnnotations() {
        return new LarderAnnotations();
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(LarderMetrics.class)
    static final class MetricsConfiguration {
        /** Boot binds it to each registry. The tag is the one that Boot gives the meters of its own caches. */
        @Bean
        @ConditionalOnMissingBean
        LarderMetrics larderMetrics(CacheManager larder) {
            return new LarderMetrics(larder, Tags.of("cache.manager", "cacheManager"));
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass({HealthIndicator.class, ConditionalOnEnabledHealthIndicator.class})
    static final class HealthConfiguration {
        @Bean
        @ConditionalOnMissingBean(name = "larderHealthIndicator")
        @ConditionalOnEnabledHealthIndicator("larder")
        HealthIndicator larderHealthIndicator(CacheManager larder) {
            return new StoreHealth(larder);
        }
    }
}
