package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.StoreStatus;
import dev.larder.core.Larder;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.InMemoryStore;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

public class Outage {
    public static void main(String[] args) throws InterruptedException {
        Map<String, Integer> database = new ConcurrentHashMap<>(Map.of("tea", 250));
        FaultyStore store = new FaultyStore(new InMemoryStore());

        try (CacheManager caches = Larder.builder().store(store).build()) {
            LoadingCache<String, Integer> prices =
                    caches.cache("prices", String.class, Integer.class).build(database::get);
            prices.get("tea");

            store.fail();
            database.put("tea", 300);
            System.out.println("the invalidation is " + prices.invalidate("tea"));
            System.out.println("tea costs " + prices.get("tea"));
            show(caches.stores().get(0));

            store.heal();
            while (!caches.stores().get(0).available()) {
                Thread.sleep(10);
            }
            show(caches.stores().get(0));
        }
    }

    static void show(StoreStatus store) {
        System.out.println("available: " + store.available() + ", queued: " + store.pendingInvalidations());
    }
}
