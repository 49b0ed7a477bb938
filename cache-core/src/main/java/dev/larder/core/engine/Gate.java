package dev.larder.core.engine;

import dev.larder.CacheEvent.Cause;
import dev.larder.core.keys.Target;
import dev.larder.core.support.Log;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one place where memory and flights change, so that "still valid?" and the write are one step. The lock is never
 * held during a load, a store operation or a listener; whoever changes memory here flushes the events afterwards.
 */
final class Gate {
    private final Engine engine;
    private final Memory memory;
    private final Map<Object, Flight> open = new HashMap<>();
    private final Index<Flight> openByStoreKey = new Index<>();
    /** Flights that are not open but still have someone to serve. */
    private final Set<Flight> fenced = new HashSet<>();

    private volatile boolean closed;

    /**
     * How a flight ended.
     *
     * @param valid whether no invalidation had overtaken its entry
     * @param fallback the expired entry, if that may still be served
     * @param lateMustReread whether those who joined after a tag's invalidation must not have the entry
     */
    record Landing(
            Flight flight,
            List<Waiter> waiters,
            boolean valid,
            @Nullable Entry fallback,
            boolean lateMustReread) {}

    Gate(Engine engine, Memory memory) {
        this.engine = engine;
        this.memory = memory;
    }

    void ensureOpen() {
        if (closed) {
            throw closedException();
        }
    }

    IllegalStateException closedException() {
        return new IllegalStateException("The manager of cache \"" + Log.show(engine.name) + "\" is closed");
    }

    /** Returns a fresh entry that has landed meanwhile, or puts the waiter on the key's flight or a new one of the job. */
    synchronized @Nullable Entry enter(Waiter waiter, Job job, long now) {
        ensureOpen();
        dropCollected();
        Slot slot = waiter.slot;
        Entry entry = memory.table.peek(slot.id());
        boolean refresh = waiter.request.purpose() == Request.Purpose.REFRESH;
        if (entry != null && !refresh && engine.isFresh(entry, now)) {
            return entry;
        }
        Flight flight = open.get(slot.id());
        if (flight == null || flight.job == null || refresh || !engine.trusts(flight.startedAt, now)) {
            if (flight != null) {
                fence(flight);
            }
            flight = start(slot, job, now);
        }
        Entry replacing = replacedBy(flight, now);
        if (replacing != null) {
            return replacing; // a refresh is under way, for which no reader need wait
        }
        if (entry != null && engine.canStandIn(entry, now)) {
            flight.fallback = entry;
        } else if (entry != null && entry.deadline <= now) {
            memory.remove(slot.id(), Cause.EXPIRED);
        }
        waiter.joinedAt = now;
        flight.add(waiter);
        return null;
    }

    /** Starts a flight of the job, unless the key has one or memory has moved on from the entry. */
    synchronized void enterAhead(Slot slot, Entry seen, Job job, long now) {
        if (!closed && !open.containsKey(slot.id()) && (!engine.usesMemory || memory.table.peek(slot.id()) == seen)) {
            // Only memory can tell that the entry has not been invalidated since. Without it, the store will.
            start(slot, job, now).fallback = engine.usesMemory ? seen : null;
        }
    }

    private Flight start(Slot slot, @Nullable Job job, long now) {
        Flight flight = new Flight(slot, job, now);
        flight.open = engine.enabled;
        if (flight.open) {
            open.put(slot.id(), flight);
            openByStoreKey.add(slot.storeKey(), flight);
        } else if (job != null) {
            fenced.add(flight);
        }
        if (job != null) {
            job.add(flight);
        }
        return flight;
    }

    /** Returns a guard to {@link #land} or {@link #release}, or null if a load is about to fill the key. */
    synchronized @Nullable Flight guard(Slot slot, long now) {
        ensureOpen();
        Flight flight = open.get(slot.id());
        if (flight == null) {
            flight = start(slot, null, now);
        } else if (flight.job != null) {
            return null;
        }
        flight.holders++;
        return flight;
    }

    /** Invalidates the key and returns a guard for the value that is to replace it. */
    synchronized Flight displace(Slot slot, long now) {
        ensureOpen();
        remove(Target.key(slot.id(), slot.storeKey()), Cause.REPLACED);
        return Objects.requireNonNull(guard(slot, now));
    }

    /** A put that involves no store: invalidation and write in one step. Readers see the old value or the new. */
    synchronized void replace(Entry entry) {
        ensureOpen();
        dropCollected();
        Flight flight = open.get(entry.id);
        if (flight != null) {
            fence(flight);
        }
        store(entry);
    }

    synchronized void release(Flight guard) {
        if (--guard.holders == 0 && guard.open) {
            fence(guard);
        }
    }

    synchronized boolean admits(Flight flight, Entry entry) {
        return flight.admits(entry);
    }

    /**
     * Ends the flight, and writes its entry to memory if that is to be kept and still valid.
     *
     * @return null if the flight had ended already
     */
    synchronized @Nullable Landing land(Flight flight, @Nullable Entry entry, boolean keep) {
        if (flight.landed) {
            return null;
        }
        boolean valid = entry != null && flight.admits(entry);
        Landing landing = new Landing(
                flight,
                flight.listWaiters(),
                valid,
                keep && entry != null && !entry.failed ? null : fallbackOf(flight),
                !valid && flight.sawTagsInvalidated());
        if (flight.open) {
            unregister(flight);
        } else {
            fenced.remove(flight);
        }
        flight.landed = true;
        if (entry != null && valid && keep) {
            store(entry);
        }
        return landing;
    }

    private void store(Entry entry) {
        if (engine.usesMemory) {
            memory.put(entry);
            engine.sweeper.expect(entry);
        }
    }

    /** Returns the flight's expired entry if that may be served now. */
    synchronized @Nullable Entry fallbackOf(Flight flight) {
        Entry fallback = flight.fallback;
        return fallback != null && flight.admits(fallback) && engine.canStandIn(fallback, engine.environment.now())
                ? fallback
                : null;
    }

    /** Takes the waiters that can be given the flight's expired entry now, and returns that with them. */
    synchronized @Nullable Landing standIn(Flight flight) {
        Entry fallback = flight.landed ? null : fallbackOf(flight);
        if (fallback == null) {
            return null;
        }
        flight.prune();
        return new Landing(flight, flight.listWaiters(), true, fallback, false);
    }

    private @Nullable Entry replacedBy(Flight flight, long now) {
        Entry entry = flight.fallback;
        return entry != null && engine.isFresh(entry, now) && flight.admits(entry) ? entry : null;
    }

    /** Returns the waiters of a refresh with the entry that it replaces, if that is still good. */
    synchronized @Nullable Landing spare(Flight flight) {
        Entry entry = replacedBy(flight, engine.environment.now());
        return entry == null ? null : new Landing(flight, flight.listWaiters(), true, entry, false);
    }

    /** Notes that the loader is starting, and returns those who have thereby missed. */
    synchronized List<Waiter> markLoading(Flight flight) {
        flight.loading = true;
        return flight.listWaiters();
    }

    /** Returns the flight's waiters, except those that have gone on to another. */
    synchronized List<Waiter> waitersOn(Flight flight) {
        return flight.listWaiters().stream()
                .filter(waiter -> waiter.flight == flight)
                .toList();
    }

    /** Forgets those who have left. If nobody waits for the job any more, fences its flights and says so. */
    synchronized boolean isDeserted(Flight left, Job job) {
        if (left.landed) {
            return false;
        }
        left.prune();
        if (job.outlivesCallers()
                || left.waiters != null
                || job.flights.stream().anyMatch(flight -> !flight.landed && flight.waiters != null)) {
            return false;
        }
        job.flights.stream().filter(flight -> flight.open).forEach(this::fence);
        return true;
    }

    synchronized void invalidate(Target target) {
        remove(target, Cause.INVALIDATED);
    }

    private void remove(Target target, Cause cause) {
        if (!open.isEmpty()) {
            flightsOf(target).forEach(this::fence);
        }
        memory.remove(target, cause);
    }

    private Set<Flight> flightsOf(Target target) {
        Set<Flight> covered = new HashSet<>();
        target.ids().stream().map(open::get).filter(Objects::nonNull).forEach(covered::add);
        target.storeKeys().forEach(key -> covered.addAll(openByStoreKey.get(key)));
        if (target.filter() != null || target.tag() != null) {
            for (Flight flight : open.values()) {
                if (target.tag() != null
                        ? !flight.noteInvalidated(target.tag())
                        : target.covers(flight.slot.id(), flight.slot.storeKey())) {
                    covered.add(flight);
                }
            }
        }
        return covered;
    }

    private void fence(Flight flight) {
        unregister(flight);
        if (flight.job != null) {
            fenced.add(flight);
        }
    }

    private void unregister(Flight flight) {
        flight.open = false;
        open.remove(flight.slot.id());
        openByStoreKey.remove(flight.slot.storeKey(), flight);
    }

    /** Looks past an invalidation that is half way through the table, so that it appears to happen at once. */
    synchronized @Nullable Entry peek(Object id) {
        ensureOpen();
        return memory.table.peek(id);
    }

    synchronized void expire(Entry entry, long now) {
        if (engine.freedAt(entry) <= now) {
            memory.removeExactly(entry, Cause.EXPIRED);
        }
    }

    synchronized void dropCollected() {
        for (Object id = engine.keys.pollCollected(); id != null; id = engine.keys.pollCollected()) {
            memory.remove(id, Cause.COLLECTED);
        }
    }

    synchronized List<Flight> flights() {
        return Stream.concat(open.values().stream(), fenced.stream()).toList();
    }

    synchronized List<Object> loadingKeys() {
        return flights().stream()
                .filter(flight -> flight.loading)
                .map(flight -> flight.slot.key())
                .toList();
    }

    synchronized void close() {
        closed = true;
        remove(Target.ALL, Cause.INVALIDATED);
    }
}
