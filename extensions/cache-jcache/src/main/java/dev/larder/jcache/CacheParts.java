package dev.larder.jcache;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.Expiry;
import dev.larder.Tiers;
import dev.larder.jcache.hibernate.UpdateTimestamps;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;

/** A JCache configuration brought to life: the Larder cache that holds the entries, and all that stands around it. */
final class CacheParts<K, V> {
    final String name;
    final dev.larder.CacheManager larder;
    final Cache<K, V> entries;
    final Lifetimes lifetimes;
    final Origin<K, V> origin;
    final Copier copier;
    final Listeners<K, V> listeners;
    final Statistics statistics;
    final Management management;
    final KeyLocks locks = new KeyLocks();
    final Clears<K> clears;

    /** Whether other nodes write to this cache too. */
    final boolean shared;

    private final MutableConfiguration<K, V> initial;

    CacheParts(JCacheManager manager, String name, Configuration<K, V> given) {
        this.name = name;
        this.larder = manager.larder;
        this.initial = complete(given);
        this.copier = new Copier(initial.isStoreByValue(), larder);
        this.origin = new Origin<>(initial, copier);
        this.lifetimes = new Lifetimes(initial.getExpiryPolicyFactory().create(), larder.clock());
        try {
            this.entries = declare();
        } catch (RuntimeException e) {
            origin.close();
            lifetimes.close();
            throw e;
        }
        this.clears = new Clears<>(entries);
        this.shared = entries.settings().tiers() != Tiers.LOCAL;
        this.listeners = new Listeners<>(entries, initial.getKeyType(), copier, larder.executor());
        this.statistics = new Statistics(entries);
        this.management = new Management(manager.getURI(), name, this::configuration, statistics);
    }

    private static <K, V> MutableConfiguration<K, V> complete(Configuration<K, V> given) {
        return given instanceof CompleteConfiguration<K, V> complete
                ? new MutableConfiguration<>(complete)
                : new MutableConfiguration<K, V>()
                        .setTypes(given.getKeyType(), given.getValueType())
                        .setStoreByValue(given.isStoreByValue());
    }

    private Cache<K, V> declare() {
        CacheBuilder<K, V> builder =
                larder.cache(name, CollectionKeys.declared(initial.getKeyType()), initial.getValueType());
        builder.storeIf((key, value) -> value != null);
        if (!origin.readsThrough()) {
            // Both would run the loader that getAll passes, which finds nothing.
            builder.audit(0).refreshAfter(Duration.ZERO);
        }
        if (UpdateTimestamps.isRegion(name)) {
            builder.unbounded().ttl(Expiry.FOREVER);
        }
        Cache<K, V> cache = lifetimes.declare(builder);
        if (!origin.readsThrough()
                && (cache.settings().auditShare() > 0
                        || cache.settings().refreshAfter().isPresent())) {
            larder.drop(name);
            throw new IllegalArgumentException(
                    "Cache \"" + name + "\" has no loader to audit or refresh with. Remove its"
                            + " settings audit and refresh-after, or make it read through.");
        }
        return cache;
    }

    /** Starts what the configuration asks for and needs the finished cache. */
    void start(javax.cache.Cache<K, V> source) {
        listeners.speakFor(source);
        initial.getCacheEntryListenerConfigurations().forEach(listeners::add);
        management.showConfiguration(initial.isManagementEnabled());
        management.showStatistics(initial.isStatisticsEnabled());
    }

    /** Returns a copy of the configuration as it is now. */
    MutableConfiguration<K, V> configuration() {
        MutableConfiguration<K, V> now = new MutableConfiguration<>(initial)
                .setManagementEnabled(management.showsConfiguration())
                .setStatisticsEnabled(statistics.isEnabled());
        initial.getCacheEntryListenerConfigurations().forEach(now::removeCacheEntryListenerConfiguration);
        listeners.configurations().forEach(now::addCacheEntryListenerConfiguration);
        return now;
    }

    /** Returns the keys in this node's memory. */
    Set<K> keys() {
        Set<K> keys = new LinkedHashSet<>();
        entries.keys().forEach(key -> keys.add(CollectionKeys.restore(key, initial.getKeyType())));
        return keys;
    }

    K checkKey(K key) {
        return check("key", key, initial.getKeyType());
    }

    V checkValue(V value) {
        return check("value", value, initial.getValueType());
    }

    private <T> T check(String role, T given, Class<T> type) {
        if (given == null) {
            throw new NullPointerException("A " + role + " cannot be null");
        } else if (!type.isInstance(given)
                && !MethodType.methodType(type).wrap().returnType().isInstance(given)) {
            throw new ClassCastException("A " + role + " of cache \"" + name + "\" must be a " + type.getName()
                    + ", not a " + given.getClass().getName());
        }
        return given;
    }

    /** Refuses what one node cannot do for all. */
    void requireLocal(String operation, String problem, String instead) {
        if (shared) {
            throw new UnsupportedOperationException("Cache \"" + name + "\" is shared with other nodes, where "
                    + operation + " " + problem + ". Use " + instead + ", or keep the cache on this node with the"
                    + " setting larder.caches." + name + ".tiers=local.");
        }
    }

    void close() {
        management.close();
        listeners.close();
        origin.close();
        lifetimes.close();
    }
}
