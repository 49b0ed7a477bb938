package com.example.checks;

import org.springframework.boot.actuate.health.HealthEndpoint;
import org.springframework.boot.autoconfigure.cache.RedisCacheManagerBuilderCustomizer;
import org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails;
import org.springframework.context.ApplicationContext;

/** What the tests need of Boot 3, under names that they can use with either generation. */
final class Boot {
    interface ConnectionDetails extends RedisConnectionDetails {}

    interface BuilderCustomizer extends RedisCacheManagerBuilderCustomizer {}

    static String health(ApplicationContext node) {
        return node.getBean(HealthEndpoint.class)
                .healthForPath("larder")
                .getStatus()
                .getCode();
    }
}
