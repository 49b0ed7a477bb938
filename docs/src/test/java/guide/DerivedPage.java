package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

public class DerivedPage {
    public static void main(String[] args) {
        Map<String, Integer> database = new ConcurrentHashMap<>(Map.of("tea", 250, "rice", 180));

        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Integer> prices =
                    caches.cache("prices", String.class, Integer.class).build(database::get);
            LoadingCache<String, String> pages = caches.cache("pages", String.class, String.class)
                    .trackDependencies()
                    .build(product -> "<p>" + product + ": " + prices.get(product) + "</p>");
            System.out.println(pages.get("tea"));
            System.out.println(pages.get("rice"));

            database.put("tea", 300);
            prices.invalidate("tea");

            System.out.println("pages still cached: " + pages.keys());
            System.out.println(pages.get("tea"));
        }
    }
}
