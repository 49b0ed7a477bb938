package dev.larder.spring.boot;

import dev.larder.CacheManager;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** The health indicator, whose interface Boot 3 and Boot 4 keep in different packages. */
@Configuration(proxyBeanMethods = false)
final class HealthConfiguration {
    private static final String BEAN = "larderHealthIndicator";

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(org.springframework.boot.actuate.health.HealthIndicator.class)
    @Conditional(Enabled.class)
    static final class Boot3 {
        @Bean(BEAN)
        @ConditionalOnMissingBean(name = BEAN)
        org.springframework.boot.actuate.health.HealthIndicator larderHealthIndicator(
                CacheManager larder, ObjectProvider<LarderHealth.Database> database) {
            return () -> {
                LarderHealth health = LarderHealth.of(larder, database);
                return org.springframework.boot.actuate.health.Health.status(
                                new org.springframework.boot.actuate.health.Status(health.code(), health.description()))
                        .withDetails(health.details())
                        .build();
            };
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(org.springframework.boot.health.contributor.HealthIndicator.class)
    @Conditional(Enabled.class)
    static final class Boot4 {
        @Bean(BEAN)
        @ConditionalOnMissingBean(name = BEAN)
        org.springframework.boot.health.contributor.HealthIndicator larderHealthIndicator(
                CacheManager larder, ObjectProvider<LarderHealth.Database> database) {
            return () -> {
                LarderHealth health = LarderHealth.of(larder, database);
                return org.springframework.boot.health.contributor.Health.status(
                                new org.springframework.boot.health.contributor.Status(
                                        health.code(), health.description()))
                        .withDetails(health.details())
                        .build();
            };
        }
    }

    /** Boot's rule for switching an indicator off, whose annotation has moved as well. */
    static final class Enabled implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            Environment properties = context.getEnvironment();
            boolean byDefault = properties.getProperty("management.health.defaults.enabled", Boolean.class, true);
            return properties.getProperty("management.health.larder.enabled", Boolean.class, byDefault);
        }
    }
}
