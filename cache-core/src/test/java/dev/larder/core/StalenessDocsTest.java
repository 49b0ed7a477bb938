package dev.larder.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.Lookup;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import org.junit.jupiter.api.Test;

/** The examples of the manual's pages on derived values and audits. */
class StalenessDocsTest extends Fixture {
    private final CacheManager caches = manager(Backing.MEMORY);
    private final Map<String, Integer> database = new ConcurrentHashMap<>(Map.of("tea", 4, "jam", 3));

    @Test
    void deriving() {
        // snippet: derived-page
        LoadingCache<String, Integer> prices =
                caches.cache("prices", String.class, Integer.class).build(database::get);
        LoadingCache<String, String> pages = caches.cache("pages", String.class, String.class)
                .trackDependencies()
                .build(product -> product + " costs " + prices.get(product));

        pages.get("tea"); // "tea costs 4"
        database.put("tea", 5);
        prices.invalidate("tea");
        String page = pages.get("tea"); // "tea costs 5"
        // end snippet
        assertThat(page).isEqualTo("tea costs 5");

        ExecutorService pool = callers;
        // snippet: derived-threads
        LoadingCache<String, Integer> baskets = caches.cache("baskets", String.class, Integer.class)
                .trackDependencies()
                .buildAsync(customer -> {
                    Executor tracked = LoadContext.current().wrap(pool);
                    var tea = CompletableFuture.supplyAsync(() -> prices.get("tea"), tracked);
                    var jam = CompletableFuture.supplyAsync(() -> prices.get("jam"), tracked);
                    return tea.thenCombine(jam, Integer::sum);
                });
        // end snippet
        assertThat(baskets.get("breakfast")).isEqualTo(8);
        prices.put("jam", 1);
        assertThat(baskets.get("breakfast")).isEqualTo(6);

        // snippet: derived-lookup
        try (Lookup<String> lookup = pages.lookup("jam")) {
            if (lookup.entry().isEmpty()) {
                Runnable build = () -> lookup.fill("jam costs " + prices.get("jam"));
                LoadContext.of(lookup).wrap(build).run();
            }
        }
        // end snippet
        assertThat(pages.explain("jam").dependencies()).containsExactly("prices:jam");
    }

    @Test
    void auditing() {
        List<String> alerts = new CopyOnWriteArrayList<>();
        // snippet: audit
        LoadingCache<String, Integer> prices =
                caches.cache("prices", String.class, Integer.class).audit(0.01).build(database::get);
        prices.addListener(event -> alerts.add(event.key() + " was wrong"), CacheEvent.Type.AUDIT_MISMATCH);
        // end snippet
        prices.get("tea");
        database.put("tea", 5);
        eventually(() -> prices.get("tea") == 5 && !alerts.isEmpty());
        assertThat(alerts).containsExactly("tea was wrong");
        assertThat(prices.stats().auditMismatches()).isEqualTo(1);
    }
}
