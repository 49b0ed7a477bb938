package dev.larder.spring;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Explanation;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/**
 * Serves Spring's {@code @Cacheable}, {@code @CachePut} and {@code @CacheEvict} from a Larder manager. An invalidation
 * is final with or without {@code sync = true}, stored values are decoded by the methods' declared types, and what a
 * transaction loads or puts is cached only once it has committed. Thread-safe.
 *
 * <p>Declare it as a bean: that is how it learns which method a call belongs to. A cache is made on first use, from the
 * Larder manager's defaults and settings, unless that manager has one of the name already.
 */
public final class LarderCacheManager
        implements org.springframework.cache.CacheManager, BeanFactoryAware, SmartInitializingSingleton {
    private final CacheManager larder;
    private final Regions regions;
    private volatile @Nullable ConfigurableListableBeanFactory beans;

    /**
     * Uses the caches of this manager, and leaves closing it to its owner.
     *
     * @throws IllegalStateException if Spring is older than 6.2
     */
    public LarderCacheManager(CacheManager larder) {
        this.larder = Objects.requireNonNull(larder, "larder");
        this.regions = new Regions(larder);
        requireSpring(org.springframework.cache.CacheManager.class.getPackage().getImplementationVersion());
    }

    /** The version is unknown in a shaded jar and on the module path. */
    static void requireSpring(@Nullable String version) {
        if (version != null && version.matches("([0-5]|6\\.[01])\\..*")) {
            throw new IllegalStateException("spring-context " + version
                    + " is too old: Larder needs spring-context 6.2 or later, as in Spring Boot 3.4");
        }
    }

    /**
     * Returns a new view of the named cache. If its first lookup misses, the put that follows for the same key is taken
     * for the result of that load, and is not stored if the key was invalidated in between. Any other put is a write.
     */
    @Override
    public org.springframework.cache.Cache getCache(String name) {
        Region region = regions.get(name);
        Call call = Call.current();
        return call == null ? new SpringCache(region, null) : call.open(region);
    }

    /** Returns the names of all caches of the Larder manager, whoever declared them. */
    @Override
    public Collection<String> getCacheNames() {
        return larder.caches().stream().map(Cache::name).toList();
    }

    /**
     * Explains the entries whose key has this text, for tools that are given a key by a person. Strings, numbers, UUIDs,
     * enums and dates are found in any tier, and other keys by their {@code toString()} in this node's memory. It may wait
     * for the store, and takes time in proportion to the entries in memory.
     *
     * @param key the text of the key, or of each argument if the cached method has none or several
     * @return by key, since {@code 1} and {@code "1"} are two; empty if there is no such entry, load or cache
     */
    public Map<Object, Explanation> explain(String cacheName, List<String> key) {
        Region region = regions.find(cacheName);
        return region == null ? Map.of() : KeysByText.explain(region, List.copyOf(key));
    }

    /** Called by Spring. */
    @Override
    public void setBeanFactory(BeanFactory factory) {
        if (factory instanceof ConfigurableListableBeanFactory listable) {
            beans = listable;
            Proxies.trackCalls(listable);
        }
    }

    /** Called by Spring. Declares the caches that annotations name, and has Spring close Larder after their users. */
    @Override
    public void afterSingletonsInstantiated() {
        ConfigurableListableBeanFactory factory = beans;
        if (factory != null) {
            Proxies.forEachCacheOf(this, factory, (name, values, keyParts) -> {
                Region region = regions.get(name);
                region.view(values);
                keyParts.ifPresent(region.keys::declare);
            });
            ShutdownOrder.closeLast(factory, larder, this);
            NestedRollbacks.watch(factory);
            Proxies.forEach(factory, TrackedAsyncMethods::addTo);
            if (ClassUtils.isPresent(
                    "io.micrometer.context.ContextRegistry", LarderCacheManager.class.getClassLoader())) {
                larder.onCache(cache -> {
                    if (cache.settings().tracksDependencies()) {
                        TrackedThreadLocal.register();
                    }
                });
            }
        }
    }
}
