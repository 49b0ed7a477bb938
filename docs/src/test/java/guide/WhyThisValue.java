package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import dev.larder.testkit.FakeClock;
import java.time.Duration;
import java.util.Set;

public class WhyThisValue {
    public static void main(String[] args) {
        FakeClock clock = new FakeClock();
        try (CacheManager caches = Larder.builder().clock(clock).build()) {
            LoadingCache<String, Integer> prices = caches.cache("prices", String.class, Integer.class)
                    .ttl(Duration.ofMinutes(10))
                    .tags((product, price) -> Set.of("drinks"))
                    .build(product -> 250);
            prices.get("tea");
            clock.advance(Duration.ofMinutes(4));

            System.out.println(prices.explain("tea"));
            System.out.println(prices.explain("rice"));
        }
    }
}
