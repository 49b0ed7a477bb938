package dev.larder.core.tiers;

import dev.larder.CacheEvent;
import dev.larder.Delivery;
import dev.larder.core.events.CacheEvents;
import dev.larder.core.flight.Fences;
import dev.larder.core.flight.Gate;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.Invalidation;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.Selector;
import dev.larder.core.keys.Target;
import dev.larder.core.memory.MemoryTier;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Trace;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes one cache's invalidations through memory, to the store and the other nodes, and through memory again. */
public final class Invalidations {
    private final KeySpace keys;
    private final Gate gate;
    private final Fences fences;
    private final MemoryTier memory;
    private final CacheEvents events;
    private final @Nullable StoreLink link;
    private final Sources sources;
    private final String name;
    private final Environment environment;

    /** The link is null for a cache that is local. */
    public Invalidations(
            String name,
            Environment environment,
            KeySpace keys,
            Gate gate,
            Fences fences,
            MemoryTier memory,
            CacheEvents events,
            Sources sources,
            @Nullable StoreLink link) {
        this.name = name;
        this.environment = environment;
        this.sources = sources;
        this.keys = keys;
        this.gate = gate;
        this.fences = fences;
        this.memory = memory;
        this.events = events;
        this.link = link;
    }

    /** Tells whether the cache sends and receives invalidations by this link. */
    public boolean travelBy(StoreLink other) {
        return other.equals(link);
    }

    boolean areLocal() {
        return link == null;
    }

    /** Invalidates everywhere. */
    public CompletableFuture<Delivery> invalidate(Invalidation invalidation, CallExecutor call) {
        gate.ensureOpen();
        if (link == null) {
            applyHere(invalidation.target());
            return CompletableFuture.completedFuture(Delivery.DONE);
        }
        fences.invalidate(invalidation.target());
        Runnable reportDerived = sources.changed(invalidation.target());
        Supplier<List<Object>> named = () -> invalidation.target().ids().stream()
                .flatMap(id -> Stream.ofNullable(keys.keyOf(id)))
                .toList();
        CompletableFuture<Delivery> sent = environment
                .trace()
                .around(Trace.STORE_INVALIDATE, name, named, () -> link.invalidate(invalidation.selectors()));
        return call.then(sent, delivery -> {
            applyHere(invalidation.target());
            reportDerived.run();
            return delivery;
        });
    }

    /** Invalidates one key everywhere. */
    public CompletableFuture<Delivery> invalidate(CacheKey key, CallExecutor call) {
        return invalidate(new Invalidation(Target.key(key.id(), key.storeKey()), selectorsOf(key)), call);
    }

    /** The last pass of an invalidation through this node's memory, which listeners hear of. */
    public void applyHere(Target target) {
        fences.invalidate(target);
        Runnable reportDerived = sources.changed(target);
        report(target);
        reportDerived.run();
    }

    /**
     * The same for several caches, in all of which it has taken effect before a listener hears of it.
     *
     * @param dropDerived calls {@link Dependencies#changed}, which concerns caches that this node has not declared too
     */
    public static void applyHere(List<Invalidations> caches, Target target, Supplier<Runnable> dropDerived) {
        hide(caches, target);
        Runnable reportDerived = dropDerived.get();
        caches.forEach(cache -> cache.report(target));
        reportDerived.run();
    }

    /** A pass through the memory of several caches that is no event of its own. */
    public static void hide(List<Invalidations> caches, Target target) {
        Fences.invalidate(caches.stream().map(cache -> cache.fences).toList(), target);
    }

    /** The same for one key. */
    void hide(CacheKey key) {
        fences.invalidate(Target.key(key.id(), key.storeKey()));
    }

    void hideNamesakes(CacheKey key) {
        fences.invalidateNamesakes(key.id(), key.requireStoreKey());
    }

    private void report(Target target) {
        memory.reportRemovals();
        if (events.wants(CacheEvent.Type.INVALIDATION)) {
            events.invalidation(key -> {
                Object id = keys.idOf(key);
                return target.tag() != null ? memory.peek(id) == null : target.covers(id, keys.storeKeyOf(key));
            });
        }
    }

    /** Removes the key from the store and from other nodes, when this node's memory has something newer. */
    public CompletableFuture<Delivery> invalidateElsewhere(CacheKey key) {
        return link == null ? CompletableFuture.completedFuture(Delivery.DONE) : link.invalidate(selectorsOf(key));
    }

    /** Tells other nodes that the store has a newer value for the key. */
    public CompletableFuture<Delivery> announce(CacheKey key) {
        return Objects.requireNonNull(link).announce(selectorsOf(key));
    }

    private List<Selector> selectorsOf(CacheKey key) {
        return link == null ? List.of() : Selector.keys(keys.scope(), List.of(key.requireStoreKey()));
    }
}
