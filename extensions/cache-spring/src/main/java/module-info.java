import org.jspecify.annotations.NullMarked;

/** Larder behind Spring's caching annotations, and its set-up in Spring Boot. */
@NullMarked
module dev.larder.spring {
    requires transitive dev.larder.core;
    requires transitive spring.beans;
    requires transitive spring.context;
    requires spring.aop;
    requires spring.core;
    requires spring.tx;
    requires static dev.larder.micrometer;
    requires static org.reactivestreams;
    requires static reactor.core;
    requires static spring.boot;
    requires static spring.boot.autoconfigure;
    requires static spring.boot.health;

    exports dev.larder.spring;

    opens dev.larder.spring.boot;
}
