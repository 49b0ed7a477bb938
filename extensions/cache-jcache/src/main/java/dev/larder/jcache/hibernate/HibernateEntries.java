package dev.larder.jcache.hibernate;

import java.util.Set;

/** The values that Hibernate caches. It asks for store-by-value only because that is JCache's default. */
public final class HibernateEntries {
    private static final Set<String> SNAPSHOTS = Set.of(
            "org.hibernate.cache.spi.entry.StandardCacheEntryImpl",
            "org.hibernate.cache.spi.entry.CollectionCacheEntry",
            "org.hibernate.cache.spi.entry.ReferenceCacheEntryImpl",
            "org.hibernate.cache.spi.support.AbstractReadWriteAccess$Item",
            "org.hibernate.cache.internal.QueryResultsCacheImpl$CacheItem");

    private HibernateEntries() {}

    /**
     * Tells whether values of the class are copies already, which Hibernate never changes. Another copy would only cost,
     * and Hibernate rejects a native query's result whose column types are copies.
     */
    public static boolean isSnapshot(Class<?> type) {
        return SNAPSHOTS.contains(type.getName());
    }
}
