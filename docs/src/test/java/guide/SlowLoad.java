package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;

public class SlowLoad {
    public static void main(String[] args) throws InterruptedException {
        Map<String, Integer> database = new ConcurrentHashMap<>(Map.of("tea", 250));
        CountDownLatch hasRead = new CountDownLatch(1);
        CountDownLatch mayReturn = new CountDownLatch(1);

        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Integer> prices = caches.cache("prices", String.class, Integer.class)
                    .build(product -> {
                        int price = database.get(product);
                        hasRead.countDown();
                        mayReturn.await();
                        return price;
                    });

            CompletableFuture<Integer> earlyCall = prices.getAsync("tea");
            hasRead.await(); // the loader now holds 250

            database.put("tea", 300);
            prices.invalidate("tea");
            mayReturn.countDown();

            System.out.println("the call from before the change: " + earlyCall.join());
            System.out.println("is its result cached? " + prices.contains("tea"));
            System.out.println("the next call: " + prices.get("tea"));
        }
    }
}
