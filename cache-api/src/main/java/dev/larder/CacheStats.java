package dev.larder;

import java.time.Duration;

/** A snapshot of what one cache has done on this node since it was declared. Immutable. */
public interface CacheStats {

    /** Returns the number of reads answered by any tier. */
    default long hits() {
        return memoryHits() + storeHits();
    }

    /** Returns the number of reads answered by memory. */
    long memoryHits();

    /** Returns the number of reads answered by the store. */
    long storeHits();

    /** Returns the number of reads that started or joined a load. */
    long misses();

    /** Returns hits as a share of hits and misses, or 0 before the first read. */
    default double hitRate() {
        return hits() == 0 ? 0 : (double) hits() / (hits() + misses());
    }

    /** Returns the number of loads that have ended, however they did. A bulk load, or one with retries, is one. */
    long loads();

    /** Returns the number of loads that failed, timed out or were cancelled. */
    long loadFailures();

    /** Returns the time spent in loads. */
    Duration totalLoadTime();

    /** Returns the number of misses that were given an expired value. */
    long staleServes();

    /** Returns the number of loaded values that were not stored because an invalidation overtook them. */
    long fencedLoads();

    /** Returns the number of puts. */
    long puts();

    /** Returns the number of entries removed from memory to keep its bound, or because their key was collected. */
    long evictions();

    /** Returns the number of entries removed from memory after they expired. */
    long expirations();

    /** Returns the number of stored entries that were damaged or incompatible, and so were misses. */
    long unreadableEntries();

    /** Returns the number of values that stayed out of the store because they were too large or not encodable. */
    long rejectedValues();

    /** Returns the number of entries in memory, those that have expired but are not yet freed included. */
    long size();

    /** Returns the number of hits that an audit has compared with the loader's value. */
    default long audits() {
        return 0;
    }

    /** Returns the number of audits that found the entry to differ from the loader's value. */
    default long auditMismatches() {
        return 0;
    }
}
