package dev.larder.annotation;

import dev.larder.CacheBuilder;
import dev.larder.Interceptor;
import dev.larder.Tiers;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.time.Duration;

/**
 * Caches the results of a method. Members with the name of a {@link CacheBuilder} option mean the same, and one that is
 * left out keeps the manager's default.
 *
 * <p>The generated class offers the cache of a method {@code find} as {@code findCache()}.
 *
 * <p>A cache that is declared in code shares these entries if it has the same name, settings and key type. For one
 * argument that cannot be null (it is primitive, non-null or in null-marked code), that type is the argument's, and a
 * call that passes null anyway is not cached. For one that can be null it is {@code Object}, with
 * {@code CompositeKey.of(null)} for null. For any other key it is {@code CompositeKey}, as it is for an argument typed
 * {@code Object} or by a type variable, and for any key with a scope.
 *
 * <p>A result that mentions any type variable is stored like a value that is declared as {@code Object}, unless a
 * subclass gives the variable a type.
 *
 * <p>The callers of a bulk method get no null values in a map. A list may hold nulls, and one of the wrong length is an
 * {@code IllegalStateException}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Cached {

    /**
     * The cache, by default one of the method's own, named after its class and signature. Methods that name the same
     * cache share its entries. Within a class, those that give no options take the options of the one that does.
     */
    String name() default "";

    /** The paths that make up the key. By default it is the {@link Key} parameters, or else all arguments. */
    String[] key() default {};

    /** A rule method that returns the key. */
    String keyMethod() default "";

    /**
     * Keeps entries apart by instance, with {@code "this"}, or by a property of the instance, such as {@code "tenant"}.
     * By default all instances share them.
     */
    String scope() default "";

    /**
     * Caches each element of the method's one collection parameter, and calls the method with those that are missing.
     * It must return a map by element, or a list in the order of the elements.
     */
    boolean bulk() default false;

    /** Whether anything is cached. */
    boolean enabled() default true;

    /** A rule method that says, before the call, whether to use the cache at all. */
    String enabledIf() default "";

    /** The most entries in memory; {@link Long#MAX_VALUE} for no bound. */
    long maxSize() default 10_000;

    /** The most weight in memory, by the {@link #weigher}. */
    long maxWeight() default Long.MAX_VALUE;

    /** A static method that takes a result and returns its weight as an {@code int}. */
    String weigher() default "";

    /** The eviction policy. */
    String eviction() default "adaptive";

    /** Compares the key, which must be one object, by identity, and holds it weakly and on this node alone. */
    boolean weakKeys() default false;

    /** How long an entry lives. */
    String ttl() default "";

    /** A rule method that returns the {@link Duration} that an entry lives. */
    String ttlMethod() default "";

    /** How the {@link #ttl} applies: "fixed" or "sliding". */
    String expiry() default "fixed";

    /** The greatest share by which a lifetime is shortened at random. */
    double jitter() default 0;

    /** Whether expired entries are freed without being read. */
    boolean backgroundExpiry() default true;

    /** The age at which a read reloads an entry in the background. */
    String refreshAfter() default "";

    /** How long past its expiry an entry is served when the method fails. */
    String staleIfError() default "";

    /** How long the method may take before an expired entry is served. */
    String softTimeout() default "";

    /** How long the method may take before it is cancelled. */
    String timeout() default "";

    /** A rule method that says whether a result is stored. */
    String storeIf() default "";

    /** How long a failure is remembered. */
    String cacheFailures() default "";

    /** The failures that {@link #cacheFailures} applies to. */
    Class<? extends Exception>[] cacheFailuresOn() default Exception.class;

    /** Templates of each entry's tags. Those that read the result are left out when it is null. */
    String[] tags() default {};

    /** A rule method that returns an entry's tags as a collection of strings. */
    String tagsMethod() default "";

    /** Makes whatever the method reads from the manager's caches a dependency of its result. */
    boolean trackDependencies() default false;

    /** The share of hits, from 0 to 1, for which the method runs again in the background to check the entry. */
    double audit() default 0;

    /** Gives each caller its own copy, made by the codec. */
    boolean copyOnRead() default false;

    /** Interceptors, outermost first, each with a constructor that takes nothing. */
    Class<? extends Interceptor>[] interceptor() default {};

    /** Where entries are kept. For those scoped to the instance, the default is {@link Tiers#MEMORY_ONLY}. */
    Tiers tiers() default Tiers.MEMORY_AND_STORE;

    /** The URIs of the stores to use instead of the manager's, nearest first. */
    String[] store() default {};

    /** The name of the codec. */
    String codec() default "";

    /** The version of stored values; those of any other are misses. */
    int schemaVersion() default 0;

    /** The most bytes in a stored value. */
    int maxValueBytes() default 8 << 20;

    /** The size in bytes above which a stored value is compressed; zero for no compression. */
    int compressAbove() default 0;

    /** The name of the key strategy. */
    String keyStrategy() default "readable";
}
