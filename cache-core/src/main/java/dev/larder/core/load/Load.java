package dev.larder.core.load;

import dev.larder.CacheEntry.Source;
import dev.larder.core.derived.Derivation;
import dev.larder.core.events.CacheEvents;
import dev.larder.core.events.Counter;
import dev.larder.core.flight.Flight;
import dev.larder.core.load.ReadRequest.Purpose;
import dev.larder.core.memory.Entry;
import dev.larder.core.support.Trace;
import dev.larder.core.tiers.EntryRules;
import dev.larder.core.tiers.StoreTier;
import dev.larder.spi.Leases.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One load for some flights of a batch, and the way of its result into the store, memory and the waiters. */
final class Load extends LoaderCalls {
    /** Each stored result of a bulk load lists all that the load has read, which would grow with the square of its size. */
    private static final long MAX_STORED_DEPENDENCIES = 32_768;

    private final long startedAt;

    /** Without a lease, the result stays out of the store. */
    private volatile @Nullable HeldLease held;

    private Load(LoadBatch batch, List<Flight> flights, @Nullable HeldLease held) {
        super(batch, flights);
        this.startedAt = services().store() == null
                ? flights.get(0).startedAt
                : services().freshness().now();
        if (held != null) {
            this.held = held;
        }
    }

    /** Loads the flights, except those whose origin is being spared. */
    static void start(LoadBatch batch, List<Flight> flights, @Nullable HeldLease held) {
        LoadServices services = batch.request.services();
        List<Flight> spared =
                batch.request.purpose == Purpose.READ ? services.backoff().spared(flights) : List.of();
        if (spared.isEmpty()) {
            new Load(batch, flights, held).begin();
            return;
        }
        Set<Flight> skipped = new HashSet<>(spared);
        List<Flight> landed = spared.stream()
                .filter(flight -> batch.land(flight, null, false))
                .toList();
        List<Flight> rest =
                flights.stream().filter(flight -> !skipped.contains(flight)).toList();
        if (rest.isEmpty()) {
            release(services, held);
        } else {
            new Load(batch, rest, held).begin();
        }
        landed.forEach(Answers::giveStandIn);
    }

    private LoadServices services() {
        return batch.request.services();
    }

    private void begin() {
        if (!batch.adopt(this)) {
            giveUpLease();
            return;
        }
        batch.trackReads();
        CacheEvents events = services().events();
        // As part of the load, so that a listener which reads this key gets an exception and not a hang.
        boolean entered = !events.isQuiet();
        LoadScope outer = entered ? WaitGraph.enter(batch) : null;
        try {
            for (int i = 0; i < flights.size(); i++) {
                services().running().markLoading(flights.get(i));
                events.loadStart(flights.get(i).key.given());
            }
        } finally {
            if (entered) {
                WaitGraph.enter(outer);
            }
        }
        attempt();
    }

    /** Counts the load, unless it has ended in another way already. */
    private boolean end(long now, boolean failed) {
        if (!end()) {
            return false;
        }
        services().events().statistics().addLoad(now - startedAt, failed);
        return true;
    }

    @Override
    void succeeded(@Nullable Object answer) {
        long now = services().freshness().now();
        StoreTier store = batch.request.purpose.isAlone() ? null : services().store();
        Derivation derivation = services().derivationFrom(batch.tracker());
        if (store == null && batch.request.purpose == Purpose.READ && !batch.request.loader.bulk()) {
            finishPlainRead(flights.get(0), entryOf(flights.get(0), answer, now, derivation), now);
            return;
        }
        List<LoadResult> results = resultsOf(answer, now, derivation);
        HeldLease lease = held;
        List<LoadResult> written = new ArrayList<>();
        List<Write> writes = new ArrayList<>();
        boolean storable = derivation == null
                || (long) derivation.dependencies().size() * results.size() <= MAX_STORED_DEPENDENCIES;
        for (LoadResult result : results) {
            if (store != null && storable && result.entry != null && result.keep) {
                // Encoded even in an outage, so that warnings and errors do not come and go with the store.
                String token = lease == null ? "" : lease.lease().token();
                Write write = store.encode(result.flight.key, result.entry, batch.request.rules(), token);
                if (write != null) {
                    written.add(result);
                    writes.add(write);
                }
            }
        }
        if (!end(now, false)) {
            return;
        } else if (store == null || lease == null) {
            finish(results, now);
            return;
        }
        Supplier<List<Object>> keys =
                () -> written.stream().map(result -> result.flight.key.given()).toList();
        afterStore(
                batch.request
                        .trace()
                        .around(
                                Trace.STORE_WRITE,
                                services().name(),
                                keys,
                                () -> store.link().commit(lease.lease(), writes)),
                stored -> {
                    for (int i = 0; stored.isPresent() && i < written.size(); i++) {
                        LoadResult result = written.get(i);
                        result.committed = stored.get().get(i);
                        result.refused = !result.committed;
                        // A later refresh here takes the lease, and yet makes this value no less new than the one in
                        // memory.
                        result.keep = result.committed || services().running().hasLaterRefresh(result.flight);
                    }
                    finish(results, now);
                });
    }

    private List<LoadResult> resultsOf(@Nullable Object answer, long now, @Nullable Derivation derivation) {
        if (!batch.request.loader.bulk()) {
            return List.of(new LoadResult(flights.get(0), entryOf(flights.get(0), answer, now, derivation)));
        }
        Map<Object, @Nullable Object> values = new HashMap<>();
        ((Map<?, ?>) Objects.requireNonNull(answer, "A bulk loader returned null instead of a map"))
                .forEach((key, value) ->
                        values.put(key == null ? Read.ABSENT : services().keys().idOf(key), value));
        List<LoadResult> results = new ArrayList<>(flights.size());
        for (Flight flight : flights) {
            Object id = flight.key.id();
            results.add(new LoadResult(
                    flight, values.containsKey(id) ? entryOf(flight, values.get(id), now, derivation) : null));
        }
        return results;
    }

    private Entry entryOf(Flight flight, @Nullable Object value, long now, @Nullable Derivation derivation) {
        return batch.request.rules().entry(flight.key, value, null, now, now - startedAt, flight.startedAt, derivation);
    }

    /** What {@link #finish} does for one key of a cache in memory, without its lists. */
    private void finishPlainRead(Flight flight, Entry entry, long now) {
        if (end(now, false)) {
            boolean landed = batch.land(flight, entry, entry.hasLifetime());
            services().memory().reportRemovals();
            report(flight, entry, landed && entry.hasLifetime(), false, now);
            if (landed) {
                Answers.give(flight, entry, Source.LOADER);
            }
        }
    }

    private void finish(List<LoadResult> results, long now) {
        results.forEach(result -> result.landed = batch.land(result.flight, result.entry, result.keep));
        services().memory().reportRemovals();
        for (LoadResult result : results) {
            boolean stored = result.landed && result.keep;
            report(result.flight, result.entry, stored, result.committed, now);
            if (result.landed && result.refused && !result.keep) {
                services().events().statistics().add(Counter.FENCED_LOADS);
            }
        }
        if (batch.isForced() || batch.request.purpose == Purpose.REFRESH_AHEAD) {
            afterStore(RefreshDelivery.spread(batch.request, results, held), delivered -> answer(results));
        } else {
            answer(results);
        }
    }

    private void report(Flight flight, @Nullable Entry entry, boolean wanted, boolean committed, long now) {
        CacheEvents events = services().events();
        services().backoff().succeeded(flight.key.id());
        events.loadEnd(flight.key.given(), entry == null ? null : entry.value(), null, now - startedAt);
        if (entry == null || !wanted) {
            return;
        } else if (flight.isValid()) {
            events.write(flight.key.given(), entry.value());
        } else if (!committed && services().gate().isEnabled() && !batch.request.purpose.isAlone()) {
            events.statistics().add(Counter.FENCED_LOADS);
        }
    }

    private static void answer(List<LoadResult> results) {
        for (LoadResult result : results) {
            if (result.landed && result.entry != null) {
                Answers.give(result.flight, result.entry, Source.LOADER);
            } else if (result.landed) {
                Answers.giveNothing(result.flight);
            }
        }
    }

    private <T extends @Nullable Object> void afterStore(CompletableFuture<T> future, Consumer<T> step) {
        batch.request.call().then(future, result -> {
            try {
                step.accept(result);
            } catch (Throwable e) {
                batch.crash(e);
            }
            return true;
        });
    }

    @Override
    void failed(Throwable failure) {
        long now = services().freshness().now();
        EntryRules rules = batch.request.rules();
        long lifetime = batch.isForced() ? 0 : rules.lifetimeOf(failure);
        Derivation derivation = lifetime == 0 ? null : services().derivationFrom(batch.tracker());
        List<@Nullable Entry> remembered = new ArrayList<>();
        for (Flight flight : flights) {
            boolean unseen = batch.isBackground() || services().running().standIn(flight) != null;
            if (unseen && !batch.isForced()) {
                services().backoff().failed(flight.key.id(), failure, now, lifetime);
            }
            remembered.add(
                    unseen || lifetime == 0
                            ? null
                            : rules.failure(flight.key, failure, now, lifetime, flight.startedAt, derivation));
        }
        landFailed(failure, remembered, now).forEach(flight -> Answers.giveFailure(flight, failure));
    }

    @Override
    void interrupted(Throwable failure) {
        landFailed(
                        failure,
                        Collections.<@Nullable Entry>nCopies(flights.size(), null),
                        services().freshness().now())
                .forEach(flight -> Answers.failStarter(flight, failure));
    }

    private List<Flight> landFailed(Throwable failure, List<@Nullable Entry> remembered, long now) {
        List<Flight> landed = new ArrayList<>();
        if (end(now, true)) {
            for (int i = 0; i < flights.size(); i++) {
                if (batch.land(flights.get(i), remembered.get(i), remembered.get(i) != null)) {
                    landed.add(flights.get(i));
                }
            }
            reportFailure(failure, now, landed);
        }
        return landed;
    }

    /** Called by the batch when it aborts, with the flights that it has landed. */
    void cancel(Throwable failure, List<Flight> landed) {
        long now = services().freshness().now();
        if (end(now, true)) {
            for (Flight flight : landed) {
                if (batch.isBackground() || (flight.standIn() != null && !batch.isForced())) {
                    services().backoff().failed(flight.key.id(), failure, now, 0);
                }
            }
            reportFailure(failure, now, landed);
        }
    }

    private void reportFailure(Throwable failure, long now, List<Flight> landed) {
        giveUpLease();
        services().memory().reportRemovals();
        flights.forEach(flight -> services().events().loadEnd(flight.key.given(), null, failure, now - startedAt));
        if (batch.isBackground() || landed.stream().anyMatch(flight -> flight.standIn() != null)) {
            services().backoff().warn(failure);
        }
    }

    @Override
    void giveUpLease() {
        HeldLease lease = held;
        held = null;
        release(services(), lease);
    }

    private static void release(LoadServices services, @Nullable HeldLease held) {
        if (held != null && services.store() != null) {
            services.store().link().release(held.lease());
        }
    }
}
