package guide;

import dev.larder.CacheEntry;
import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

public class TwoNodes {
    record Price(int cents) {}

    static final Map<String, Price> database = new ConcurrentHashMap<>(Map.of("tea", new Price(250)));

    public static void main(String[] args) throws InterruptedException {
        try (CacheManager nodeA = startNode()) {
            nodeA.invalidateAll(); // Redis may still hold the entries of an earlier run

            try (CacheManager nodeB = startNode()) {
                LoadingCache<String, Price> a = prices(nodeA);
                LoadingCache<String, Price> b = prices(nodeB);
                show("A", a.getEntry("tea"));
                show("B", b.getEntry("tea"));
                show("B", b.getEntry("tea"));

                CountDownLatch heard = new CountDownLatch(1);
                b.addListenerOnce(event -> heard.countDown(), CacheEvent.Type.INVALIDATION);
                database.put("tea", new Price(300));
                System.out.println("A invalidates: " + a.invalidate("tea"));
                heard.await(10, TimeUnit.SECONDS);

                show("B", b.getEntry("tea"));
                show("A", a.getEntry("tea"));
            }
        }
    }

    static CacheManager startNode() {
        return Larder.builder()
                .store(System.getenv("REDIS_URL"))
                .namespace("guide")
                .storeTimeout(Duration.ofSeconds(5))
                .build();
    }

    static LoadingCache<String, Price> prices(CacheManager node) {
        return node.cache("prices", String.class, Price.class)
                .ttl(Duration.ofMinutes(10))
                .build(database::get);
    }

    static void show(String node, CacheEntry<Price> entry) {
        System.out.println(node + " gets " + entry.value() + " from " + entry.source());
    }
}
