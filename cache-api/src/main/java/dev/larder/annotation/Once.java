package dev.larder.annotation;

import dev.larder.LoadCycleException;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a method until it has succeeded once on an instance, and then gives every call that result, whatever its
 * arguments. Concurrent calls share one run. A failure is not remembered.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Once {

    /** A method of the class that takes the result or nothing, and runs once when the result exists. */
    String onCreate() default "";

    /** Makes a cyclic call return null, or an empty {@code Optional}, instead of a {@link LoadCycleException}. */
    boolean emptyOnCycle() default false;
}
