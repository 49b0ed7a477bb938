package dev.larder.core.manager;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.Delivery;
import dev.larder.Subscription;
import dev.larder.TypeToken;
import dev.larder.core.cache.CacheParts;
import dev.larder.core.cache.CacheView;
import dev.larder.core.cache.Declaration;
import dev.larder.core.derived.Dependencies;
import dev.larder.core.keys.Invalidation;
import dev.larder.core.keys.KeyShapes;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.Selector;
import dev.larder.core.keys.Target;
import dev.larder.core.load.LoadRules;
import dev.larder.core.memory.Entry;
import dev.larder.core.options.CacheOptions;
import dev.larder.core.options.OptionChecks;
import dev.larder.core.options.SharedSettings;
import dev.larder.core.options.ViewSettings;
import dev.larder.core.providers.Providers;
import dev.larder.core.store.StoreLink;
import dev.larder.core.store.StoreLinks;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Log;
import dev.larder.core.support.ManagerConfig;
import dev.larder.core.support.Trace;
import dev.larder.core.tiers.EntryRules;
import dev.larder.core.tiers.Invalidations;
import dev.larder.spi.EvictionPolicy;
import dev.larder.spi.EvictionProvider;
import dev.larder.spi.KeyAdapter;
import dev.larder.spi.KeyStrategy;
import dev.larder.spi.MemoryTable;
import dev.larder.spi.StoreFactory;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A manager's caches by name. Checks each declaration against itself and against the earlier ones. Thread-safe. */
final class CacheRegistry {
    private final Environment environment;
    private final Providers providers;
    private final StoreLinks links;
    private final KeyShapes shapes;
    private final Dependencies dependencies = new Dependencies();
    private final boolean enabled;
    private final List<StoreFactory> stores;
    private final List<Consumer<? super CacheBuilder<?, ?>>> defaults;
    private final Function<String, Optional<Consumer<CacheBuilder<?, ?>>>> overrides;

    private final Map<String, CacheView<?, ?>> caches = new ConcurrentSkipListMap<>();
    private final Map<String, CacheParts> byScope = new ConcurrentHashMap<>();
    private final Map<String, KeySpace> namesByScope = new ConcurrentHashMap<>();
    private final List<Consumer<? super Cache<?, ?>>> listeners = new CopyOnWriteArrayList<>();
    private boolean tracking;
    private volatile boolean closed;

    CacheRegistry(ManagerConfig config, Environment environment, Providers providers, StoreLinks links) {
        this.environment = environment;
        this.providers = providers;
        this.links = links;
        this.shapes = new KeyShapes(() -> providers.all(KeyAdapter.class));
        this.enabled = config.enabled;
        this.stores = config.stores;
        this.defaults = List.copyOf(config.defaults);
        this.overrides = config.overrides;
    }

    <K, V extends @Nullable Object> CacheOptions<K, V> options(
            String name, TypeToken<K> keyType, TypeToken<V> valueType) {
        ensureOpen();
        DefaultCacheBuilder<K, V> builder = new DefaultCacheBuilder<>(name, keyType, valueType, stores);
        defaults.forEach(each -> each.accept(builder));
        builder.declareIn(this);
        return builder;
    }

    <C extends CacheView<?, ?>> C declare(CacheOptions<?, ?> given, Function<Declaration, C> viewOf) {
        CacheOptions<?, ?> options = overridden(given.copy());
        ViewSettings settings = settingsOf(options);
        EntryRules rules = new EntryRules(options, settings.shared(), providers, environment.clock());
        CacheView<?, ?> first = caches.get(options.name);
        if (first == null) {
            // Made outside the lock, because opening a store can take seconds; the loser of a race is garbage.
            C view = viewOf.apply(declaration(partsOf(options, settings.shared()), options, settings, rules));
            first = register(
                    view,
                    settings.shared().stores().isEmpty()
                            ? keysOf(options, Object.class, true)
                            : view.parts().keys());
            if (first == view) {
                return view;
            }
        }
        ViewSettings existing = first.settings();
        Checks.require(
                existing.equals(settings),
                () -> "Cache \"" + Log.show(options.name) + "\" is declared again with "
                        + ViewSettings.differences(existing.describe(), settings.describe())
                        + ". Make the declarations agree, or use another name.");
        return viewOf.apply(declaration(first.parts(), options, settings, rules));
    }

    private Declaration declaration(
            CacheParts parts, CacheOptions<?, ?> options, ViewSettings settings, EntryRules rules) {
        if (options.trackDependencies || options.auditShare > 0) {
            dependencies.use();
        }
        return new Declaration(parts, settings, rules, LoadRules.of(options, environment), changes -> {
            CacheOptions<?, ?> changed = options.copy();
            changes.accept(changed);
            return derive(parts, settings.shared(), overridden(changed));
        });
    }

    private Declaration derive(CacheParts parts, SharedSettings shared, CacheOptions<?, ?> options) {
        ViewSettings settings = settingsOf(options);
        Checks.require(
                shared.equals(settings.shared()),
                () -> "A view of cache \"" + Log.show(options.name) + "\" cannot have "
                        + ViewSettings.differences(
                                shared.describe(), settings.shared().describe())
                        + ": all views share that. Declare another cache.");
        return declaration(parts, options, settings, new EntryRules(options, shared, providers, environment.clock()));
    }

    private CacheView<?, ?> register(CacheView<?, ?> view, KeySpace names) {
        List<Consumer<? super Cache<?, ?>>> toTell;
        synchronized (this) {
            ensureOpen();
            CacheView<?, ?> first = caches.get(view.name());
            if (first != null) {
                return first;
            }
            tracking |= view.settings().tracksDependencies();
            if (tracking) {
                view.parts().expectTrackedReads();
                all().forEach(CacheParts::expectTrackedReads);
            }
            // In this order, so that invalidations reach the cache before anyone else can use it.
            namesByScope.put(names.scope(), names);
            byScope.put(view.parts().keys().scope(), view.parts());
            caches.put(view.name(), view);
            toTell = List.copyOf(listeners);
        }
        toTell.forEach(listener -> tell(listener, view));
        return view;
    }

    boolean drop(String name) {
        CacheView<?, ?> dropped;
        Runnable rest;
        synchronized (this) {
            ensureOpen();
            dropped = caches.get(name);
            if (dropped == null) {
                return false;
            }
            // It serves nothing by the time that invalidations stop reaching it.
            rest = dropped.parts().beginClose();
            caches.remove(name);
            byScope.remove(dropped.parts().keys().scope());
            namesByScope.remove(dropped.parts().keys().scope());
        }
        rest.run();
        return true;
    }

    private CacheOptions<?, ?> overridden(CacheOptions<?, ?> options) {
        overrides.apply(options.name).ifPresent(override -> override.accept(options));
        return options;
    }

    private ViewSettings settingsOf(CacheOptions<?, ?> options) {
        return OptionChecks.settingsOf(
                options, enabled, overrides.apply(options.name).isPresent());
    }

    private CacheParts partsOf(CacheOptions<?, ?> options, SharedSettings shared) {
        Supplier<? extends EvictionPolicy> policy = options.evictionPolicy;
        Function<MemoryTable.Spec<Entry>, MemoryTable<Entry>> tables = policy != null
                ? spec -> MemoryTable.governedBy(policy.get(), spec)
                : providers.named(EvictionProvider.class, EvictionProvider::name, options.evictionName)::create;
        KeySpace keys =
                keysOf(options, options.keyType.rawType(), !shared.stores().isEmpty());
        if (!shared.stores().isEmpty()) {
            options.keyParts.get().forEach(part -> keysOf(options, part, true)); // for the check of the type
        }
        return CacheParts.assemble(
                options.name,
                shared,
                environment,
                keys,
                shared.stores().isEmpty() ? null : links.to(shared.stores()),
                dependencies,
                tables);
    }

    private KeySpace keysOf(CacheOptions<?, ?> options, Class<?> type, boolean shared) {
        KeyStrategy strategy = options.keyStrategy != null
                ? options.keyStrategy
                : providers.named(KeyStrategy.class, KeyStrategy::name, options.keyStrategyName);
        return new KeySpace(
                environment.namespace(),
                options.name,
                type,
                options.weakKeys,
                shapes,
                strategy,
                shared,
                options.strict);
    }

    /** Invalidates in the named cache, or, if there is none here, where the defaults would put it. */
    CompletableFuture<Delivery> invalidate(String name, Function<KeySpace, Invalidation> which, CallExecutor call) {
        CacheView<?, ?> declared = caches.get(name);
        if (declared != null) {
            return declared.parts()
                    .invalidations()
                    .invalidate(which.apply(declared.parts().keys()), call);
        }
        CacheOptions<?, ?> options = overridden(options(name, TypeToken.of(Object.class), TypeToken.of(Object.class)));
        Invalidation invalidation = which.apply(keysOf(options, options.keyType.rawType(), !options.stores.isEmpty()));
        if (options.stores.isEmpty()) {
            return CompletableFuture.completedFuture(Delivery.DONE);
        }
        StoreLink link = links.to(options.stores);
        return call.then(
                environment
                        .trace()
                        .around(
                                Trace.STORE_INVALIDATE,
                                name,
                                List::of,
                                () -> link.invalidate(invalidation.selectors())),
                delivery -> {
                    invalidation
                            .selectors()
                            .forEach(selector -> receive(link, selector)); // it may have been declared meanwhile
                    return delivery;
                });
    }

    /** Applies an invalidation that came by the link to the caches in its scope. */
    void receive(StoreLink link, Selector selector) {
        Collection<CacheParts> covered = within(selector.scope());
        if (!covered.isEmpty() || dependencies.isInUse()) {
            applyHere(
                    covered.stream()
                            .map(CacheParts::invalidations)
                            .filter(cache -> cache.travelBy(link))
                            .toList(),
                    selector.scope(),
                    Target.of(selector),
                    link);
        }
    }

    /** The first pass of an invalidation of all caches. Returns what tells the listeners of derived entries. */
    Runnable hideEverywhere(Target target) {
        Invalidations.hide(invalidations(), target);
        return dependencies.changed(null, null, target);
    }

    /** The last pass of an invalidation through these caches and what was derived from them. The link is null for all links. */
    void applyHere(List<Invalidations> caches, String scope, Target target, @Nullable StoreLink link) {
        Invalidations.applyHere(
                caches,
                target,
                () -> dependencies.changed(scope.equals(namespaceScope()) ? null : scope, link, target));
    }

    Collection<CacheParts> within(String scope) {
        CacheParts one = byScope.get(scope);
        return one != null ? List.of(one) : scope.equals(namespaceScope()) ? all() : List.of();
    }

    @Nullable
    CacheParts partsOf(String name) {
        CacheView<?, ?> declared = caches.get(name);
        return declared == null ? null : declared.parts();
    }

    /** Returns the keys of a cache as a store would name them, whether or not it has one. */
    KeySpace namesOf(CacheParts cache) {
        return namesByScope.getOrDefault(cache.keys().scope(), cache.keys());
    }

    /** The same by name, with the default key strategy for a cache that is not declared here. */
    KeySpace namesOf(String name) {
        CacheParts declared = partsOf(name);
        TypeToken<Object> any = TypeToken.of(Object.class);
        return declared != null ? namesOf(declared) : keysOf(overridden(options(name, any, any)), Object.class, true);
    }

    boolean isClosed() {
        return closed;
    }

    String namespaceScope() {
        return environment.namespace() + ":";
    }

    List<Invalidations> invalidations() {
        return all().stream().map(CacheParts::invalidations).toList();
    }

    Collection<CacheParts> all() {
        return byScope.values();
    }

    Map<String, ? extends Cache<?, ?>> caches() {
        return caches;
    }

    Subscription onCache(Consumer<? super Cache<?, ?>> given) {
        Consumer<Cache<?, ?>> listener = given::accept; // its own object, so that each subscription removes only itself
        List<CacheView<?, ?>> existing;
        synchronized (this) {
            existing = List.copyOf(caches.values());
            listeners.add(listener);
        }
        existing.forEach(cache -> tell(listener, cache));
        return () -> listeners.remove(listener);
    }

    private static void tell(Consumer<? super Cache<?, ?>> listener, Cache<?, ?> cache) {
        try {
            listener.accept(cache);
        } catch (RuntimeException e) {
            Log.LOGGER.log(
                    System.Logger.Level.WARNING,
                    "A listener failed on the new cache \"" + Log.show(cache.name()) + "\"",
                    e);
        }
    }

    void ensureOpen() {
        if (closed) {
            throw new IllegalStateException("The cache manager is closed");
        }
    }

    /** Tells whether this call was the one that closed. */
    synchronized boolean close() {
        boolean first = !closed;
        closed = true;
        listeners.clear();
        return first;
    }
}
