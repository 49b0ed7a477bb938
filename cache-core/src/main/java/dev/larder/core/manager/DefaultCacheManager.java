package dev.larder.core.manager;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.Invalidator;
import dev.larder.StoreStatus;
import dev.larder.Subscription;
import dev.larder.TypeToken;
import dev.larder.core.cache.CacheParts;
import dev.larder.core.cache.InvalidatorView;
import dev.larder.core.keys.Invalidation;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.Selector;
import dev.larder.core.keys.Target;
import dev.larder.core.load.WaitGraph;
import dev.larder.core.providers.Providers;
import dev.larder.core.store.StoreLink;
import dev.larder.core.store.StoreLinks;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Futures;
import dev.larder.core.support.ManagerConfig;
import dev.larder.core.support.Trace;
import dev.larder.internal.Relay;
import dev.larder.spi.CacheClock;
import dev.larder.spi.Codec;
import dev.larder.spi.Scheduler;
import dev.larder.spi.StoreFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link CacheManager}. */
public final class DefaultCacheManager implements CacheManager {
    private final Environment environment;
    private final Providers providers;
    private final StoreLinks links;
    private final CacheRegistry registry;
    private final CallExecutor background;
    private final Set<CacheManager> dependants = Collections.newSetFromMap(new WeakHashMap<>());

    private DefaultCacheManager(ManagerConfig config) {
        environment = new Environment(config);
        providers = new Providers(config);
        links = new StoreLinks(environment, providers, this::receive);
        registry = new CacheRegistry(config, environment, providers, links);
        background = CallExecutor.onWorkers(environment);
    }

    /** Builds a manager and opens its store, leaving nothing open if that fails. */
    public static CacheManager open(ManagerConfig config) {
        DefaultCacheManager manager = new DefaultCacheManager(config);
        try {
            // Tries the defaults now, and learns from them which store a cache gets.
            List<StoreFactory> stores =
                    manager.registry.options("defaults", TypeToken.of(Object.class), TypeToken.of(Object.class)).stores;
            Stream.of(config.stores, stores).filter(chain -> !chain.isEmpty()).forEach(manager.links::to);
            return manager;
        } catch (RuntimeException | Error e) {
            manager.close();
            throw e;
        }
    }

    private void receive(StoreLink link, Selector selector) {
        registry.receive(link, selector);
    }

    @Override
    public <K, V extends @Nullable Object> CacheBuilder<K, V> cache(
            String name, TypeToken<K> keyType, TypeToken<V> valueType) {
        return registry.options(name, keyType, valueType);
    }

    @Override
    public List<Cache<?, ?>> caches() {
        return List.copyOf(registry.caches().values());
    }

    @Override
    public Optional<Cache<?, ?>> find(String name) {
        return Optional.ofNullable(registry.caches().get(name));
    }

    @Override
    public boolean drop(String name) {
        return registry.drop(name);
    }

    @Override
    public Subscription onCache(Consumer<? super Cache<?, ?>> listener) {
        return registry.onCache(listener);
    }

    @Override
    public Invalidator<Object> invalidator(String name) {
        Objects.requireNonNull(name, "name");
        return new InvalidatorView<>(environment) {
            @Override
            protected CompletableFuture<Delivery> invalidate(
                    Function<KeySpace, Invalidation> which, CallExecutor call) {
                return registry.invalidate(name, which, call);
            }
        };
    }

    @Override
    public Delivery invalidateAll() {
        return invalidateNow(Selector.all(registry.namespaceScope()));
    }

    @Override
    public CompletableFuture<Delivery> invalidateAllAsync() {
        return WaitGraph.completingInScope(invalidate(Selector.all(registry.namespaceScope()), background));
    }

    @Override
    public Delivery invalidateTag(String tag) {
        return invalidateNow(Selector.tag(registry.namespaceScope(), tag));
    }

    @Override
    public CompletableFuture<Delivery> invalidateTagAsync(String tag) {
        return WaitGraph.completingInScope(invalidate(Selector.tag(registry.namespaceScope(), tag), background));
    }

    private Delivery invalidateNow(Selector selector) {
        CallExecutor call = CallExecutor.onThisThread(environment);
        return call.join(invalidate(selector, call));
    }

    private CompletableFuture<Delivery> invalidate(Selector selector, CallExecutor call) {
        registry.ensureOpen();
        Target target = Target.of(selector);
        List<StoreLink> all = links.all();
        Runnable reportDerived = all.isEmpty() ? () -> {} : registry.hideEverywhere(target);
        return call.then(
                Futures.all(all.stream()
                        .map(link -> environment
                                .trace()
                                .around(Trace.STORE_INVALIDATE, "", List::of, () -> link.invalidate(List.of(selector))))
                        .toList()),
                deliveries -> {
                    registry.applyHere(registry.invalidations(), selector.scope(), target, null);
                    reportDerived.run();
                    return deliveries.contains(Delivery.PENDING) ? Delivery.PENDING : Delivery.DONE;
                });
    }

    @Override
    public List<StoreStatus> stores() {
        return links.all().stream().map(StoreLink::status).toList();
    }

    @Override
    public <T> Codec<T> codec(TypeToken<T> type) {
        return providers.codec(type, null);
    }

    @Override
    public String namespace() {
        return environment.namespace();
    }

    @Override
    public CacheClock clock() {
        return environment.clock();
    }

    @Override
    public Scheduler scheduler() {
        return new OwnScheduler(this);
    }

    @Override
    public Executor executor() {
        return environment.executor();
    }

    /** Knows its manager, which can so be found behind a decorator too. */
    private record OwnScheduler(DefaultCacheManager owner) implements Scheduler, Relay.Source {
        @Override
        public Relay relay() {
            return new ManagerRelay(owner.registry, owner.links);
        }

        @Override
        public Subscription schedule(Duration delay, Runnable task) {
            return owner.environment.scheduler().schedule(delay, task);
        }
    }

    /** Closes the dependant with the manager whose scheduler it uses. Does not keep it from being collected. */
    public static void closeWith(Scheduler scheduler, CacheManager dependant) {
        if (scheduler instanceof OwnScheduler own) {
            own.owner().addDependant(dependant);
        }
    }

    private void addDependant(CacheManager dependant) {
        synchronized (dependants) {
            registry.ensureOpen();
            dependants.add(dependant);
        }
    }

    private List<CacheManager> dependants() {
        synchronized (dependants) {
            return new ArrayList<>(dependants);
        }
    }

    @Override
    public void close() {
        if (registry.close()) {
            try (environment;
                    links) {
                registry.all().forEach(CacheParts::close);
                dependants().forEach(CacheManager::close);
            }
        }
    }
}
