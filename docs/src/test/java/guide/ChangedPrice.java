package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

public class ChangedPrice {
    public static void main(String[] args) {
        Map<String, Integer> database = new ConcurrentHashMap<>(Map.of("tea", 250));

        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Integer> prices =
                    caches.cache("prices", String.class, Integer.class).build(database::get);
            System.out.println("at first: " + prices.get("tea"));

            database.put("tea", 300);
            System.out.println("after the change: " + prices.get("tea"));

            prices.invalidate("tea");
            System.out.println("after the invalidation: " + prices.get("tea"));
        }
    }
}
