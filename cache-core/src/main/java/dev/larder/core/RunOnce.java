package dev.larder.core;

import dev.larder.AsyncLoader;
import dev.larder.LoadCycleException;
import dev.larder.Loader;
import dev.larder.core.functions.Body;
import dev.larder.core.functions.FirstRun;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A function that runs until it has succeeded once, and then gives every call that result, whatever the argument.
 * Concurrent calls share one run, and its failure reaches them as it was thrown and is not remembered. A blocking
 * function runs on the thread of the blocking call that started it. Arguments and results may be null. Needs no closing.
 * Thread-safe.
 *
 * <p>A call is <i>cyclic</i> if the run that it would wait for is waiting for it. It throws {@link LoadCycleException},
 * unless it is a {@link #tryApply} or the function was built with {@link Builder#emptyOnCycle()}.
 *
 * @param <A> the type of the argument
 * @param <V> the type of the result
 */
@SuppressWarnings("NullAway") // null stands for V only where the caller has asked for that
public final class RunOnce<A extends @Nullable Object, V extends @Nullable Object> implements Function<A, V> {
    private final FirstRun<A, V> state;
    private final boolean emptyOnCycle;

    private RunOnce(FirstRun<A, V> state, boolean emptyOnCycle) {
        this.state = state;
        this.emptyOnCycle = emptyOnCycle;
    }

    /** Wraps a blocking function. */
    public static <A extends @Nullable Object, V extends @Nullable Object> RunOnce<A, V> of(
            Loader<? super A, ? extends V> function) {
        return RunOnce.<V>builder().build(function);
    }

    /** Wraps a function that returns a future. */
    public static <A extends @Nullable Object, V extends @Nullable Object> RunOnce<A, V> ofAsync(
            AsyncLoader<? super A, ? extends V> function) {
        return RunOnce.<V>builder().buildAsync(function);
    }

    /** Starts a function with options. */
    public static <V extends @Nullable Object> Builder<V> builder() {
        return new Builder<>();
    }

    /** Returns the result, running the function with this argument if there is none yet. */
    @Override
    public V apply(A argument) {
        return state.get(argument, emptyOnCycle);
    }

    /** The same as {@link #apply}, without blocking. Cancelling the future leaves the run alone. */
    public CompletableFuture<V> applyAsync(A argument) {
        return state.getAsync(argument, emptyOnCycle);
    }

    /** The same as {@link #apply}, but empty if this call is cyclic, or the result is null. */
    public Optional<V> tryApply(A argument) {
        return Optional.ofNullable(state.get(argument, true));
    }

    /** The same as {@link #tryApply}, without blocking. */
    public CompletableFuture<Optional<V>> tryApplyAsync(A argument) {
        return state.getAsync(argument, true).thenApply(Optional::ofNullable);
    }

    /** Tells whether the function has succeeded. */
    public boolean isResolved() {
        return state.result() != null;
    }

    /** Returns the result, or null if there is none yet. Never runs the function or waits. */
    public @Nullable V peek() {
        FirstRun.Result<V> result = state.result();
        return result == null ? null : result.value();
    }

    /**
     * The options of a {@link RunOnce}. Not thread-safe.
     *
     * @param <V> a supertype of the result
     */
    public static final class Builder<V extends @Nullable Object> {
        private String name = "function";
        private Consumer<? super V> hook = value -> {};
        private boolean emptyOnCycle;

        private Builder() {}

        /** Names the function in the description of a cycle. */
        public Builder<V> name(String name) {
            this.name = Objects.requireNonNull(name, "name");
            return this;
        }

        /**
         * Runs the hook once, when the result exists, so it may call the function. The calls that shared the run wait
         * for it, and get what it throws; the result stays.
         */
        public Builder<V> onCreate(Consumer<? super V> hook) {
            this.hook = Objects.requireNonNull(hook, "hook");
            return this;
        }

        /** Makes every cyclic call return null instead of throwing. */
        public Builder<V> emptyOnCycle() {
            emptyOnCycle = true;
            return this;
        }

        /** Wraps a blocking function. */
        public <A extends @Nullable Object, R extends V> RunOnce<A, R> build(Loader<? super A, ? extends R> function) {
            return new RunOnce<>(new FirstRun<A, R>(name, hook, Body.of(function)), emptyOnCycle);
        }

        /** Wraps a function that returns a future. */
        public <A extends @Nullable Object, R extends V> RunOnce<A, R> buildAsync(
                AsyncLoader<? super A, ? extends R> function) {
            return new RunOnce<>(new FirstRun<A, R>(name, hook, Body.ofAsync(function)), emptyOnCycle);
        }
    }
}
