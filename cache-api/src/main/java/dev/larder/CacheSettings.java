package dev.larder;

import java.lang.reflect.Type;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;

/** The options of a cache that are plain data; {@link CacheBuilder} explains each. Immutable. */
public interface CacheSettings {

    /** Returns the declared type of keys. */
    Type keyType();

    /** Returns the declared type of values. */
    Type valueType();

    /** Tells whether caching is on. */
    boolean enabled();

    /** Returns the bound on the number of entries, if that is what is bounded. */
    OptionalLong maxSize();

    /** Returns the bound on the total weight, if that is what is bounded. */
    OptionalLong maxWeight();

    /** Returns the name of the eviction policy, or "custom". */
    String eviction();

    /** Tells whether keys are weak and compared by identity. */
    boolean weakKeys();

    /** Returns the lifetime of entries, unless they never expire or an {@link Expiry} decides. */
    Optional<Duration> ttl();

    /** Returns the name of the expiry policy, or "custom". */
    String expiry();

    /** Returns the largest share by which a lifetime is shortened. */
    double jitter();

    /** Returns the age at which a read starts a refresh, if any. */
    Optional<Duration> refreshAfter();

    /** Returns how long an expired entry can stand in for a failed load, if at all. */
    Optional<Duration> staleIfError();

    /** Returns the soft timeout of loads, if any. */
    Optional<Duration> softTimeout();

    /** Returns the hard timeout of loads, if any. */
    Optional<Duration> timeout();

    /** Returns where entries are kept; {@link Tiers#LOCAL} if there is no store. */
    Tiers tiers();

    /** Returns the name of the key strategy. */
    String keyStrategy();

    /** Returns the schema version of stored entries. */
    int schemaVersion();

    /** Tells whether what a loader reads from other caches becomes a dependency of its result. */
    default boolean tracksDependencies() {
        return false;
    }

    /** Returns the share of hits that is audited, from 0 to 1. */
    default double auditShare() {
        return 0;
    }
}
