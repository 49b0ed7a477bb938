package dev.larder.annotation;

import dev.larder.RetryPolicy;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Repeats a method that fails, as a {@link RetryPolicy} does, and then fails with the last failure. It applies inside
 * the other annotations: callers that share a run share its attempts, and an eviction follows the one that succeeds.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Retry {

    /** How many times to try in all. */
    int attempts() default 3;

    /** The first pause. */
    String backoff() default "100ms";

    /** By what each pause grows. */
    double factor() default 2;

    /** The longest pause. Left out, it is the first pause if that is longer. */
    String maxBackoff() default "30s";

    /** The failures that are worth another attempt. */
    Class<? extends Throwable>[] retryOn() default Exception.class;
}
