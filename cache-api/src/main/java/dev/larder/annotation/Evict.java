package dev.larder.annotation;

import dev.larder.Invalidator;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Invalidates entries when a method has succeeded, before its caller gets the result. It selects them in one way: by
 * key, which is the default, or by {@link #leading}, {@link #prefix}, {@link #pattern}, {@link #tag}, {@link #all} or
 * {@link #instance}. An eviction that reads a null result is skipped.
 *
 * <p>Cancelling the future of an evicting method stops neither the method nor the eviction.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@Repeatable(Evict.Repeated.class)
public @interface Evict {

    /** The cache, which may be declared elsewhere or not yet. Only {@link #tag} and {@link #instance} need none. */
    String name() default "";

    /**
     * The paths that make up the key. By default it is the {@link Key} parameters, or else all arguments. The scope of a
     * cache of this class is added; for that of another class, start with a path such as {@code "this.tenant"}.
     */
    String[] key() default {};

    /** A rule method that returns the key. */
    String keyMethod() default "";

    /** The paths of the first parts of the keys to evict. */
    String[] leading() default {};

    /** A template of what the string keys to evict start with. */
    String prefix() default "";

    /** A template of a {@linkplain Invalidator#invalidatePattern glob}. What its paths give is matched as plain text. */
    String pattern() default "";

    /** A template of the tag to evict, from every cache unless one is named. */
    String tag() default "";

    /** Evicts the whole cache. */
    boolean all() default false;

    /**
     * Evicts all that this instance can read, from the named cache or from every cache of its class: its share of a
     * scoped cache, and the whole of any other.
     */
    boolean instance() default false;

    /** Evicts before the method runs instead, and so whether or not it succeeds. */
    boolean before() default false;

    /** Holds repeated evictions; the compiler writes it. */
    @Documented
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.METHOD)
    @interface Repeated {

        /** The evictions, in order. */
        Evict[] value();
    }
}
