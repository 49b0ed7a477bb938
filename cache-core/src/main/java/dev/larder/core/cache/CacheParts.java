package dev.larder.core.cache;

import dev.larder.core.derived.Dependencies;
import dev.larder.core.events.CacheEvents;
import dev.larder.core.flight.Fences;
import dev.larder.core.flight.FlightOwner;
import dev.larder.core.flight.FlightTable;
import dev.larder.core.flight.Gate;
import dev.larder.core.flight.RunningFlights;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.Target;
import dev.larder.core.load.Audits;
import dev.larder.core.load.LoadBatch;
import dev.larder.core.load.LoadServices;
import dev.larder.core.load.OriginBackoff;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Freshness;
import dev.larder.core.memory.MemoryTier;
import dev.larder.core.options.SharedSettings;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.Environment;
import dev.larder.core.tiers.Invalidations;
import dev.larder.core.tiers.Puts;
import dev.larder.core.tiers.SlidingDeadlines;
import dev.larder.core.tiers.Sources;
import dev.larder.core.tiers.StoreTier;
import dev.larder.core.tiers.ValueWarnings;
import dev.larder.spi.MemoryTable;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The parts of one named cache that its views call. Each part is given only the ones below it that it needs. */
public final class CacheParts {
    final LoadServices services;
    final Puts puts;
    final Lookups lookups;

    private CacheParts(LoadServices services, Puts puts) {
        this.services = services;
        this.puts = puts;
        this.lookups = new Lookups(services);
    }

    /** Makes the parts of a new cache. The link is null if it is local. */
    public static CacheParts assemble(
            String name,
            SharedSettings settings,
            Environment environment,
            KeySpace keys,
            @Nullable StoreLink link,
            Dependencies dependencies,
            Function<MemoryTable.Spec<Entry>, MemoryTable<Entry>> tables) {
        CacheEvents events = new CacheEvents(name, keys);
        Freshness freshness = new Freshness(settings, environment, link);
        FlightTable flights = new FlightTable();
        MemoryTier memory =
                new MemoryTier(name, settings, environment, keys, freshness, events, flights::lockOf, tables);
        Fences fences = new Fences(flights, memory);
        Gate gate = new Gate(name, settings.enabled(), flights, fences, memory, freshness);
        RunningFlights running = new RunningFlights(flights, fences, freshness);
        ValueWarnings warnings = new ValueWarnings(name);
        StoreTier store = link != null && settings.storesValues()
                ? new StoreTier(name, settings, environment, link, events.statistics(), warnings, dependencies)
                : null;
        Sources sources = new Sources(dependencies, keys.scope(), link);
        Invalidations invalidations =
                new Invalidations(name, environment, keys, gate, fences, memory, events, sources, link);
        LoadServices services = new LoadServices(
                name,
                environment,
                keys,
                settings.weakKeys(),
                events,
                freshness,
                memory,
                gate,
                running,
                store,
                invalidations,
                new SlidingDeadlines(name, freshness, store == null ? null : link),
                warnings,
                new OriginBackoff(name, running, freshness),
                sources,
                settings.tracksDependencies(),
                new Audits());
        return new CacheParts(
                services, new Puts(name, environment, sources, gate, memory, events, invalidations, store));
    }

    /** Returns its keys. */
    public KeySpace keys() {
        return services.keys();
    }

    /** Returns its invalidations. */
    public Invalidations invalidations() {
        return services.invalidations();
    }

    /** Makes its hits look for a tracker from now on. */
    public void expectTrackedReads() {
        services.events().expectTrackedReads();
    }

    /** Closes the cache. */
    public void close() {
        beginClose().run();
    }

    /** Makes the cache refuse all calls, and returns the rest of closing, which runs listeners and fails the loads. */
    public Runnable beginClose() {
        List<FlightOwner> running = services.gate().close();
        return () -> {
            services.sources().changed(Target.ALL).run(); // nothing would tell of their later changes
            lookups.close();
            services.events().close();
            running.forEach(owner -> ((LoadBatch) owner).abort(services.gate().closedException()));
        };
    }
}
