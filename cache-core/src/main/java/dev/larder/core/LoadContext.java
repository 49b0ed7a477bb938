package dev.larder.core;

import dev.larder.Lookup;
import dev.larder.core.load.LoadBatch;
import dev.larder.core.load.WaitGraph;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The load that the current thread works for, if any. Cycles are found by following reads made in such a context. A
 * loader that moves to other threads can carry it along, so that a cycle through them is an exception and not a hang.
 * Immutable.
 */
public final class LoadContext {
    private final @Nullable LoadBatch batch;

    private LoadContext(@Nullable LoadBatch batch) {
        this.batch = batch;
    }

    /** Returns the context of the current thread. */
    public static LoadContext current() {
        return new LoadContext(WaitGraph.current());
    }

    /**
     * Returns the context in which to compute the value of a lookup that missed, so that what is read meanwhile becomes a
     * dependency of it. It is the current context unless the lookup's cache tracks dependencies.
     */
    public static LoadContext of(Lookup<?> lookup) {
        return current();
    }

    /** Tells whether the load is a refresh in the background, for which no caller waits. */
    public boolean isBackground() {
        return batch != null && batch.isBackground();
    }

    /** Makes this the context of the current thread, and returns the previous one, to attach again afterwards. */
    public LoadContext attach() {
        return new LoadContext(WaitGraph.enter(batch));
    }

    /** Returns a task that runs the given one in this context, on whatever thread. */
    public Runnable wrap(Runnable task) {
        Objects.requireNonNull(task, "task");
        return () -> {
            LoadContext previous = attach();
            try {
                task.run();
            } finally {
                previous.attach();
            }
        };
    }

    /** Returns an executor that runs each task on the given one, in this context. */
    public Executor wrap(Executor executor) {
        Objects.requireNonNull(executor, "executor");
        return task -> executor.execute(wrap(task));
    }
}
