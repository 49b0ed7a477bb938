package dev.larder.spring.boot;

import dev.larder.CacheManager;
import dev.larder.spring.LarderCacheManager;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The actuator's endpoint, which Boot exposes only where the application says so. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.boot.actuate.endpoint.annotation.Endpoint")
final class EndpointConfiguration {
    /** The manager that serves the annotations knows the types of their keys. */
    @Bean
    LarderEndpoint larderEndpoint(CacheManager larder, ObjectProvider<LarderCacheManager> serving) {
        return new LarderEndpoint(serving.getIfUnique(() -> new LarderCacheManager(larder)));
    }
}
