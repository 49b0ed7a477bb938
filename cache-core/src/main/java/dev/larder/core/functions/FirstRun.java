package dev.larder.core.functions;

import dev.larder.LoadCycleException;
import dev.larder.core.support.Futures;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The state of a function that runs until it has succeeded once. Thread-safe. */
public final class FirstRun<A extends @Nullable Object, V extends @Nullable Object> {
    private final String name;
    private final Consumer<? super V> hook;
    private final Body<A, V> body;
    private volatile @Nullable Result<V> result;

    /** What the function returned. */
    public record Result<V extends @Nullable Object>(V value) {}

    /** Creates the state of a function that has not run. */
    public FirstRun(String name, Consumer<? super V> hook, Body<A, V> body) {
        this.name = name;
        this.hook = hook;
        this.body = body;
    }

    /** Returns the result, if there is one yet. */
    public @Nullable Result<V> result() {
        return result;
    }

    /** Returns the value, or null for a cyclic call that tolerates it. */
    public @Nullable V get(A argument, boolean toleratesCycle) {
        Result<V> known = result;
        if (known != null) {
            return known.value();
        }
        Object outcome;
        try {
            outcome = body.blocks() ? Shared.FLIGHTS.get(run(argument)) : Outcomes.await(start(argument));
        } catch (LoadCycleException cycle) {
            if (toleratesCycle) {
                return null;
            }
            throw cycle;
        }
        return valueOf(outcome);
    }

    /** The same as {@link #get}, without blocking. A run is never cancelled, since that would make a second one. */
    public CompletableFuture<@Nullable V> getAsync(A argument, boolean toleratesCycle) {
        Result<V> known = result;
        if (known != null) {
            return CompletableFuture.<@Nullable V>completedFuture(known.value());
        }
        return Outcomes.<@Nullable V>detached(start(argument).<@Nullable V>handle((outcome, failure) -> {
            if (failure != null && !(toleratesCycle && failure instanceof LoadCycleException)) {
                throw Futures.<RuntimeException>rethrow(failure);
            }
            return failure == null ? valueOf(outcome) : null;
        }));
    }

    private CompletableFuture<@Nullable Object> start(A argument) {
        return body.blocks()
                ? Shared.FLIGHTS.getAsync(run(argument))
                : Shared.FLIGHTS.getAsync(run(argument), Run::startStage);
    }

    /**
     * A run's outcome is a {@link Result}, or a cycle that the function threw. That passes the engine as a value, so
     * that a cycle thrown by the engine is always one which the call itself has closed.
     */
    private Run run(A argument) {
        return new Run(this, name, () -> {
            Object outcome = result; // another run may have ended since the caller looked
            try {
                if (outcome == null && body.blocks()) {
                    return resolve(body.function().load(argument));
                } else if (outcome == null) {
                    return Outcomes.stage(body.function().load(argument))
                            .handle((value, failure) -> failure == null ? resolve(value) : cycleOrThrow(failure));
                }
            } catch (LoadCycleException cycle) {
                outcome = cycle;
            }
            return body.blocks() ? outcome : CompletableFuture.completedFuture(outcome);
        });
    }

    private static Object cycleOrThrow(Throwable failure) {
        if (Futures.unwrap(failure) instanceof LoadCycleException cycle) {
            return cycle;
        }
        throw Futures.<RuntimeException>rethrow(failure);
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // null only if V allows it
    private Result<V> resolve(@Nullable Object value) {
        Result<V> resolved = new Result<>((V) value);
        result = resolved; // before the hook, which may call the function
        hook.accept(resolved.value());
        return resolved;
    }

    @SuppressWarnings("unchecked")
    private V valueOf(@Nullable Object outcome) {
        if (outcome instanceof LoadCycleException cycle) {
            throw cycle;
        }
        return ((Result<V>) Objects.requireNonNull(outcome)).value();
    }
}
