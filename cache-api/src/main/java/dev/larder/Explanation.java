package dev.larder;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What a cache holds for one key, without the value. Where both tiers have an entry, it describes the one that a read would
 * get. Its {@code toString()} is meant for people. Immutable.
 */
public interface Explanation {
    /** Returns the tiers that hold an entry, which are none if the key is absent. */
    Set<CacheEntry.Source> tiers();

    /** Returns the time since the entry was loaded or put, or nothing if there is none. */
    Optional<Duration> age();

    /** Returns the time until the entry expires, or nothing if there is none or it never does. */
    Optional<Duration> remainingLife();

    /** Tells whether the entry is no longer served, except in place of a load that fails or is slow. */
    boolean isStale();

    /** Returns the entry's tags. */
    Set<String> tags();

    /** Returns the entries that this one was derived from, directly or not, each as {@code cache:key}. */
    List<String> dependencies();

    /** Tells whether this node is loading the key. */
    boolean isLoading();
}
