package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheManager;
import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;
import dev.larder.core.Larder;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.stereotype.Service;

class SpringDocsTest {
    // snippet: spring-plain
    @Configuration
    @EnableCaching
    @Import(LarderAnnotations.class) // only for Larder's own annotations
    static class CacheConfiguration {
        @Bean
        CacheManager larder() {
            return Larder.builder().namespace("shop").build();
        }

        @Bean
        LarderCacheManager cacheManager(CacheManager larder) {
            return new LarderCacheManager(larder);
        }
    }
    // end snippet

    @Service
    static class Greetings {
        @Cached(name = "greetings", ttl = "10 mins")
        public String greet(String name) {
            return "Hello, " + name;
        }

        @Evict(name = "greetings", key = "name")
        public void forget(String name) {}
    }

    static class Customizers {
        // snippet: spring-customizer
        @Bean
        LarderCustomizer neverCacheNull() {
            return builder -> builder.defaults(cache -> cache.storeIf((key, value) -> value != null));
        }
        // end snippet
    }

    @Test
    void plainSpring() {
        try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext(
                CacheConfiguration.class, Greetings.class, Source.class, Catalog.class)) {
            Greetings greetings = context.getBean(Greetings.class);
            String first = greetings.greet("Ada");
            assertThat(greetings.greet("Ada")).isSameAs(first);
            greetings.forget("Ada");
            assertThat(greetings.greet("Ada")).isNotSameAs(first);
            assertThat(context.getBean(Catalog.class).plain(1))
                    .isSameAs(context.getBean(Catalog.class).plain(1));
        }
    }

    @Test
    void customizer() {
        try (ConfigurableApplicationContext context =
                Shop.application(Customizers.class).run()) {
            org.springframework.cache.Cache cache =
                    context.getBean(LarderCacheManager.class).getCache("any");
            cache.put("key", null);

            assertThat(cache.get("key")).isNull();
        }
    }
}
