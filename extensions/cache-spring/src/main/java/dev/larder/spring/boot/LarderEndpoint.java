package dev.larder.spring.boot;

import dev.larder.Explanation;
import dev.larder.spring.LarderCacheManager;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;

/** Explains a key at {@code /actuator/larder/CACHE?key=TEXT}. It never shows a value, and never loads one. */
@Endpoint(id = "larder")
final class LarderEndpoint {
    private final LarderCacheManager caches;

    LarderEndpoint(LarderCacheManager caches) {
        this.caches = caches;
    }

    @ReadOperation
    public Map<String, Object> caches() {
        return Map.of("caches", caches.getCacheNames().stream().sorted().toList());
    }

    /**
     * Returns null, which is "not found", for an unknown cache.
     *
     * @param key a text, a list of them if the parameter is repeated, or null for a method without arguments. Boot would
     *     split a {@code String[]} at commas, and Boot 3 knows only Spring's own annotation for an optional parameter
     */
    @ReadOperation
    public @Nullable Map<String, Object> explain(
            @Selector String cache, @org.springframework.lang.Nullable Object key) {
        if (!caches.getCacheNames().contains(cache)) {
            return null;
        }
        List<?> parts = key instanceof List<?> several ? several : key == null ? List.of() : List.of(key);
        List<Map<String, Object>> entries =
                caches.explain(cache, parts.stream().map(String::valueOf).toList()).entrySet().stream()
                        .map(entry -> describe(entry.getKey(), entry.getValue()))
                        .toList();
        return Map.of("entries", entries);
    }

    private static Map<String, Object> describe(Object key, Explanation explanation) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("key", key.toString());
        entry.put("keyType", key.getClass().getName());
        entry.put(
                "tiers",
                explanation.tiers().stream()
                        .map(tier -> tier.name().toLowerCase(Locale.ROOT))
                        .sorted()
                        .toList());
        explanation.age().ifPresent(age -> entry.put("age", textOf(age)));
        explanation.remainingLife().ifPresent(life -> entry.put("remainingLife", textOf(life)));
        entry.put("stale", explanation.isStale());
        entry.put("tags", explanation.tags().stream().sorted().toList());
        entry.put("dependencies", explanation.dependencies());
        entry.put("loading", explanation.isLoading());
        return entry;
    }

    private static String textOf(Duration duration) {
        return duration.truncatedTo(ChronoUnit.MILLIS).toString();
    }
}
