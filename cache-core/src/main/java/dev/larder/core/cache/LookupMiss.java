package dev.larder.core.cache;

import dev.larder.CacheEntry;
import dev.larder.Lookup;
import dev.larder.Subscription;
import dev.larder.core.derived.Tracker;
import dev.larder.core.events.Counter;
import dev.larder.core.flight.Guard;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.load.LoadServices;
import dev.larder.core.load.WaitGraph;
import dev.larder.core.memory.Entry;
import dev.larder.core.store.Lease;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Trace;
import dev.larder.core.tiers.EntryRules;
import dev.larder.core.tiers.LooseLeases;
import dev.larder.core.tiers.Sources;
import dev.larder.core.tiers.StoreTier;
import dev.larder.spi.Leases.Write;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A lookup that found nothing, and holds the right to fill its key: a guard in memory, and a loose lease in the store. */
public final class LookupMiss implements Lookup<@Nullable Object> {
    private static final Duration LAPSE = Duration.ofMinutes(5);

    final CacheKey key;
    final EntryRules rules;
    final long startedAt;
    final Sources.Reading reading;
    volatile boolean committed;
    private final LoadServices services;
    private final @Nullable Guard guard;
    private final Set<LookupMiss> open;
    private final AtomicBoolean used = new AtomicBoolean();
    private final Trace trace;
    private volatile Trace.Span load = Trace.Span.NONE;

    /** Collects what the caller reads for its value, if the cache tracks that. */
    private volatile @Nullable Tracker tracker;

    /** Whether a fill has used it, and no close. */
    private volatile boolean offered;

    private volatile @Nullable Lease lease;
    private volatile boolean ownsLease;

    /** Whether a real load on another node holds the lease, and will fill the key itself. */
    private volatile boolean outranked;

    private volatile @Nullable Subscription lapse;

    /** It is in the given set for as long as it can be filled. */
    LookupMiss(
            LoadServices services,
            CacheKey key,
            EntryRules rules,
            long startedAt,
            @Nullable Guard guard,
            Set<LookupMiss> open,
            Sources.Reading reading) {
        this.services = services;
        this.key = key;
        this.rules = rules;
        this.startedAt = startedAt;
        this.guard = guard;
        this.open = open;
        this.reading = reading;
        this.trace = services.environment().trace();
        reading.awaits(key);
    }

    /** Returns the trackers of what the caller reads for its value: its own, and those of whoever made the lookup. */
    public List<Tracker> trackers() {
        return Stream.concat(Stream.ofNullable(tracker), reading.trackers().stream())
                .toList();
    }

    <T> CompletableFuture<T> traced(String operation, Supplier<CompletableFuture<T>> call) {
        return trace.around(operation, services.name(), () -> List.of(key.given()), call);
    }

    void claimed(StoreLink link, Lease asked, @Nullable String holder) {
        ownsLease = asked.token().equals(holder);
        outranked = !LooseLeases.isLoose(holder);
        lease = holder == null || outranked ? null : new Lease(asked.keys(), holder);
        if (ownsLease) {
            link.hold(asked);
        }
    }

    Lookup<@Nullable Object> open() {
        if (guard == null || outranked) {
            close();
        } else {
            tracker = services.tracksDependencies()
                    ? new Tracker(services.sources().dependencies())
                    : null;
            load = trace.start(Trace.LOAD, services.name(), () -> List.of(key.given()));
            open.add(this);
            try {
                lapse = services.environment().scheduler().schedule(LAPSE, this::close);
            } catch (RuntimeException refused) {
                close(); // still a miss, but not one that could stay open for ever
            }
        }
        services.events().miss(key.given());
        return this;
    }

    boolean land(Entry entry) {
        boolean landed = guard != null && services.gate().land(guard, entry, true) && guard.isValid();
        services.memory().reportRemovals();
        return landed;
    }

    @Override
    public Optional<CacheEntry<@Nullable Object>> entry() {
        return Optional.empty();
    }

    @Override
    public boolean fill(@Nullable Object value) {
        CallExecutor call = CallExecutor.onThisThread(services.environment());
        return call.join(fill(value, call));
    }

    @Override
    public CompletableFuture<Boolean> fillAsync(@Nullable Object value) {
        return WaitGraph.completingInScope(fill(value, CallExecutor.onWorkers(services.environment())));
    }

    private CompletableFuture<Boolean> fill(@Nullable Object value, CallExecutor call) {
        if (guard == null || !used.compareAndSet(false, true)) {
            return offered || reading.trackers().isEmpty()
                    ? CompletableFuture.completedFuture(false)
                    : Futures.attempt(() -> passOn(value));
        }
        offered = true;
        CompletableFuture<Boolean> filled = Futures.attempt(() -> store(guard, value, call));
        filled.whenComplete((stored, failure) -> free());
        return filled;
    }

    /** The value is not stored, but whoever made the lookup builds on it, and must not outlive it. */
    private CompletableFuture<Boolean> passOn(@Nullable Object value) {
        reading.got(key, rules.entry(key, value, null, services.freshness().now(), 0, startedAt, null));
        return CompletableFuture.completedFuture(false);
    }

    private CompletableFuture<Boolean> store(Guard guard, @Nullable Object value, CallExecutor call) {
        long now = services.freshness().now();
        endLoad();
        services.events().statistics().addLoad(now - startedAt, false);
        Entry entry = rules.entry(
                key,
                rules.copy(value, services.warnings()),
                null,
                now,
                now - startedAt,
                startedAt,
                services.derivationFrom(tracker));
        if (!entry.hasLifetime() || entry.isOutdated()) {
            // It does not land, which would end the guard for the other lookups that share it.
            if (entry.hasLifetime()) {
                services.events().statistics().add(Counter.FENCED_LOADS);
            }
            reading.got(key, entry);
            return CompletableFuture.completedFuture(false);
        }
        StoreTier store = services.store();
        Lease held = lease;
        Write write = store == null ? null : store.encode(key, entry, rules, held == null ? "" : held.token());
        reading.got(key, entry);
        CompletableFuture<Optional<List<Boolean>>> commit = CompletableFuture.completedFuture(Optional.empty());
        // Without the guard, a local invalidation during an outage, or an earlier fill, has already said no.
        if (store != null && write != null && held != null && services.running().admits(guard, entry)) {
            ownsLease = false;
            commit = traced(Trace.STORE_WRITE, () -> store.link().commit(held, List.of(write)));
        }
        return call.then(commit, stored -> {
            committed = stored.isPresent() && stored.get().get(0);
            boolean overtaken = !services.running().hasLanded(guard);
            boolean filled = ((committed || stored.isEmpty()) && land(entry)) || committed;
            if (filled) {
                services.events().write(key.given(), entry.value());
            } else if (services.gate().isEnabled() && overtaken) {
                services.events().statistics().add(Counter.FENCED_LOADS);
            }
            return filled;
        });
    }

    @Override
    public void close() {
        if (used.compareAndSet(false, true)) {
            free();
        }
    }

    private void endLoad() {
        Trace.Span span = load;
        load = Trace.Span.NONE;
        span.end(null);
    }

    private void free() {
        open.remove(this);
        endLoad();
        Optional.ofNullable(tracker).ifPresent(Tracker::close);
        Optional.ofNullable(lapse).ifPresent(Subscription::close);
        Optional.ofNullable(guard).ifPresent(services.gate()::release);
        Lease held = lease;
        if (ownsLease && held != null && services.store() != null) {
            services.store().link().release(held);
        }
    }
}
