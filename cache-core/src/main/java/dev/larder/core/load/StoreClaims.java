package dev.larder.core.load;

import dev.larder.CacheEntry.Source;
import dev.larder.core.flight.Flight;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.load.ReadRequest.Purpose;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Freshness;
import dev.larder.core.store.Lease;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.Trace;
import dev.larder.core.tiers.LooseLeases;
import dev.larder.core.tiers.StoreTier;
import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A batch's turn at the store: each flight gets a stored value, or a lease and then a load, or waits for another node. */
final class StoreClaims {
    private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(2);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(50);

    private final LoadBatch batch;
    private final ReadRequest request;
    private final LoadServices services;
    private final StoreTier store;
    private final StoreLink link;

    StoreClaims(LoadBatch batch, StoreTier store) {
        this.batch = batch;
        this.request = batch.request;
        this.services = request.services();
        this.store = store;
        this.link = store.link();
    }

    void start() {
        Mode mode = batch.isForced() ? Mode.TAKE_OVER : batch.isBackground() ? Mode.IF_FREE : Mode.IF_ABSENT;
        List<Flight> flights = batch.flights;
        if (flights.size() > 1 || !flights.get(0).key.isStorable()) {
            ask(flights.stream().filter(flight -> flight.key.isStorable()).toList(), mode, 0);
            loadWithoutLease(
                    flights.stream().filter(flight -> !flight.key.isStorable()).toList());
        } else if (mode != Mode.IF_ABSENT
                || !request.isOnBlockedCallersThread()
                || services.environment().isTraced()
                || !readDirectly(flights.get(0))) {
            ask(flights, mode, 0);
        }
    }

    private void loadWithoutLease(List<Flight> flights) {
        if (!flights.isEmpty()) {
            Load.start(batch, flights, null);
        }
    }

    private boolean readDirectly(Flight flight) {
        StoreTier.Asked asked = store.askingAt(flight.startedAt);
        Entry entry = link.tryRead(flight.key.requireStoreKey())
                .map(value -> store.decode(flight.key, value, request.rules(), asked, false))
                .orElse(null);
        if (entry == null || entry.deadline() <= flight.startedAt) {
            return false;
        }
        serve(List.of(flight), List.of(entry));
        return true;
    }

    /** One round trip. {@code waited} is the time spent so far in pauses for other nodes. */
    private void ask(List<Flight> flights, Mode mode, long waited) {
        if (flights.isEmpty()) {
            return;
        }
        Lease lease = new Lease(storeKeys(flights), link.newToken());
        StoreTier.Asked asked = store.askingAt(services.freshness().now());
        Supplier<List<Object>> keys =
                () -> flights.stream().map(flight -> flight.key.given()).toList();
        request.call()
                .then(
                        request.trace()
                                .around(Trace.STORE_READ, services.name(), keys, () -> link.acquire(lease, mode)),
                        claims -> {
                            try {
                                if (claims.isPresent()) {
                                    new Round(mode, lease.token(), asked, waited).sort(flights, claims.get());
                                } else {
                                    loadWithoutLease(flights);
                                }
                            } catch (Throwable e) {
                                link.release(lease);
                                batch.crash(e);
                            }
                            return true;
                        });
    }

    private static List<String> storeKeys(List<Flight> flights) {
        List<String> keys = new ArrayList<>(flights.size());
        flights.forEach(flight -> keys.add(flight.key.requireStoreKey()));
        return keys;
    }

    private void serve(List<Flight> flights, List<Entry> entries) {
        if (flights.isEmpty()) {
            return;
        }
        List<Flight> landed = new ArrayList<>(flights.size());
        List<CacheKey> keys = new ArrayList<>(flights.size());
        List<Entry> served = new ArrayList<>(flights.size());
        CompletableFuture<Boolean> allLanded =
                loadInBackgroundAfter(entries, () -> Reads.loadInBackground(request, keys, served));
        try {
            for (int i = 0; i < flights.size(); i++) {
                if (batch.land(flights.get(i), entries.get(i), true)) {
                    landed.add(flights.get(i));
                    keys.add(flights.get(i).key);
                    served.add(entries.get(i));
                }
            }
        } finally {
            if (allLanded != null) {
                allLanded.complete(true);
            }
        }
        services.memory().reportRemovals();
        if (request.purpose == Purpose.READ) {
            Reads.slide(request, keys, served);
        }
        for (int i = 0; i < landed.size(); i++) {
            Answers.give(landed.get(i), served.get(i), Source.STORE);
        }
    }

    /**
     * Returns the future whose completion starts refreshes and audits, or null if none is due. They are queued before the
     * landings, which would let go the executor's thread that has the caller's thread-locals.
     */
    private @Nullable CompletableFuture<Boolean> loadInBackgroundAfter(List<Entry> entries, Runnable refresh) {
        Freshness freshness = services.freshness();
        boolean due = freshness.refreshesAhead()
                && entries.stream().anyMatch(entry -> freshness.isDue(entry, freshness.now()));
        if (request.purpose != Purpose.READ || !(due || request.view.loads().auditShare() > 0)) {
            return null;
        }
        CompletableFuture<Boolean> allLanded = new CompletableFuture<>();
        ExecutorHandoff handoff = batch.existingHandoff();
        Runnable afterLandings = () -> {
            allLanded.join();
            refresh.run();
        };
        if (handoff == null || !handoff.offer(afterLandings)) {
            allLanded.thenRun(refresh);
        }
        return allLanded;
    }

    /** Sorts the flights of one round trip by what comes next for each. */
    private final class Round {
        private final Mode mode;
        private final String token;
        private final StoreTier.Asked asked;
        private final long waited;
        private final List<Flight> found = new ArrayList<>();
        private final List<Entry> entries = new ArrayList<>();
        private final List<Flight> leased = new ArrayList<>();
        private final List<Flight> leasedInVain = new ArrayList<>();
        private final List<Flight> unusable = new ArrayList<>();
        private final List<Flight> unserved = new ArrayList<>();
        private final Map<String, List<Flight>> heldLoosely = new HashMap<>();
        private final List<Flight> busy = new ArrayList<>();
        private byte @Nullable [] replaced;

        Round(Mode mode, String token, StoreTier.Asked asked, long waited) {
            this.mode = mode;
            this.token = token;
            this.asked = asked;
            this.waited = waited;
        }

        void sort(List<Flight> flights, List<Claim> claims) {
            for (int i = 0; i < flights.size(); i++) {
                sort(flights.get(i), claims.get(i));
            }
            // Before any user code runs: that may take longer than a lease, or wait for one of these keys.
            Lease lease = leased.isEmpty() ? null : new Lease(storeKeys(leased), token);
            if (lease != null) {
                link.hold(lease);
            }
            if (!leasedInVain.isEmpty()) {
                link.release(new Lease(storeKeys(leasedInVain), token));
            }
            serve(found, entries);
            if (request.purpose != Purpose.READ) {
                // Readers may have joined the refresh before the store had shown what it replaces.
                flights.forEach(flight -> batch.answerEarly(flight, false));
            }
            if (batch.isSlow()) {
                flights.forEach(flight -> batch.answerEarly(flight, true));
            }
            if (lease != null) {
                Load.start(batch, leased, new HeldLease(lease, replaced));
            }
            loadWithoutLease(unserved);
            ask(unusable, Mode.IF_FREE, waited);
            heldLoosely.forEach(this::displace);
            waitFor(busy);
        }

        private void sort(Flight flight, Claim claim) {
            boolean granted = token.equals(claim.holder());
            boolean landed = services.running().hasLanded(flight);
            Entry entry = claim.value() == null || landed
                    ? null
                    : store.decode(flight.key, claim.value(), request.rules(), asked, mode == Mode.IF_ABSENT);
            boolean usable = entry != null
                    && entry.deadline() > asked.at()
                    && (request.purpose == Purpose.READ
                            || (batch.isBackground() && !services.freshness().isDue(entry, asked.at())));
            if (entry != null && usable) {
                found.add(flight);
                entries.add(entry);
            } else if (entry != null) {
                services.running().offerFallback(flight, entry);
            }
            if (usable || landed) {
                if (granted) {
                    leasedInVain.add(flight);
                }
            } else if (granted) {
                leased.add(flight);
                if (batch.isForced() && claim.value() != null) {
                    replaced = claim.value().bytes();
                }
            } else if (claim.value() != null && mode == Mode.IF_ABSENT) {
                unusable.add(flight);
            } else if (claim.holder() == null) {
                unserved.add(flight); // the store cannot serve this key now
            } else if (LooseLeases.isLoose(claim.holder())) {
                heldLoosely
                        .computeIfAbsent(claim.holder(), holder -> new ArrayList<>())
                        .add(flight);
            } else {
                busy.add(flight);
            }
        }

        /** Ends a lookup's lease and asks again. Taking it over would also take it from a node that just did so. */
        private void displace(String holder, List<Flight> flights) {
            request.call().then(link.release(new Lease(storeKeys(flights), holder)), released -> {
                if (released.isPresent()) {
                    ask(flights, mode, waited);
                } else {
                    loadWithoutLease(flights);
                }
                return true;
            });
        }

        private void waitFor(List<Flight> flights) {
            if (flights.isEmpty()) {
                return;
            }
            // A loader that waits for another node may be what that node waits for. Loading here shows such a cycle.
            if (batch.holdsUpALoader
                    && waited > services.environment().leaseTime().toNanos()) {
                loadWithoutLease(flights);
                return;
            }
            long pause = Math.min(LONGEST_PAUSE, Math.max(FIRST_PAUSE, waited / 4));
            Runnable askAgain = () -> ask(
                    flights.stream()
                            .filter(flight -> !services.running().hasLanded(flight))
                            .toList(),
                    mode == Mode.IF_ABSENT ? mode : Mode.IF_FREE,
                    waited + pause);
            services.environment().threads().after(pause, () -> request.call().execute(askAgain));
        }
    }
}
