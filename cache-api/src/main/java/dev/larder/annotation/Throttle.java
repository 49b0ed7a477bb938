package dev.larder.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a method at once, unless it is running on the instance or has only just ended. Then the call's arguments are
 * dropped, and it gets the outcome of that run, an exception included.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Throttle {

    /** The least time from the end of one run to the start of the next. */
    String value();
}
