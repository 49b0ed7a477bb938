package guide;

import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

public class ForgottenInvalidation {
    public static void main(String[] args) {
        Map<String, Integer> database = new ConcurrentHashMap<>(Map.of("tea", 250));

        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Integer> prices = caches.cache("prices", String.class, Integer.class)
                    .audit(1.0)
                    .build(database::get);
            CompletableFuture<String> wrongKey = new CompletableFuture<>();
            prices.addListener(event -> wrongKey.complete(event.key()), CacheEvent.Type.AUDIT_MISMATCH);
            prices.get("tea");

            database.put("tea", 300); // and nobody invalidates
            System.out.println("tea costs " + prices.get("tea"));

            System.out.println("the audit found " + wrongKey.join());
            System.out.println("mismatches: " + prices.stats().auditMismatches());
            System.out.println("tea costs " + prices.get("tea"));
        }
    }
}
