package dev.larder.annotation;

import dev.larder.Cache;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets concurrent equal calls on this node share one run, and keeps nothing afterwards.
 *
 * <p>For a method {@code sync}, the generated class has {@code syncCache()}. Its {@link Cache#loadingKeys()} are the
 * calls that are running, and its listeners hear when one starts and ends.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Loading {

    /** As {@link Cached#name}. */
    String name() default "";

    /** As {@link Cached#key}. */
    String[] key() default {};

    /** As {@link Cached#keyMethod}. */
    String keyMethod() default "";

    /** As {@link Cached#scope}. */
    String scope() default "";
}
