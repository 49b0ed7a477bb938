package dev.larder.core.tiers;

import dev.larder.Delivery;
import dev.larder.core.events.CacheEvents;
import dev.larder.core.events.Counter;
import dev.larder.core.flight.Gate;
import dev.larder.core.flight.Guard;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.Target;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.MemoryTier;
import dev.larder.core.store.Lease;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Trace;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Write;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Writes that a caller makes. In a store a put takes the key's lease and commits like a load, so that one which is held up
 * in the network cannot land after a later invalidation.
 */
public final class Puts {
    private final String name;
    private final Environment environment;
    private final Sources sources;
    private final CallExecutor workers;
    private final Gate gate;
    private final MemoryTier memory;
    private final CacheEvents events;
    private final Invalidations invalidations;
    private final @Nullable StoreTier store;

    /**
     * What became of a put beyond memory.
     *
     * @param overtaken whether the store refused it, because a later invalidation or put came first
     */
    private record Outcome(Delivery delivery, boolean overtaken) {}

    /** The store is null if values stay in memory. */
    public Puts(
            String name,
            Environment environment,
            Sources sources,
            Gate gate,
            MemoryTier memory,
            CacheEvents events,
            Invalidations invalidations,
            @Nullable StoreTier store) {
        this.name = name;
        this.environment = environment;
        this.sources = sources;
        this.workers = CallExecutor.onWorkers(environment);
        this.gate = gate;
        this.memory = memory;
        this.events = events;
        this.invalidations = invalidations;
        this.store = store;
    }

    /** Puts an entry that the rules have just made, and waits for the store. */
    public Delivery put(CacheKey key, Entry entry, EntryRules rules) {
        if (putLocally(key, entry)) {
            return Delivery.DONE;
        }
        CallExecutor call = CallExecutor.onThisThread(environment);
        return call.join(putEverywhere(key, entry, rules, call));
    }

    /** The same without waiting. */
    public CompletableFuture<Delivery> putAsync(CacheKey key, Entry entry, EntryRules rules) {
        return putLocally(key, entry)
                ? CompletableFuture.completedFuture(Delivery.DONE)
                : putEverywhere(key, entry, rules, workers);
    }

    private boolean putLocally(CacheKey key, Entry entry) {
        if (!invalidations.areLocal() || !gate.isEnabled() || !entry.hasLifetime()) {
            return false;
        }
        Object value = entry.value(); // before another put can overwrite it
        gate.replace(entry);
        sources.replaced(key);
        events.statistics().add(Counter.PUTS);
        memory.reportRemovals();
        events.write(key.given(), value);
        return true;
    }

    private CompletableFuture<Delivery> putEverywhere(CacheKey key, Entry entry, EntryRules rules, CallExecutor call) {
        gate.ensureOpen();
        events.statistics().add(Counter.PUTS);
        if (!gate.isEnabled() || !entry.hasLifetime()) {
            return invalidations.invalidate(key, call);
        }
        Write write = store == null
                ? null
                : store.encode(key, entry, rules, store.link().newToken());
        Gate.Displacement displacement = gate.displace(key, entry.writtenAt());
        Guard guard = displacement.guard();
        Runnable reportDerived = sources.changed(Target.key(key.id(), key.storeKey()));
        Trace.Span span = environment.trace().start(Trace.STORE_WRITE, name, () -> List.of(key.given()));
        CompletableFuture<Outcome> sent = store == null || write == null
                ? invalidateElsewhere(key)
                : store.link().beforeClose(write(store.link(), key, write));
        return call.then(sent, outcome -> {
            span.endAfter(outcome.delivery());
            if (!gate.land(guard, entry, !outcome.overtaken()) || !guard.isValid()) {
                // Whatever took the guard's place may have fetched the old value before the store had the new one.
                invalidations.hide(key);
            }
            invalidations.hideNamesakes(key);
            sources.replaced(key);
            reportDerived.run();
            Optional.ofNullable(displacement.old()).ifPresent(memory::reportReplaced);
            memory.reportRemovals();
            events.write(key.given(), entry.value());
            return outcome.delivery();
        });
    }

    private CompletableFuture<Outcome> write(StoreLink link, CacheKey key, Write write) {
        Lease lease = new Lease(List.of(write.key()), write.token());
        return link.acquire(lease, Mode.REPLACE)
                .thenCompose(claims -> claims.isEmpty()
                        ? CompletableFuture.completedFuture(Optional.<List<Boolean>>empty())
                        : link.commit(lease, List.of(write)))
                .thenCompose(stored -> stored.isEmpty()
                        ? invalidateElsewhere(key)
                        : invalidations
                                .announce(key)
                                .thenApply(delivery ->
                                        new Outcome(delivery, !stored.get().get(0))));
    }

    private CompletableFuture<Outcome> invalidateElsewhere(CacheKey key) {
        return invalidations.invalidateElsewhere(key).thenApply(delivery -> new Outcome(delivery, false));
    }
}
