package dev.larder.spring.boot;

import dev.larder.CacheManager;
import dev.larder.StoreStatus;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.springframework.beans.factory.ObjectProvider;

/** The last known state of the stores and of the database's invalidations, which takes no call to any. */
record LarderHealth(String code, String description, Map<String, ?> details) {
    /** A follower that reports no problem and is this far behind is stuck. */
    private static final Duration MAX_LAG = Duration.ofSeconds(5);

    /** Stands in for the followers of cache-jdbc, which is optional. */
    interface Database {
        List<Follower> followers();
    }

    record Follower(Duration lag, Optional<String> problem) {}

    static LarderHealth of(CacheManager larder, ObjectProvider<Database> database) {
        List<StoreStatus> stores = larder.stores();
        List<Follower> followers = database.getIfAvailable(() -> List::of).followers();
        Map<String, Object> details = new TreeMap<>();
        details.put("stores", stores.stream().map(LarderHealth::describe).toList());
        if (!followers.isEmpty()) {
            details.put(
                    "databaseInvalidations",
                    followers.stream().map(LarderHealth::describe).toList());
        }
        // Boot leaves a status that it does not know out of the application's, which is right: loaders still serve.
        if (stores.stream()
                .anyMatch(store -> !store.available() || store.writeProblem().isPresent())) {
            return new LarderHealth(
                    "DEGRADED", "A store is unreachable or refuses writes; memory and loaders serve", details);
        } else if (followers.stream()
                .anyMatch(each -> each.problem().isPresent() || each.lag().compareTo(MAX_LAG) > 0)) {
            return new LarderHealth("DEGRADED", "The database's invalidations are not being applied", details);
        }
        return new LarderHealth("UP", "", details);
    }

    private static Map<String, Object> describe(StoreStatus store) {
        Map<String, Object> details = new TreeMap<>(Map.of(
                "name", store.name(),
                "available", store.available(),
                "pendingInvalidations", store.pendingInvalidations()));
        store.writeProblem().ifPresent(problem -> details.put("writeProblem", problem));
        return details;
    }

    private static Map<String, Object> describe(Follower follower) {
        Map<String, Object> details =
                new TreeMap<>(Map.of("lagMillis", follower.lag().toMillis()));
        follower.problem().ifPresent(problem -> details.put("problem", problem));
        return details;
    }
}
