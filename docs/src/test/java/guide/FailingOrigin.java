package guide;

import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import dev.larder.testkit.FakeClock;
import java.io.IOException;
import java.time.Duration;

public class FailingOrigin {
    static volatile boolean databaseIsUp = true;

    public static void main(String[] args) {
        FakeClock clock = new FakeClock();
        try (CacheManager caches = Larder.builder().clock(clock).build()) {
            LoadingCache<String, Integer> prices = caches.cache("prices", String.class, Integer.class)
                    .ttl(Duration.ofMinutes(10))
                    .staleIfError(Duration.ofHours(1))
                    .build(FailingOrigin::findPrice);
            prices.get("tea");

            databaseIsUp = false;
            clock.advance(Duration.ofMinutes(30));
            CacheEntry<Integer> entry = prices.getEntry("tea");
            System.out.println("after 30 minutes: " + entry.value() + ", stale: " + entry.isStale());

            clock.advance(Duration.ofHours(1));
            try {
                prices.get("tea");
            } catch (Exception failure) {
                System.out.println("after 90 minutes: " + failure);
            }
        }
    }

    static int findPrice(String product) throws IOException {
        if (!databaseIsUp) {
            throw new IOException("no answer for " + product);
        }
        return 250;
    }
}
