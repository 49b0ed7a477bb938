package dev.larder.spring.boot;

import dev.larder.CacheManager;
import dev.larder.StoreStatus;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;

/** Reports the stores' last known state, without a call to any. Thread-safe. */
final class StoreHealth implements HealthIndicator {
    /** Boot leaves a status that it does not know out of the application's, which is right: loaders still serve. */
    private static final Status DEGRADED = new Status("DEGRADED", "A store is unreachable; memory and loaders serve");

    private final CacheManager larder;

    StoreHealth(CacheManager larder) {
        this.larder = larder;
    }

    @Override
    public Health health() {
        List<StoreStatus> stores = larder.stores();
        return Health.status(stores.stream().allMatch(StoreStatus::available) ? Status.UP : DEGRADED)
                .withDetail("stores", stores.stream().map(StoreHealth::describe).toList())
                .build();
    }

    private static Map<String, Object> describe(StoreStatus store) {
        return new TreeMap<>(Map.of(
                "name", store.name(),
                "available", store.available(),
                "pendingInvalidations", store.pendingInvalidations()));
    }
}
