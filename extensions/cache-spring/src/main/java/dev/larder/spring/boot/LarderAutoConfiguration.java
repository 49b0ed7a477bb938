package dev.larder.spring.boot;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.spring.LarderAnnotations;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.LarderCustomizer;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.util.ClassUtils;

/**
 * Sets Larder up from the application's cache settings, its customizers and the {@code larder.*} properties, each of
 * which overrides those before. Each bean makes way for one of the application's own.
 */
@AutoConfiguration(
        beforeName = {
            "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration",
            "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration"
        })
@Import({
    DatabaseConfiguration.class,
    EndpointConfiguration.class,
    HealthConfiguration.class,
    MetricsConfiguration.class,
    TracingConfiguration.class,
    CacheTypeLarder.class
})
public final class LarderAutoConfiguration {
    /** For Spring Boot. */
    public LarderAutoConfiguration() {}

    @Bean(Takeover.BEAN)
    Takeover larderTakeover(ConfigurableListableBeanFactory beans, ConfigurableEnvironment environment) {
        return new Takeover(beans, environment);
    }

    @Bean
    @ConditionalOnMissingBean
    CacheManager larder(
            ConfigurableListableBeanFactory beans,
            ConfigurableEnvironment environment,
            Takeover takeover,
            ObjectProvider<LarderCustomizer> customizers) {
        // The manager keeps the context loader, and only that of the beans sees what DevTools has loaded anew.
        ClassLoader previous = ClassUtils.overrideThreadContextClassLoader(beans.getBeanClassLoader());
        try {
            Larder.Builder builder = Larder.builder();
            ApplicationTypes.addTo(builder, beans);
            takeover.addTo(builder);
            customizers.orderedStream().forEach(customizer -> customizer.customize(builder));
            BootSettings.addTo(builder, environment);
            return builder.build();
        } finally {
            ClassUtils.overrideThreadContextClassLoader(previous);
        }
    }

    @Bean
    @ConditionalOnMissingBean(org.springframework.cache.CacheManager.class)
    @Conditional(CacheTypeLarder.OrNoType.class)
    LarderCacheManager cacheManager(CacheManager larder) {
        return new LarderCacheManager(larder);
    }

    @Bean
    @ConditionalOnMissingBean
    static LarderAnnotations larderAnnotations() {
        return new LarderAnnotations();
    }
}
