import org.jspecify.annotations.NullMarked;

/** Larder behind Spring's caching annotations, and its set-up in Spring Boot. */
@NullMarked
module dev.larder.spring {
    requires transitive dev.larder.core;
    requires transitive spring.beans;
    requires transitive spring.context;
    requires com.github.benmanes.caffeine;
    requires spring.aop;
    requires spring.core;
    requires spring.tx;
    requires static com.fasterxml.jackson.databind;
    requires static context.propagation;
    requires static dev.larder.jackson;
    requires static dev.larder.jdbc;
    requires static dev.larder.micrometer;
    requires static dev.larder.redis;
    requires static kotlin.stdlib;
    requires static kotlinx.coroutines.core;
    requires static lettuce.core;
    requires static micrometer.core;
    requires static micrometer.observation;
    requires static org.reactivestreams;
    requires static reactor.core;
    requires static spring.boot;
    requires static spring.boot.actuator;
    requires static spring.boot.autoconfigure;
    requires static spring.boot.health;
    requires static spring.context.support;
    requires static spring.data.redis;
    requires static spring.jdbc;

    exports dev.larder.spring;

    opens dev.larder.spring to
            spring.core;
    opens dev.larder.spring.boot;
}
