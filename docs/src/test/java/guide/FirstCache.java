package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;

public class FirstCache {
    public static void main(String[] args) {
        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Integer> prices =
                    caches.cache("prices", String.class, Integer.class).build(FirstCache::findPrice);

            System.out.println("tea costs " + prices.get("tea"));
            System.out.println("tea costs " + prices.get("tea"));
            System.out.println("rice costs " + prices.get("rice"));
        }
    }

    static int findPrice(String product) {
        System.out.println("  looking up " + product);
        return product.equals("tea") ? 250 : 180;
    }
}
