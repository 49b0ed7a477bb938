package dev.larder.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a method on the manager's executor, with the last call's arguments, once no call has come to the instance for a
 * while. Every call since the previous run gets the outcome. A void method returns at once, and its failure is logged.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Debounce {

    /** How long there must be no call. */
    String value();
}
