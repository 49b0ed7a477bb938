package dev.larder.core.engine;

import dev.larder.LoadCycleException;
import dev.larder.core.support.Log;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Knows which job's loader each thread is running and which flights that loader waits for, to find cycles. */
public final class WaitGraph {
    // Holds a job only while its loader runs, so no thread keeps a class of ours alive.
    private static final ThreadLocal<@Nullable Job> CURRENT = new ThreadLocal<>();

    private WaitGraph() {}

    /** Returns the job that the current thread works for. */
    public static @Nullable Job current() {
        return CURRENT.get();
    }

    /** Sets the current thread's job, and returns the one to set again afterwards. */
    public static @Nullable Job enter(@Nullable Job job) {
        Job previous = CURRENT.get();
        CURRENT.set(job);
        return previous;
    }

    /**
     * Notes that the waiter holds up its parent, and returns the cycle that this closes, if any. The edge is added before
     * the search, so of two threads that close a cycle together at least one sees it.
     */
    static @Nullable LoadCycleException add(Waiter waiter) {
        Job parent = waiter.request.parent();
        if (parent == null) {
            return null;
        }
        parent.awaits(waiter);
        Deque<Flight> path = new ArrayDeque<>();
        if (!reaches(waiter, parent, path, new HashSet<>())) {
            return null;
        }
        path.addFirst(path.getLast());
        return new LoadCycleException("A load needs its own result: "
                + path.stream().map(WaitGraph::describe).collect(Collectors.joining(" -> "))
                + ". Make one of these loaders compute its part without the cache.");
    }

    private static boolean reaches(Waiter from, Job target, Deque<Flight> path, Set<Job> seen) {
        Flight flight = from.flight;
        if (flight == null || flight.landed || from.isDone() || flight.job == null || !seen.add(flight.job)) {
            return false;
        }
        path.addLast(flight);
        if (flight.job == target) {
            return true;
        }
        for (Waiter next : flight.job.awaited()) {
            if (reaches(next, target, path, seen)) {
                return true;
            }
        }
        path.removeLast();
        return false;
    }

    private static String describe(Flight flight) {
        return Log.show(Objects.requireNonNull(flight.job).request.engine().name) + "[" + Log.show(flight.slot.key())
                + "]";
    }
}
