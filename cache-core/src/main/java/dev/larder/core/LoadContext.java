package dev.larder.core;

import dev.larder.Lookup;
import dev.larder.core.cache.LookupMiss;
import dev.larder.core.load.LoadBatch;
import dev.larder.core.load.LoadScope;
import dev.larder.core.load.WaitGraph;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The load that the current thread works for, if any. Reads made in such a context become the dependencies of a cache that
 * tracks them, and are followed to find cycles. A loader that moves to other threads carries it along, so that those reads
 * count too. Immutable.
 */
public final class LoadContext {
    private final @Nullable LoadScope scope;

    private LoadContext(@Nullable LoadScope scope) {
        this.scope = scope;
    }

    /** Returns the context of the current thread. */
    public static LoadContext current() {
        return new LoadContext(WaitGraph.current());
    }

    /**
     * Returns the context in which to compute the value of a lookup that missed. It is the current one, in which reads also
     * become dependencies of that value if its cache tracks them.
     */
    public static LoadContext of(Lookup<?> lookup) {
        return new LoadContext(
                LoadScope.with(WaitGraph.current(), lookup instanceof LookupMiss miss ? miss.trackers() : List.of()));
    }

    /** Tells whether the load is a refresh or an audit, for which no caller waits. */
    public boolean isBackground() {
        LoadBatch batch = scope == null ? null : scope.batch();
        return batch != null && batch.isBackground();
    }

    /** Tells whether reads made in this context become the dependencies of a value. */
    public boolean isTracking() {
        return !LoadScope.trackersOf(scope).isEmpty();
    }

    /** Makes this the context of the current thread, and returns the previous one, to attach again afterwards. */
    public LoadContext attach() {
        return new LoadContext(WaitGraph.enter(scope));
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
