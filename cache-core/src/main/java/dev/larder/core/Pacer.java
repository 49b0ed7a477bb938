package dev.larder.core;

import dev.larder.AsyncLoader;
import dev.larder.CacheManager;
import dev.larder.Loader;
import dev.larder.RetryPolicy;
import dev.larder.core.functions.Body;
import dev.larder.core.functions.Debounced;
import dev.larder.core.functions.Host;
import dev.larder.core.functions.Retried;
import dev.larder.core.functions.Throttled;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Debounces, throttles and retries functions. For several arguments, pass a record. Immutable.
 *
 * <pre>{@code
 * PacedFunction<String, List<Hit>> search = Pacer.create().debounce(Duration.ofMillis(300), index::search);
 * }</pre>
 *
 * <p>A throttled run that ends in an {@code Error} or an interrupt starts no interval.
 */
public final class Pacer {
    private final @Nullable CacheManager manager;

    private Pacer(@Nullable CacheManager manager) {
        this.manager = manager;
    }

    /** Returns a pacer on the system's clock, whose functions need no closing. */
    public static Pacer create() {
        return new Pacer(null);
    }

    /**
     * Returns a pacer on the manager's clock, scheduler and executor. Closing the manager fails waiting and later calls
     * with {@link IllegalStateException}. Nothing else about the manager matters, not even that it is switched off.
     */
    public static Pacer of(CacheManager manager) {
        return new Pacer(Objects.requireNonNull(manager, "manager"));
    }

    /**
     * Runs the function when no call has come for the delay, with the last call's argument, on the executor. Every call
     * since the previous run gets the outcome of this one. A caller that leaves does not take its call back, and a slow
     * run does not hold up the next.
     */
    public <A extends @Nullable Object, V extends @Nullable Object> PacedFunction<A, V> debounce(
            Duration delay, Loader<? super A, ? extends V> function) {
        return new Debounced<A, V>(new Host(manager), delay, Body.<A, V>of(function));
    }

    /** The same as {@link #debounce}, for a function that returns a future. */
    public <A extends @Nullable Object, V extends @Nullable Object> PacedFunction<A, V> debounceAsync(
            Duration delay, AsyncLoader<? super A, ? extends V> function) {
        return new Debounced<A, V>(new Host(manager), delay, Body.<A, V>ofAsync(function));
    }

    /**
     * Runs the function at once, unless it is running or ended less than the interval ago. Then the call's argument is
     * dropped, and it gets the outcome of that run, an exception included. A blocking call runs it on its own thread.
     */
    public <A extends @Nullable Object, V extends @Nullable Object> PacedFunction<A, V> throttle(
            Duration interval, Loader<? super A, ? extends V> function) {
        return new Throttled<A, V>(new Host(manager), interval, Body.<A, V>of(function));
    }

    /** The same as {@link #throttle}, for a function that returns a future. */
    public <A extends @Nullable Object, V extends @Nullable Object> PacedFunction<A, V> throttleAsync(
            Duration interval, AsyncLoader<? super A, ? extends V> function) {
        return new Throttled<A, V>(new Host(manager), interval, Body.<A, V>ofAsync(function));
    }

    /**
     * Repeats each call that fails as the policy says, and then fails with the last failure. Calls share nothing. A
     * blocking call makes every attempt on its own thread; an interrupt, or cancelling the future, ends the attempts.
     */
    public <A extends @Nullable Object, V extends @Nullable Object> PacedFunction<A, V> retry(
            RetryPolicy policy, Loader<? super A, ? extends V> function) {
        return new Retried<A, V>(new Host(manager), policy, Body.<A, V>of(function));
    }

    /** The same as {@link #retry}, for a function that returns a future. */
    public <A extends @Nullable Object, V extends @Nullable Object> PacedFunction<A, V> retryAsync(
            RetryPolicy policy, AsyncLoader<? super A, ? extends V> function) {
        return new Retried<A, V>(new Host(manager), policy, Body.<A, V>ofAsync(function));
    }
}
