package dev.larder.jcache.hibernate;

import java.util.stream.Stream;

/**
 * The region in which Hibernate notes when each table last changed. Hibernate takes a missing entry for "never", and then
 * trusts every cached query result. In a store an entry can go missing, by eviction or when it is written during an outage,
 * so a miss must be answered with "just now".
 */
public final class UpdateTimestamps {
    /** Hibernate's timestamps are milliseconds, followed by a counter of this many bits. */
    private static final int COUNTER_BITS = 12;

    private UpdateTimestamps() {}

    /** Tells whether a cache of this name is that region, with or without a prefix. */
    public static boolean isRegion(String cacheName) {
        return Stream.of(
                        "default-update-timestamps-region",
                        "org.hibernate.cache.spi.TimestampsRegion",
                        "org.hibernate.cache.spi.UpdateTimestampsCache")
                .anyMatch(cacheName::endsWith);
    }

    /** Returns a timestamp that is later than all which Hibernate has given out on this node. */
    public static Long now() {
        return (System.currentTimeMillis() + 1) << COUNTER_BITS;
    }
}
