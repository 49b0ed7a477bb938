package dev.larder.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Always runs a method, and stores its result by the options of the cache. The key is only evicted if the cache is not
 * declared on this node yet, or if another class declares it with rules that need a call of its own.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Put {

    /** The cache. */
    String name();

    /** The paths that make up the key, as in {@link Evict#key}. If one reads a null result, nothing is stored. */
    String[] key() default {};

    /** A rule method that returns the key. */
    String keyMethod() default "";
}
