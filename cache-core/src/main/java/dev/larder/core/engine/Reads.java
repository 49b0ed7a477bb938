package dev.larder.core.engine;

import dev.larder.CacheEntry.Source;
import dev.larder.LoadCycleException;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Log;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Takes a read from memory to a flight, for every call style. */
final class Reads {
    private final Engine engine;
    private final Source sourceOfHits;

    Reads(Engine engine) {
        this.engine = engine;
        this.sourceOfHits = engine.usesMemory ? Source.MEMORY : Source.STORE;
    }

    /** Reads one key, for which memory has just given this entry or none. */
    Waiter one(Request request, Slot slot, @Nullable Entry seen) {
        Waiter waiter = new Waiter(request, slot);
        Job job = new Job(request);
        Entry hit = enter(waiter, seen, job, engine.environment.now());
        if (hit != null) {
            afterHits(request, List.of(slot), List.of(hit));
            waiter.answer(hit, sourceOfHits, false);
        } else {
            job.start();
            engine.events.flush();
        }
        return waiter;
    }

    /** Reads distinct keys, of which all that must be loaded share one job. */
    List<Waiter> many(Request request, List<Slot> slots) {
        List<Waiter> waiters = new ArrayList<>(slots.size());
        Map<Waiter, Entry> hits = new LinkedHashMap<>();
        Job job = new Job(request);
        long now = engine.environment.now();
        List<Waiter> joined = new ArrayList<>();
        try {
            for (Slot slot : slots) {
                Waiter waiter = new Waiter(request, slot);
                waiters.add(waiter);
                Entry hit = admit(waiter, engine.memory.table.get(slot.id()), job, now);
                if (hit != null) {
                    hits.put(waiter, hit);
                } else {
                    joined.add(waiter);
                }
            }
            joined.forEach(waiter -> joined(waiter, job));
        } finally {
            job.start();
        }
        engine.events.flush();
        afterHits(request, hits.keySet().stream().map(waiter -> waiter.slot).toList(), List.copyOf(hits.values()));
        hits.forEach((waiter, hit) -> waiter.answer(hit, sourceOfHits, false));
        return waiters;
    }

    /** Starts the waiter's read over, because the flight that it joined has nothing for it. */
    void again(Waiter waiter) {
        waiter.request.lane().execute(() -> {
            try {
                Job job = new Job(waiter.request);
                Entry hit = waiter.isDone() ? null : enter(waiter, null, job, engine.environment.now());
                if (hit != null) {
                    waiter.answer(hit, sourceOfHits, false);
                }
                job.start();
                if (waiter.isDone()) {
                    leave(waiter); // it may have been cancelled between two flights
                }
            } catch (Throwable e) {
                waiter.fail(e);
            }
        });
    }

    private @Nullable Entry enter(Waiter waiter, @Nullable Entry seen, Job job, long now) {
        Entry hit = admit(waiter, seen, job, now);
        if (hit == null) {
            joined(waiter, job);
        }
        return hit;
    }

    private @Nullable Entry admit(Waiter waiter, @Nullable Entry seen, Job job, long now) {
        return seen != null && engine.isFresh(seen, now) ? seen : engine.gate.enter(waiter, job, now);
    }

    private void joined(Waiter waiter, Job own) {
        Flight flight = Objects.requireNonNull(waiter.flight);
        Job job = Objects.requireNonNull(flight.job);
        if (waiter.request.parent() != null) {
            job.holdsUpALoader = true;
        }
        LoadCycleException cycle = WaitGraph.add(waiter);
        if (cycle != null) {
            waiter.fail(cycle);
            leave(waiter);
        } else if (job != own) {
            if (flight.loading) {
                waiter.countMiss();
            }
            if (job.isSlow()) {
                job.standIn(flight);
            }
        }
    }

    /** The caller has gone. The load goes on for as long as another needs it. */
    void leave(Waiter waiter) {
        Flight flight = waiter.flight;
        if (flight != null && flight.job != null && engine.gate.isDeserted(flight, flight.job)) {
            flight.job.abort(new CancellationException("Every caller of this load has left"));
        }
    }

    /** Does what hits bring about: moving deadlines, and refreshing ahead with one job for all that are due. */
    void afterHits(Request request, List<Slot> slots, List<Entry> entries) {
        if (request.rules().slide == null && engine.refreshAfter == Environment.NEVER) {
            return;
        }
        long now = engine.environment.now();
        Job refresh = new Job(request.refreshAhead());
        for (int i = 0; i < slots.size(); i++) {
            Entry entry = entries.get(i);
            slide(request.rules(), slots.get(i), entry, now);
            if (!entry.failed && engine.isDue(entry, now)) {
                engine.gate.enterAhead(slots.get(i), entry, refresh, now);
            }
        }
        refresh.start();
    }

    void slide(Rules rules, Slot slot, Entry entry, long now) {
        try {
            if (rules.slide(slot.key(), entry, now) && engine.store != null) {
                long ttl = Math.min(Environment.FOREVER, engine.freedAt(entry) - now);
                engine.store.link.extend(slot.requireStoreKey(), Duration.ofMillis(StoreTier.millis(ttl)));
            }
        } catch (Throwable e) {
            engine.log.warn("The expiry policy of cache \"" + Log.show(engine.name) + "\" failed on a read", e);
        }
    }
}
