package dev.larder.core.load;

import dev.larder.CacheEntry.Source;
import dev.larder.core.derived.Derivation;
import dev.larder.core.derived.Tracker;
import dev.larder.core.events.CacheEvents;
import dev.larder.core.flight.Gate;
import dev.larder.core.flight.RunningFlights;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Freshness;
import dev.larder.core.memory.MemoryTier;
import dev.larder.core.support.Environment;
import dev.larder.core.tiers.Invalidations;
import dev.larder.core.tiers.SlidingDeadlines;
import dev.larder.core.tiers.Sources;
import dev.larder.core.tiers.StoreTier;
import dev.larder.core.tiers.ValueWarnings;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one cache that its loads call. None of them calls back.
 *
 * @param store null if values stay in memory
 */
public record LoadServices(
        String name,
        Environment environment,
        KeySpace keys,
        boolean weakKeys,
        CacheEvents events,
        Freshness freshness,
        MemoryTier memory,
        Gate gate,
        RunningFlights running,
        @Nullable StoreTier store,
        Invalidations invalidations,
        SlidingDeadlines deadlines,
        ValueWarnings warnings,
        OriginBackoff backoff,
        Sources sources,
        boolean tracksDependencies,
        Audits audits) {

    /** Returns an empty set that compares keys as the cache does. */
    public Set<Object> newKeySet() {
        return weakKeys ? Collections.newSetFromMap(new IdentityHashMap<>()) : new LinkedHashSet<>();
    }

    /** Returns what a load of this cache has read. Its memory is from now on trusted only as far as those sources are. */
    public @Nullable Derivation derivationFrom(@Nullable Tracker tracker) {
        Derivation derivation = tracker == null ? null : tracker.derivation();
        if (derivation != null) {
            derivation.links().forEach(freshness::relyOn);
        }
        return derivation;
    }

    /** Tells which tier an entry that is at hand counts as coming from. */
    Source sourceOf(Entry entry) {
        return store == null || entry.equals(memory.peek(entry.id)) ? Source.MEMORY : Source.STORE;
    }
}
