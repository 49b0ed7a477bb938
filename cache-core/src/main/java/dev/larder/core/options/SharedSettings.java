package dev.larder.core.options;

import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.spi.StoreFactory;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The options that all views of a cache share, because they shape its memory and its store.
 *
 * @param bound of the number or weight of entries; {@link Long#MAX_VALUE} for none
 */
public record SharedSettings(
        TypeToken<?> keyType,
        TypeToken<?> valueType,
        boolean enabled,
        long bound,
        boolean weighted,
        String eviction,
        boolean weakKeys,
        boolean backgroundExpiry,
        Duration refreshAfter,
        Duration staleIfError,
        Tiers tiers,
        List<StoreFactory> stores,
        String keyStrategy,
        int schemaVersion,
        int maxValueBytes,
        int compressAbove,
        boolean tracksDependencies) {

    /** Tells whether values go to a store, and not only invalidations. */
    public boolean storesValues() {
        return enabled && (tiers == Tiers.MEMORY_AND_STORE || tiers == Tiers.STORE_ONLY);
    }

    /** Returns the options by the names that users know, to tell them which ones differ. */
    public Map<String, Object> describe() {
        Map<String, Object> options = new LinkedHashMap<>();
        options.put("key type", keyType);
        options.put("value type", valueType);
        options.put("enabled", enabled);
        options.put("bound", bound == Long.MAX_VALUE ? "unbounded" : (weighted ? "maxWeight " : "maxSize ") + bound);
        options.put("eviction", eviction);
        options.put("weakKeys", weakKeys);
        options.put("backgroundExpiry", backgroundExpiry);
        options.put("refreshAfter", refreshAfter);
        options.put("staleIfError", staleIfError);
        options.put("tiers", tiers);
        options.put("store", stores);
        options.put("keyStrategy", keyStrategy);
        options.put("schemaVersion", schemaVersion);
        options.put("maxValueBytes", maxValueBytes);
        options.put("compressAbove", compressAbove);
        options.put("trackDependencies", tracksDependencies);
        return options;
    }
}
