package dev.larder.core.engine;

import dev.larder.CacheEntry.Source;
import dev.larder.LoadTimeoutException;
import dev.larder.Subscription;
import dev.larder.core.engine.Gate.Landing;
import dev.larder.core.engine.Request.Purpose;
import dev.larder.core.support.Log;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The flights that one request has started, from their start until all have landed. It owns their timeouts. */
public final class Job {
    final Request request;
    /** Filled through the gate before the job starts, and not changed afterwards. */
    final List<Flight> flights = new ArrayList<>(1);

    /** The number of loads that this one is nested in. */
    final int depth;

    /** Whether a loader has started or joined one of the flights. */
    volatile boolean holdsUpALoader;

    private volatile boolean slow;

    // Guarded by this, and made when first needed: most jobs end on the thread and in the call that started them.
    private @Nullable List<Waiter> awaited;
    private @Nullable List<Subscription> timers;
    private @Nullable Load load;
    private @Nullable List<Load> moreLoads;
    private boolean over;
    private int landed;

    Job(Request request) {
        Job parent = request.parent();
        this.request = request;
        this.depth = parent == null ? 0 : parent.depth + 1;
    }

    void add(Flight flight) {
        flights.add(flight);
    }

    /** A load that nobody waited for in the first place, or that a stale value has stood in for, is let finish. */
    boolean outlivesCallers() {
        return request.purpose() == Purpose.REFRESH_AHEAD
                || (slow && flights.stream().anyMatch(flight -> flight.fallback != null));
    }

    boolean isSlow() {
        return slow;
    }

    void start() {
        if (flights.isEmpty()) {
            return;
        }
        try {
            Rules rules = request.rules();
            if (rules.softTimeout > 0) {
                schedule(Duration.ofNanos(rules.softTimeout), this::turnSlow);
            }
            if (rules.timeout > 0) {
                schedule(Duration.ofNanos(rules.timeout), this::timeOut);
            }
            if (request.engine().store != null) {
                new Claims(this, request.engine().store).start();
            } else {
                new Load(this, flights, null).start();
            }
        } catch (Throwable e) {
            crash(e);
        }
    }

    /** Runs the task after a delay on the manager's clock, unless the job is over by then. */
    void schedule(Duration delay, Runnable task) {
        Subscription timer = request.engine().environment.scheduler().schedule(delay, task);
        synchronized (this) {
            if (!over) {
                timers = append(timers, timer);
                return;
            }
        }
        timer.close();
    }

    private void turnSlow() {
        slow = true;
        flights.forEach(this::standIn);
    }

    /** Gives the flight's present waiters its expired entry, if it has one, while the load goes on. */
    void standIn(Flight flight) {
        answerReaders(request.engine().gate.standIn(flight), true);
    }

    /** Lets go the readers who joined a refresh before the store had shown what it replaces. */
    void spare(Flight flight) {
        answerReaders(request.engine().gate.spare(flight), false);
    }

    private void answerReaders(@Nullable Landing landing, boolean stale) {
        if (landing != null && landing.fallback() != null) {
            for (Waiter waiter : landing.waiters()) {
                if (waiter.request.purpose() == Purpose.READ && !waiter.isDone()) {
                    waiter.answer(landing.fallback(), request.engine().sourceOf(landing.fallback()), stale);
                }
            }
        }
    }

    private void timeOut() {
        abort(new LoadTimeoutException(
                "A load of cache \"" + Log.show(request.engine().name) + "\" took longer than its timeout of "
                        + Duration.ofNanos(request.rules().timeout).toMillis() + " ms"));
    }

    /** Ends all flights with this failure, and cancels their loads. */
    void abort(Throwable failure) {
        List<Load> running = new ArrayList<>();
        synchronized (this) {
            over = true;
            if (load != null) {
                running.add(load);
            }
            if (moreLoads != null) {
                running.addAll(moreLoads);
            }
        }
        List<Landing> landings = new ArrayList<>();
        flights.forEach(flight -> land(flight, null, false, landings));
        running.forEach(each -> each.cancel(failure, landings));
        landings.forEach(landing -> fail(landing, failure));
    }

    /** Aborts after a step has thrown, which may have landed flights and not yet told their waiters. */
    void crash(Throwable failure) {
        abort(failure);
        for (Flight flight : flights) {
            request.engine().gate.waitersOn(flight).forEach(waiter -> waiter.fail(failure));
        }
    }

    /** Takes a load on, unless the job has been aborted. */
    synchronized boolean adopt(Load started) {
        if (load == null) {
            load = started;
        } else {
            moreLoads = append(moreLoads, started);
        }
        return !over;
    }

    /** Lands the flight and adds its landing to the list, unless it had landed. Waiters are told after all have. */
    void land(Flight flight, @Nullable Entry entry, boolean keep, List<Landing> landings) {
        Landing landing = request.engine().gate.land(flight, entry, keep);
        if (landing == null) {
            return;
        }
        landings.add(landing);
        List<Subscription> unneeded;
        synchronized (this) {
            if (++landed < flights.size()) {
                return;
            }
            over = true;
            awaited = null;
            unneeded = timers;
            timers = null;
        }
        if (unneeded != null) {
            unneeded.forEach(Subscription::close);
        }
    }

    void answer(Landing landing, Entry entry, Source source) {
        for (Waiter waiter : landing.waiters()) {
            // The store's reply may have been on its way for longer than the entry had left.
            boolean expired = entry.hasLifetime() && waiter.joinedAt >= entry.deadline;
            if (expired || (waiter.late && landing.lateMustReread())) {
                request.engine().reads.again(waiter);
            } else {
                tell(waiter, () -> waiter.answer(entry, source, false));
            }
        }
    }

    void fail(Landing landing, Throwable failure) {
        Entry fallback = Rules.isOrdinary(failure) ? landing.fallback() : null;
        for (Waiter waiter : landing.waiters()) {
            if (fallback != null && waiter.request.purpose() == Purpose.READ && !waiter.isDone()) {
                tell(waiter, () -> waiter.answer(fallback, request.engine().sourceOf(fallback), true));
            } else {
                tell(waiter, () -> waiter.fail(failure));
            }
        }
    }

    /**
     * Ends a wait, which runs whatever its caller does next. That may need a load which this thread has yet to start or
     * finish, so another caller then goes on in its own lane.
     */
    @SuppressWarnings("ReferenceEquality") // two callers can make equal requests
    void tell(Waiter waiter, Runnable outcome) {
        if (waiter.request != request && (WaitGraph.current() != null || !isOver())) {
            waiter.request.lane().execute(outcome);
        } else {
            outcome.run();
        }
    }

    private synchronized boolean isOver() {
        return over;
    }

    synchronized void awaits(Waiter waiter) {
        if (awaited != null && Integer.bitCount(awaited.size()) == 1) {
            awaited.removeIf(Waiter::isDone);
        }
        if (!over) {
            awaited = append(awaited, waiter);
        }
    }

    synchronized List<Waiter> awaited() {
        return awaited == null ? List.of() : List.copyOf(awaited);
    }

    private static <T> List<T> append(@Nullable List<T> list, T item) {
        List<T> grown = list == null ? new ArrayList<>(2) : list;
        grown.add(item);
        return grown;
    }
}
