package com.example.checks;

import org.springframework.boot.cache.autoconfigure.RedisCacheManagerBuilderCustomizer;
import org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails;
import org.springframework.boot.health.actuate.endpoint.HealthEndpoint;
import org.springframework.context.ApplicationContext;

/** What the tests need of Boot 4, under names that they can use with either generation. */
final class Boot {
    interface ConnectionDetails extends DataRedisConnectionDetails {}

    interface BuilderCustomizer extends RedisCacheManagerBuilderCustomizer {}

    static String health(ApplicationContext node) {
        return node.getBean(HealthEndpoint.class)
                .healthForPath("larder")
                .getStatus()
                .getCode();
    }
}
