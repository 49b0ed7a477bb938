package dev.larder.core.options;

import dev.larder.Tiers;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks a cache's options against each other. */
public final class OptionChecks {
    private OptionChecks() {}

    /**
     * Returns the settings, or throws if options conflict.
     *
     * @param enabled whether the manager has caching on
     * @param overridden whether the manager's settings name this cache
     */
    public static ViewSettings settingsOf(CacheOptions<?, ?> options, boolean enabled, boolean overridden) {
        Tiers tiers = options.stores.isEmpty() && options.tiers != Tiers.STORE_ONLY ? Tiers.LOCAL : options.tiers;
        Duration ttl = options.expiry == null ? options.ttl : null;
        String conflict = conflictIn(options, tiers, ttl, overridden);
        Checks.require(conflict == null, () -> "Cache \"" + Log.show(options.name) + "\" has " + conflict + ".");
        SharedSettings shared = new SharedSettings(
                options.keyType,
                options.valueType,
                enabled && options.enabled,
                options.bound,
                options.weigher != null,
                options.evictionName,
                options.weakKeys,
                options.backgroundExpiry,
                options.refreshAfter,
                options.staleIfError,
                tiers,
                tiers == Tiers.LOCAL ? List.of() : options.stores,
                options.keyStrategyName,
                options.schemaVersion,
                options.maxValueBytes,
                options.compressAbove,
                options.trackDependencies);
        String expiry = options.expiry == null ? options.expiryName : CacheOptions.CUSTOM;
        return new ViewSettings(
                shared,
                Optional.ofNullable(ttl),
                expiry,
                options.jitter,
                options.softTimeout,
                options.timeout,
                options.auditShare);
    }

    private static @Nullable String conflictIn(
            CacheOptions<?, ?> options, Tiers tiers, @Nullable Duration ttl, boolean overridden) {
        // A TTL from the settings must take effect even where it makes a refresh in the code pointless.
        boolean fixed = ttl != null && !ttl.isZero() && options.expiryName.equals("fixed") && !overridden;
        if (fixed && options.refreshAfter.compareTo(ttl) >= 0) {
            return "refreshAfter " + options.refreshAfter + ", but its entries expire after " + ttl
                    + ". Make it shorter than the ttl";
        } else if (!options.softTimeout.isZero() && options.staleIfError.isZero()) {
            return "a softTimeout, but keeps no expired entries to serve then. Set staleIfError too";
        } else if (!options.timeout.isZero() && options.softTimeout.compareTo(options.timeout) >= 0) {
            return "a softTimeout that its timeout would come before. Make it shorter than " + options.timeout;
        } else if (options.weakKeys && tiers != Tiers.LOCAL) {
            return "weakKeys, whose identity means nothing in a store. Add tiers(Tiers.LOCAL)";
        } else if (tiers == Tiers.STORE_ONLY && options.stores.isEmpty()) {
            return "tiers(Tiers.STORE_ONLY) but no store. Give it or its manager one";
        } else if (tiers == Tiers.STORE_ONLY && !options.failureTtl.isZero()) {
            return "cacheFailures, which needs the memory that Tiers.STORE_ONLY leaves out. Drop one of the two";
        }
        return null;
    }
}
