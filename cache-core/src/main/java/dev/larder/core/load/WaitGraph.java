package dev.larder.core.load;

import dev.larder.LoadCycleException;
import dev.larder.core.flight.Flight;
import dev.larder.core.support.Log;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Knows which batch's loader each thread is running and which flights that loader waits for, to find cycles. */
public final class WaitGraph {
    // Holds a batch only while its loader runs, so no thread keeps a class of ours alive.
    private static final ThreadLocal<@Nullable LoadScope> CURRENT = new ThreadLocal<>();

    /** A flight, and the way by which the search came to it. */
    private record Trail(Flight flight, @Nullable Trail from) {}

    private WaitGraph() {}

    /** Returns what the current thread works for. */
    public static @Nullable LoadScope current() {
        return CURRENT.get();
    }

    /** Sets the current thread's scope, and returns the one to set again afterwards. */
    public static @Nullable LoadScope enter(@Nullable LoadScope scope) {
        LoadScope previous = CURRENT.get();
        CURRENT.set(scope);
        return previous;
    }

    /**
     * Returns a future with the same outcome. If the current scope tracks reads, it completes in that scope, so that the
     * reads which a loader chains to it are tracked too.
     */
    public static <T extends @Nullable Object> CompletableFuture<T> completingInScope(CompletableFuture<T> future) {
        LoadScope scope = future.isDone() ? null : current();
        if (LoadScope.trackersOf(scope).isEmpty()) {
            return future;
        }
        CompletableFuture<T> scoped = new CompletableFuture<>();
        scoped.whenComplete((value, failure) -> future.cancel(false));
        future.whenComplete((value, failure) -> {
            LoadScope outer = enter(scope);
            try {
                if (failure == null) {
                    scoped.complete(value);
                } else {
                    scoped.completeExceptionally(failure);
                }
            } finally {
                enter(outer);
            }
        });
        return scoped;
    }

    /**
     * Returns the cycle that the parent closes by waiting for the read, if any. The parent has noted its wait before this
     * search, so of two threads that close a cycle together at least one sees it.
     */
    static @Nullable LoadCycleException cycleThrough(Read read, LoadBatch parent) {
        Set<LoadBatch> seen = new HashSet<>();
        Queue<Trail> trails = new ArrayDeque<>();
        follow(read, null, trails);
        for (Trail trail = trails.poll(); trail != null; trail = trails.poll()) {
            LoadBatch batch = LoadBatch.of(trail.flight());
            if (batch.equals(parent)) {
                return describe(trail);
            } else if (seen.add(batch)) {
                for (Read next : batch.awaited()) {
                    follow(next, trail, trails);
                }
            }
        }
        return null;
    }

    private static void follow(Read read, @Nullable Trail from, Queue<Trail> trails) {
        Flight flight = read.flight();
        if (flight != null
                && !read.isDone()
                && !read.request.services().running().hasLanded(flight)) {
            trails.add(new Trail(flight, from));
        }
    }

    private static LoadCycleException describe(Trail end) {
        Deque<String> loads = new ArrayDeque<>();
        for (Trail trail = end; trail != null; trail = trail.from()) {
            Flight flight = trail.flight();
            loads.addFirst(Log.show(LoadBatch.of(flight).request.services().name()) + "[" + Log.show(flight.key.given())
                    + "]");
        }
        loads.addFirst(loads.getLast());
        return new LoadCycleException("A load needs its own result: " + String.join(" -> ", loads)
                + ". Make one of these loaders compute its part without the cache.");
    }
}
