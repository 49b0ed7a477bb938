package dev.larder.spring;

import dev.larder.core.Larder;

/** A bean that adds to the manager that Spring Boot builds. The {@code larder.*} properties override what it sets. */
@FunctionalInterface
public interface LarderCustomizer {
    /** Called once, while the application starts. */
    void customize(Larder.Builder builder);
}
