package dev.larder.core.store;

import dev.larder.core.keys.Selector;
import dev.larder.core.providers.Providers;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Log;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;

/** Opens each store of a manager once, and closes them all. Thread-safe. */
public final class StoreLinks implements AutoCloseable {
    private final Environment environment;
    private final Providers providers;
    private final BiConsumer<StoreLink, Selector> memory;
    private final List<CacheStore> opened = new ArrayList<>();
    private final Map<StoreFactory, SingleStore> backends = new HashMap<>();
    private final Map<List<StoreFactory>, StoreLink> byChain = new ConcurrentHashMap<>();
    private final List<StoreLink> links = new CopyOnWriteArrayList<>();
    private boolean closed;

    /** Other nodes' invalidations go to {@code memory}, with the link that they came by. */
    public StoreLinks(Environment environment, Providers providers, BiConsumer<StoreLink, Selector> memory) {
        this.environment = environment;
        this.providers = providers;
        this.memory = memory;
    }

    /** Returns the link to a chain of one or more stores, nearest first. */
    public StoreLink to(List<StoreFactory> chain) {
        StoreLink link = byChain.get(chain);
        return link != null ? link : open(chain);
    }

    private synchronized StoreLink open(List<StoreFactory> chain) {
        if (closed) {
            throw new IllegalStateException("The cache manager is closed");
        }
        Checks.require(
                Set.copyOf(chain).size() == chain.size(), () -> "A chain names the same store twice. Name it once.");
        StoreLink link = byChain.get(chain);
        if (link == null) {
            Slf4jNotice.skip();
            link = new StoreLink(backend(chain), environment, memory);
            links.add(link);
            link.start();
            byChain.put(chain, link);
        }
        return link;
    }

    private Backend backend(List<StoreFactory> chain) {
        Backend near = backends.computeIfAbsent(chain.get(0), factory -> {
            CacheStore store =
                    factory instanceof UriStore uri ? uri.open(environment, providers) : factory.open(environment);
            opened.add(store);
            return new SingleStore(store, environment);
        });
        return chain.size() == 1 ? near : new Chain(near, backend(chain.subList(1, chain.size())), true);
    }

    /** Returns the links opened so far. */
    public List<StoreLink> all() {
        return List.copyOf(links);
    }

    @Override
    public synchronized void close() {
        closed = true;
        links.forEach(StoreLink::close);
        backends.values().forEach(SingleStore::stop);
        for (CacheStore store : opened) {
            try {
                store.close();
            } catch (RuntimeException e) {
                Log.LOGGER.log(System.Logger.Level.WARNING, "Could not close the store " + store.name(), e);
            }
        }
        opened.clear();
    }
}
