package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.time.Duration;

public class Lifetimes {
    public static void main(String[] args) throws InterruptedException {
        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Integer> prices = caches.cache("prices", String.class, Integer.class)
                    .maxSize(1_000)
                    .ttl(Duration.ofSeconds(1))
                    .build(product -> 250);

            System.out.println("at first: " + prices.getEntry("tea").source());
            System.out.println("right after: " + prices.getEntry("tea").source());
            Thread.sleep(1_100);
            System.out.println("a second later: " + prices.getEntry("tea").source());
        }
    }
}
