package dev.larder.core.flight;

import dev.larder.CacheEvent.Cause;
import dev.larder.core.flight.FlightTable.Stripe;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.Target;
import dev.larder.core.memory.MemoryTier;
import dev.larder.core.memory.Purge;
import dev.larder.core.support.LabelIndex;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Opens flights and fences them, and so applies invalidations to one cache's flights and memory. */
public final class Fences {
    private final FlightTable table;
    private final MemoryTier memory;
    private final LabelIndex<Flight> byStoreKey = new LabelIndex<>();

    /** Flights that are not open but still have someone to serve. */
    private final Set<Flight> fenced = ConcurrentHashMap.newKeySet();

    /** Creates the fences of a cache. */
    public Fences(FlightTable table, MemoryTier memory) {
        this.table = table;
        this.memory = memory;
    }

    /** Invalidates what the target covers in this node. The caller holds no lock. */
    public void invalidate(Target target) {
        if (target.ids().size() != 1) {
            invalidate(List.of(this), target);
            return;
        }
        Object id = target.ids().get(0);
        Stripe stripe = table.stripeOf(id);
        synchronized (stripe) {
            fenceAll(stripe, stripe.get(id));
            memory.remove(id, Cause.INVALIDATED);
        }
        target.storeKeys().forEach(storeKey -> invalidateNamesakes(id, storeKey));
    }

    /** Invalidates the keys that are unequal to this one, and yet have its name in the store. */
    public void invalidateNamesakes(Object id, String storeKey) {
        if (KeySpace.isLocal(storeKey)) {
            return;
        }
        // Flights first, since one that lands is in memory's index before it leaves this one.
        List<Object> ids = new ArrayList<>();
        byStoreKey.get(storeKey).forEach(flight -> ids.add(flight.key.id()));
        memory.withStoreKey(storeKey).forEach(entry -> ids.add(entry.id));
        ids.stream().filter(other -> !other.equals(id)).forEach(other -> invalidate(Target.key(other, null)));
    }

    /** Invalidates in several caches at one moment, so that no loader of one builds on an old entry of another. */
    public static void invalidate(List<Fences> caches, Target target) {
        List<Purge> purges =
                caches.stream().map(cache -> cache.memory.beginPurge(target)).toList();
        try {
            for (int i = 0; i < purges.size(); i++) {
                caches.get(i).memory.countPurge(purges.get(i));
            }
            for (int i = 0; i < purges.size(); i++) {
                caches.get(i).fenceEarlierFlights(purges.get(i));
                caches.get(i).memory.removeHidden(purges.get(i));
            }
        } finally {
            for (int i = 0; i < purges.size(); i++) {
                caches.get(i).memory.endPurge(purges.get(i));
            }
        }
    }

    /** Takes every lock, even to find nothing: a write that did not see the purge has then ended. */
    private void fenceEarlierFlights(Purge purge) {
        Target target = purge.target();
        boolean byStoreKeys = !target.storeKeys().isEmpty();
        for (Stripe stripe : table.stripes()) {
            synchronized (stripe) {
                if (!byStoreKeys) {
                    for (Flight flight : stripe.copyAll()) {
                        apply(purge, stripe, flight);
                    }
                }
            }
        }
        for (Object id : byStoreKeys ? target.ids() : List.of()) { // equal keys can have different names
            Stripe stripe = table.stripeOf(id);
            synchronized (stripe) {
                for (Flight flight = stripe.get(id), next; flight != null; flight = next) {
                    next = flight.earlier;
                    apply(purge, stripe, flight);
                }
            }
        }
        for (String storeKey : target.storeKeys()) {
            for (Flight flight : byStoreKey.get(storeKey)) {
                Stripe stripe = table.stripeOf(flight);
                synchronized (stripe) {
                    apply(purge, stripe, flight);
                }
            }
        }
    }

    // The methods from here on are called under the stripe's monitor.

    /** Applies the purges that have not come to this flight yet, and returns them. */
    Purge[] catchUp(Stripe stripe, Flight flight) {
        Purge[] purges = memory.purges();
        for (Purge purge : purges) {
            apply(purge, stripe, flight);
        }
        return purges;
    }

    private void apply(Purge purge, Stripe stripe, Flight flight) {
        if (!flight.open || purge.isWithin(flight.purgeCount)) {
            return;
        }
        String tag = purge.target().tag();
        if (tag != null ? !flight.noteInvalidated(tag) : purge.covers(flight.key.id(), flight.key.storeKey())) {
            fence(stripe, flight);
        }
    }

    /** Returns the key's latest flight that is still open. */
    @Nullable
    Flight latest(Stripe stripe, Object id) {
        for (Flight flight = stripe.get(id); flight != null; flight = stripe.get(id)) {
            catchUp(stripe, flight);
            if (flight.open) {
                return flight;
            }
        }
        return null;
    }

    /** Makes the flight its key's latest. One that was so until now stays open behind it. */
    void open(Stripe stripe, Flight flight, @Nullable Flight earlier) {
        if (earlier != null) {
            stripe.remove(earlier);
        }
        flight.earlier = earlier;
        flight.open = true;
        stripe.add(flight);
        byStoreKey.add(flight.key.storeKey(), flight);
    }

    /** Fences the flight, if there is one, and those that are open behind it. */
    void fenceAll(Stripe stripe, @Nullable Flight latest) {
        for (Flight flight = latest, next; flight != null; flight = next) {
            next = flight.earlier;
            fence(stripe, flight);
        }
    }

    /** Keeps the flight's result out of memory. A flight that was never open is only listed. */
    void fence(Stripe stripe, Flight flight) {
        close(stripe, flight);
        if (flight.owner != null) {
            fenced.add(flight);
        }
    }

    /** Forgets a flight that has landed. */
    void forget(Stripe stripe, Flight flight) {
        if (flight.open) {
            close(stripe, flight);
        } else {
            fenced.remove(flight);
        }
    }

    private void close(Stripe stripe, Flight flight) {
        if (!flight.open) {
            return;
        } else if (!stripe.remove(flight)) {
            for (Flight later = stripe.get(flight.key.id()); later != null; later = later.earlier) {
                if (flight.equals(later.earlier)) {
                    later.earlier = flight.earlier;
                }
            }
        } else if (flight.earlier != null) {
            stripe.add(flight.earlier);
        }
        flight.earlier = null;
        flight.open = false;
        byStoreKey.remove(flight.key.storeKey(), flight);
    }

    /** Returns the flights that have not landed and pass the test, which is made under their key's lock. */
    List<Flight> flights(Predicate<Flight> test) {
        Set<Flight> all = new LinkedHashSet<>();
        for (Stripe stripe : table.stripes()) {
            synchronized (stripe) {
                all.addAll(stripe.copyAll());
            }
        }
        all.addAll(fenced);
        return all.stream()
                .filter(flight -> {
                    synchronized (table.stripeOf(flight)) {
                        return test.test(flight);
                    }
                })
                .toList();
    }
}
