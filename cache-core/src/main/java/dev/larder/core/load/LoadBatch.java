package dev.larder.core.load;

import dev.larder.LoadTimeoutException;
import dev.larder.Subscription;
import dev.larder.core.derived.Tracker;
import dev.larder.core.flight.Flight;
import dev.larder.core.flight.FlightOwner;
import dev.larder.core.flight.RunningFlights;
import dev.larder.core.flight.Waiter;
import dev.larder.core.load.ReadRequest.Purpose;
import dev.larder.core.memory.Entry;
import dev.larder.core.support.ApplicationExecutor;
import dev.larder.core.support.Log;
import dev.larder.core.tiers.StoreTier;
import dev.larder.internal.LoadTimer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The flights that one request has started, from their start until all have landed. It owns their timeouts. */
public final class LoadBatch implements FlightOwner, LoadScope {
    final ReadRequest request;

    /** Filled through the gate before the batch starts, and not changed afterwards. */
    List<Flight> flights = List.of();

    /** The number of loads that this one is nested in, as far as {@link StackHeadroom} cares. */
    final byte depth;

    /** Whether a loader has started or joined one of the flights. */
    volatile boolean holdsUpALoader;

    private volatile boolean slow;
    private volatile @Nullable Rare rare;

    // Guarded by this.
    private @Nullable List<Read> awaited;
    private @Nullable Load load;
    private boolean over;
    private int landed;

    /** What a batch does without if it ends on the thread and in the call that started it, as most do. */
    private static final class Rare {
        final List<Subscription> untilOver = new ArrayList<>(2);
        final List<Load> moreLoads = new ArrayList<>(0);
        volatile @Nullable ExecutorHandoff handoff;
        volatile @Nullable Tracker tracker;
    }

    LoadBatch(ReadRequest request) {
        this.request = request;
        LoadBatch parent = request.parent();
        this.depth = (byte) (parent == null ? 0 : Math.min(parent.depth + 1, StackHeadroom.CHECKED_FROM_DEPTH));
    }

    static LoadBatch of(Flight flight) {
        return (LoadBatch) Objects.requireNonNull(flight.owner);
    }

    @Override
    public void add(Flight flight) {
        if (flights.isEmpty()) {
            flights = List.of(flight);
            return;
        } else if (flights.size() == 1) {
            flights = new ArrayList<>(flights);
        }
        flights.add(flight);
    }

    @Override
    public boolean isForced() {
        return request.purpose == Purpose.REFRESH;
    }

    /** Tells whether it is a refresh or an audit, for which no caller waits. */
    public boolean isBackground() {
        return request.purpose.isBackground();
    }

    @Override
    public LoadBatch batch() {
        return this;
    }

    @Override
    public List<Tracker> trackers() {
        Tracker own = tracker();
        // A load that is its caller's own business reads for that caller.
        return own != null ? List.of(own) : request.purpose.isAlone() ? LoadScope.trackersOf(request.scope) : List.of();
    }

    /** Returns what collects the reads of its loaders, if one has begun and the cache tracks dependencies. */
    @Nullable
    Tracker tracker() {
        Rare present = rare;
        return present == null ? null : present.tracker;
    }

    /** Called before each load. */
    void trackReads() {
        if (!request.services().tracksDependencies() || request.purpose.isAlone()) {
            return;
        }
        Tracker tracker;
        synchronized (this) {
            if (rare().tracker != null) {
                return;
            }
            // A result that will not be kept must not hold up the next load, here or on another node.
            tracker =
                    new Tracker(request.services().sources().dependencies(), () -> loads().forEach(Load::giveUpLease));
            rare().tracker = tracker;
        }
        closeWhenOver(tracker);
    }

    private synchronized List<Load> loads() {
        return load == null
                ? List.of()
                : Stream.concat(Stream.of(load), rare().moreLoads.stream()).toList();
    }

    @Override
    public boolean yieldsTo(Waiter waiter) {
        ExecutorHandoff handoff = existingHandoff();
        ReadRequest other = ((Read) waiter).request;
        Tracker tracker = tracker();
        if (tracker != null && !other.equals(request) && tracker.isOutdated()) {
            return true;
        }
        boolean needsNoExecutor = other.blocks && (other.view.loads().timeout() == 0 || !other.loader.blocks());
        return handoff != null && handoff.isStalled() && !other.equals(request) && (isBackground() || needsNoExecutor);
    }

    boolean isSlow() {
        return slow;
    }

    void start() {
        if (flights.isEmpty()) {
            return;
        }
        try {
            LoadRules rules = request.view.loads();
            if (rules.softTimeout() > 0) {
                schedule(Duration.ofNanos(rules.softTimeout()), this::turnSlow);
            }
            if (rules.timeout() > 0) {
                schedule(Duration.ofNanos(rules.timeout()), this::timeOut);
            }
            request.noteTrace();
            StoreTier store = request.services().store();
            if (store == null || request.purpose.isAlone()) {
                Load.start(this, flights, null);
                return;
            }
            ExecutorHandoff handoff = request.blocks ? null : handoff();
            if (handoff == null) {
                new StoreClaims(this, store).start();
            } else {
                handoff.reserveDuring(new StoreClaims(this, store)::start);
            }
        } catch (Throwable e) {
            crash(e);
        }
    }

    /** Returns the way to the manager's executor if that is the application's, and otherwise null. */
    @Nullable
    ExecutorHandoff handoff() {
        ApplicationExecutor executor = request.services().environment().applicationExecutor();
        if (executor == null) {
            return null;
        }
        ExecutorHandoff handoff;
        synchronized (this) {
            handoff = rare().handoff;
            if (handoff != null) {
                return handoff;
            }
            handoff = new ExecutorHandoff(this, executor);
            rare().handoff = handoff;
        }
        closeWhenOver(handoff);
        return handoff;
    }

    @Nullable
    ExecutorHandoff existingHandoff() {
        Rare present = rare;
        return present == null ? null : present.handoff;
    }

    private synchronized Rare rare() {
        Rare present = rare;
        if (present == null) {
            present = new Rare();
            rare = present;
        }
        return present;
    }

    /** Runs the task after a delay on the manager's clock, unless the batch is over by then. */
    void schedule(Duration delay, LoadTimer task) {
        closeWhenOver(request.services().environment().scheduler().schedule(delay, task));
    }

    private void closeWhenOver(Subscription resource) {
        synchronized (this) {
            if (!over) {
                rare().untilOver.add(resource);
                return;
            }
        }
        resource.close();
    }

    private void turnSlow() {
        slow = true;
        flights.forEach(flight -> answerEarly(flight, true));
    }

    /** Gives the flight's readers its old entry while the load goes on: if that is fresh or, if stale will do, expired. */
    void answerEarly(Flight flight, boolean stale) {
        request.services().running().answerEarly(flight, stale).ifPresent(early -> {
            for (Waiter waiter : early.waiters()) {
                if (waiter instanceof Read read && read.takesOldEntry()) {
                    read.answer(early.entry(), request.services().sourceOf(early.entry()), stale);
                }
            }
        });
    }

    private void timeOut() {
        abort(new LoadTimeoutException(
                "A load of cache \"" + Log.show(request.services().name())
                        + "\" took longer than its timeout of "
                        + Duration.ofNanos(request.view.loads().timeout()).toMillis() + " ms"));
    }

    /** Ends all flights with this failure, and cancels their loads. */
    public void abort(Throwable failure) {
        cancelLoads(failure).forEach(flight -> Answers.fail(flight, failure));
    }

    /** Forgets those who have left the flight, and cancels the loads if nobody waits for any of them now. */
    void abortIfDeserted(Flight left) {
        RunningFlights running = request.services().running();
        if (running.hasLanded(left)) {
            return;
        }
        running.takeWaiters(left, Waiter::isDone);
        // From the end, since the reads of a bulk call leave in order.
        for (int i = flights.size() - 1; i >= 0; i--) {
            if (running.isAwaited(flights.get(i))) {
                return;
            }
        }
        // A load that nobody waited for in the first place, or that a stale value has stood in for, is let finish.
        if (!isBackground() && !(slow && flights.stream().anyMatch(running::hasFallback))) {
            // Whoever has joined since that look loads anew.
            cancelLoads(new CancellationException("Every caller of this load has left"))
                    .forEach(Answers::readAgain);
        }
    }

    /** Returns the flights that this has landed. */
    private List<Flight> cancelLoads(Throwable failure) {
        List<Load> running;
        synchronized (this) {
            over = true;
            running = loads();
        }
        List<Flight> ended = new ArrayList<>();
        for (Flight flight : flights) {
            if (land(flight, null, false)) {
                ended.add(flight);
            }
        }
        running.forEach(each -> each.cancel(failure, ended));
        return ended;
    }

    /** Aborts after a step has thrown, which may have landed flights and not yet told their waiters. */
    void crash(Throwable failure) {
        abort(failure);
        for (Flight flight : flights) {
            request.services().running().waitersOn(flight).forEach(waiter -> ((Read) waiter).fail(failure));
        }
    }

    /** Takes a load on, unless the batch has been aborted. */
    synchronized boolean adopt(Load started) {
        if (load == null) {
            load = started;
        } else {
            rare().moreLoads.add(started);
        }
        return !over;
    }

    /** Lands the flight, and tells whether it was this call that did. Waiters are told after all flights have landed. */
    boolean land(Flight flight, @Nullable Entry entry, boolean keep) {
        if (!request.services().gate().land(flight, entry, keep)) {
            return false;
        }
        Rare present;
        synchronized (this) {
            if (++landed < flights.size()) {
                return true;
            }
            over = true;
            awaited = null;
            present = rare;
        }
        if (present != null) {
            present.untilOver.forEach(Subscription::close);
        }
        return true;
    }

    synchronized boolean isOver() {
        return over;
    }

    /** Notes that this batch's loader waits for the read. */
    synchronized void awaits(Read read) {
        if (over) {
            return;
        } else if (awaited == null) {
            awaited = new ArrayList<>(2);
        } else if (Integer.bitCount(awaited.size()) == 1) {
            awaited.removeIf(Read::isDone);
        }
        awaited.add(read);
    }

    synchronized List<Read> awaited() {
        return awaited == null ? List.of() : List.copyOf(awaited);
    }
}
