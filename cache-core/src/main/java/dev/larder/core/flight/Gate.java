package dev.larder.core.flight;

import dev.larder.CacheEvent.Cause;
import dev.larder.core.flight.FlightTable.Stripe;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.Target;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Freshness;
import dev.larder.core.memory.MemoryTier;
import dev.larder.core.memory.Purge;
import dev.larder.core.support.Log;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one way into a cache's memory: flights start, are joined and land here, so that "still valid?" and the write are one
 * step under the key's lock. That lock is never held during a load, a store operation or a listener.
 */
public final class Gate {
    private final String name;
    private final boolean enabled;
    private final FlightTable table;
    private final Fences fences;
    private final MemoryTier memory;
    private final Freshness freshness;
    private volatile boolean closed;

    /** Creates the gate of a cache. If that is not enabled, no flight is ever open. */
    public Gate(
            String name, boolean enabled, FlightTable table, Fences fences, MemoryTier memory, Freshness freshness) {
        this.name = name;
        this.enabled = enabled;
        this.table = table;
        this.fences = fences;
        this.memory = memory;
        this.freshness = freshness;
    }

    /** Tells whether caching is on. */
    public boolean isEnabled() {
        return enabled;
    }

    /** Throws if the cache is closed. */
    public void ensureOpen() {
        if (closed) {
            throw closedException();
        }
    }

    /** Returns what calls on a closed cache fail with. */
    public IllegalStateException closedException() {
        return new IllegalStateException("Cache \"" + Log.show(name) + "\" was dropped, or its manager is closed");
    }

    /** Returns a fresh entry that has landed meanwhile, or puts the waiter on the key's flight or a new one of the owner. */
    public @Nullable Entry enter(Waiter waiter, FlightOwner owner, long now) {
        memory.dropCollected();
        CacheKey key = waiter.key;
        Stripe stripe = table.stripeOf(key.id());
        synchronized (stripe) {
            ensureOpen();
            int purgeCount = memory.purgeCount(); // before the entry, which a purge that is counted must have hidden
            Entry entry = sealedEntry(key);
            if (entry != null && !owner.isForced() && freshness.isFresh(entry, now)) {
                return entry;
            }
            Flight flight = fences.latest(stripe, key.id());
            if (flight == null || !canJoin(flight, waiter, owner, now)) {
                flight = start(stripe, new Flight(key, owner, now, purgeCount, stripe.index), flight);
            }
            Entry replacing = owner.isForced() ? null : flight.freshFallback(freshness, now);
            if (replacing != null) {
                return replacing; // a refresh is under way, for which no reader need wait
            } else if (entry != null && freshness.canStandIn(entry, now)) {
                flight.fallback = entry;
            } else if (entry != null && entry.deadline() <= now) {
                memory.remove(key.id(), Cause.EXPIRED);
            }
            flight.add(waiter, now);
            return null;
        }
    }

    /** Returns the key's entry, which from now on no put changes without fencing the key's flight. */
    private @Nullable Entry sealedEntry(CacheKey key) {
        Entry entry = memory.peek(key.id());
        if (entry != null) {
            entry.forbidOverwrites();
        }
        return entry;
    }

    private boolean isStillDue(CacheKey key, Entry seen, long now) {
        return seen.equals(sealedEntry(key)) && freshness.isDue(seen, now);
    }

    private boolean canJoin(Flight flight, Waiter waiter, FlightOwner own, long now) {
        return flight.owner != null
                && !own.isForced()
                && freshness.trusts(flight.startedAt, now)
                && !flight.owner.yieldsTo(waiter);
    }

    /** Puts the waiter on a flight of its own, which nobody can join and whose result is not kept. */
    public void enterAlone(Waiter waiter, FlightOwner owner, long now) {
        Stripe stripe = table.stripeOf(waiter.key.id());
        synchronized (stripe) {
            ensureOpen();
            Flight flight = new Flight(waiter.key, owner, now, 0, stripe.index);
            fences.fence(stripe, flight);
            owner.add(flight);
            flight.add(waiter, now);
        }
    }

    /** Starts a flight to refresh the entry, unless the key has one or memory has moved on from that entry. */
    public void enterAhead(CacheKey key, Entry seen, FlightOwner owner, long now) {
        Stripe stripe = table.stripeOf(key.id());
        synchronized (stripe) {
            int purgeCount = memory.purgeCount();
            if (!closed
                    && fences.latest(stripe, key.id()) == null
                    && (!memory.holdsEntries() || isStillDue(key, seen, now))) {
                // Only memory can tell that the entry has not been invalidated since. Without it, the store will.
                start(stripe, new Flight(key, owner, now, purgeCount, stripe.index), null).fallback =
                        memory.holdsEntries() ? seen : null;
            }
        }
    }

    /** A refresh leaves an earlier refresh open, or refreshes that keep overlapping would never bring a value. */
    private <F extends Flight> F start(Stripe stripe, F flight, @Nullable Flight present) {
        flight.overlaps = isForced(flight) && present != null && isForced(present);
        if (!flight.overlaps) {
            fences.fenceAll(stripe, present);
        }
        if (enabled) {
            fences.open(stripe, flight, flight.overlaps ? present : null);
        } else {
            fences.fence(stripe, flight);
        }
        if (flight.owner != null) {
            flight.owner.add(flight);
        }
        return flight;
    }

    private static boolean isForced(Flight flight) {
        return flight.owner != null && flight.owner.isForced();
    }

    /** Returns a guard to {@link #land} or {@link #release}, or null if a load is about to fill the key. */
    public @Nullable Guard guard(CacheKey key, long now) {
        Stripe stripe = table.stripeOf(key.id());
        synchronized (stripe) {
            ensureOpen();
            Flight flight = fences.latest(stripe, key.id());
            if (flight == null) {
                sealedEntry(key);
                flight = start(stripe, new Guard(key, now, memory.purgeCount(), stripe.index), null);
            }
            if (flight instanceof Guard guard) {
                guard.holders++;
                return guard;
            }
            return null;
        }
    }

    /** Gives up a guard that may not have landed. */
    public void release(Guard guard) {
        Stripe stripe = table.stripeOf(guard);
        synchronized (stripe) {
            if (--guard.holders == 0) {
                fences.fence(stripe, guard);
            }
        }
    }

    /**
     * The start of a put that goes through a store.
     *
     * @param guard the guard of the new value
     * @param old the entry that was taken out, of which listeners have not heard
     */
    public record Displacement(Guard guard, @Nullable Entry old) {}

    /** Invalidates the key, to make room for a value that has to reach the store first. */
    public Displacement displace(CacheKey key, long now) {
        Stripe stripe = table.stripeOf(key.id());
        synchronized (stripe) {
            ensureOpen();
            fences.fenceAll(stripe, stripe.get(key.id()));
            Entry old = memory.detach(key.id());
            return new Displacement(Objects.requireNonNull(guard(key, now)), old);
        }
    }

    /** A put that involves no store: invalidation and write in one step. Readers see the old value or the new. */
    public void replace(Entry entry) {
        if (!memory.overwrite(entry)) {
            memory.dropCollected();
            Stripe stripe = table.stripeOf(entry.id);
            synchronized (stripe) {
                ensureOpen();
                fences.fenceAll(stripe, stripe.get(entry.id));
                memory.replace(entry);
            }
        }
        memory.afterWrite(entry);
    }

    /**
     * Ends the flight, and writes its entry to memory if that is to be kept and still valid.
     *
     * @return false if the flight had ended already
     */
    public boolean land(Flight flight, @Nullable Entry entry, boolean keep) {
        Stripe stripe = table.stripeOf(flight);
        synchronized (stripe) {
            if (flight.landed) {
                return false;
            }
            Purge[] purges = fences.catchUp(stripe, flight);
            if (entry != null && keep) {
                memory.watchSources(entry);
            }
            flight.valid = entry != null && flight.admits(entry);
            flight.fallback = keep && entry != null && !entry.failed ? null : flight.usableStandIn(freshness);
            if (entry != null && flight.valid) {
                if (isForced(flight)) {
                    outdateOtherRefreshes(stripe, flight);
                }
                if (keep) {
                    memory.put(entry, purges);
                }
            } else if (entry != null) {
                memory.forgetSources(entry);
            }
            fences.forget(stripe, flight);
            flight.landed = true;
        }
        if (entry != null && flight.valid && keep) {
            memory.afterWrite(entry);
        }
        return true;
    }

    private void outdateOtherRefreshes(Stripe stripe, Flight landing) {
        fences.fenceAll(stripe, landing.earlier);
        for (Flight later = stripe.get(landing.key.id());
                later != null && !later.equals(landing);
                later = later.earlier) {
            landing.superseded = true;
            later.fallback = null;
        }
    }

    /** Refuses all later calls, empties memory, and returns the owners of the flights that have not landed. */
    public List<FlightOwner> close() {
        closed = true;
        memory.close();
        fences.invalidate(Target.ALL);
        return fences.flights(flight -> true).stream()
                .flatMap(flight -> Stream.ofNullable(flight.owner))
                .distinct()
                .toList();
    }
}
