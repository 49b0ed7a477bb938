package guide;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.nio.file.Path;
import java.time.Duration;

public class Configured {
    public static void main(String[] args) {
        try (CacheManager caches =
                Larder.builder().settings(Path.of("larder.properties")).build()) {
            Cache<String, Integer> prices = caches.cache("prices", String.class, Integer.class)
                    .ttl(Duration.ofHours(1))
                    .build();
            Cache<String, String> pages =
                    caches.cache("pages", String.class, String.class).build();

            System.out.println("prices live for " + prices.settings().ttl().orElseThrow());
            System.out.println("pages live for " + pages.settings().ttl().orElseThrow());
        }
    }
}
