package dev.larder.core.flight;

import dev.larder.core.flight.FlightTable.Stripe;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Freshness;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a load asks and tells of its flights between their start and their landing, each time under the key's lock. */
public final class RunningFlights {
    private final FlightTable table;
    private final Fences fences;
    private final Freshness freshness;

    /** Creates the view of one cache's flights. */
    public RunningFlights(FlightTable table, Fences fences, Freshness freshness) {
        this.table = table;
        this.fences = fences;
        this.freshness = freshness;
    }

    /** Tells whether no invalidation since the flight began covers the entry. */
    public boolean admits(Flight flight, Entry entry) {
        return inspect(flight, () -> flight.admits(entry));
    }

    /** Tells whether a later refresh has taken the key over from this one, which is still open. */
    public boolean hasLaterRefresh(Flight flight) {
        return inspect(
                flight,
                () -> flight.open && !flight.equals(table.stripeOf(flight).get(flight.key.id())));
    }

    /** Tells whether a caller's refresh is about to replace the value of this id. */
    public boolean isRefreshing(Object id) {
        Stripe stripe = table.stripeOf(id);
        synchronized (stripe) {
            Flight flight = fences.latest(stripe, id);
            return flight != null && flight.owner != null && flight.owner.isForced();
        }
    }

    /** Tells whether the flight's result could still be kept. */
    public boolean isOpen(Flight flight) {
        return inspect(flight, () -> flight.open);
    }

    /** Tells whether the flight has ended. */
    public boolean hasLanded(Flight flight) {
        return inspect(flight, () -> flight.landed);
    }

    /** Tells whether the flight has been handed to a loader. */
    public boolean isLoading(Flight flight) {
        return inspect(flight, () -> flight.loading);
    }

    /** Tells whether the flight has an old entry to fall back on, now or later. */
    public boolean hasFallback(Flight flight) {
        return inspect(flight, () -> flight.fallback != null);
    }

    /** Gives the flight an entry from the store to fall back on, unless it has one. */
    public void offerFallback(Flight flight, Entry entry) {
        synchronized (table.stripeOf(flight)) {
            if (flight.fallback == null && !flight.landed) {
                flight.fallback = entry;
            }
        }
    }

    /** Returns the flight's expired entry if that may be served now. */
    public @Nullable Entry standIn(Flight flight) {
        return this.<@Nullable Entry>inspect(flight, () -> flight.usableStandIn(freshness));
    }

    /**
     * Waiters who need not wait for their flight.
     *
     * @param waiters those who were on it when the entry was found good
     * @param entry the old entry that they can be given
     */
    public record EarlyAnswer(List<Waiter> waiters, Entry entry) {}

    /** Returns the flight's waiters with its old entry, if that is still fresh or, if stale will do, can stand in. */
    public Optional<EarlyAnswer> answerEarly(Flight flight, boolean stale) {
        return inspect(flight, () -> {
            Entry entry = stale ? flight.usableStandIn(freshness) : flight.freshFallback(freshness, freshness.now());
            if (entry == null) {
                return Optional.empty();
            }
            flight.removeWaiters(Waiter::isDone);
            return Optional.of(new EarlyAnswer(flight.copyWaiters(), entry));
        });
    }

    /** Notes that the loader is starting, and tells the waiters that they have thereby missed. */
    public void markLoading(Flight flight) {
        Waiter only;
        List<Waiter> all;
        synchronized (table.stripeOf(flight)) {
            flight.loading = true;
            only = flight.waiterCount() == 1 ? flight.waiter(0) : null;
            all = only == null ? flight.copyWaiters() : null;
        }
        if (only != null) {
            only.countMiss();
        } else if (all != null) {
            all.forEach(Waiter::countMiss);
        }
    }

    /** Returns the flight's waiters, except those that have gone on to another. */
    public List<Waiter> waitersOn(Flight flight) {
        return inspect(
                flight,
                () -> flight.copyWaiters().stream()
                        .filter(waiter -> flight.equals(waiter.flight))
                        .toList());
    }

    /** Takes the waiters that pass the test off a flight that has not landed, and returns them. */
    public List<Waiter> takeWaiters(Flight flight, Predicate<Waiter> test) {
        List<Waiter> taken = new ArrayList<>();
        synchronized (table.stripeOf(flight)) {
            if (!flight.landed) {
                flight.removeWaiters(waiter -> test.test(waiter) && taken.add(waiter));
            }
        }
        return taken;
    }

    /** Tells whether anyone waits for the flight to land. */
    public boolean isAwaited(Flight flight) {
        return inspect(flight, () -> !flight.landed && flight.waiterCount() > 0);
    }

    private <T extends @Nullable Object> T inspect(Flight flight, Supplier<T> look) {
        Stripe stripe = table.stripeOf(flight);
        synchronized (stripe) {
            fences.catchUp(stripe, flight);
            return look.get();
        }
    }

    /** Tells whether the loader of the key with this id is running. */
    public boolean isLoadingKey(Object id) {
        return !fences.flights(flight -> flight.loading && flight.key.id().equals(id))
                .isEmpty();
    }

    /** Returns the keys whose loader is running. */
    public List<Object> loadingKeys() {
        return fences.flights(flight -> flight.loading).stream()
                .map(flight -> flight.key.given())
                .toList();
    }
}
