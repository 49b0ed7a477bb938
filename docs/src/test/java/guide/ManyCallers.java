package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

public class ManyCallers {
    public static void main(String[] args) {
        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Integer> prices =
                    caches.cache("prices", String.class, Integer.class).build(ManyCallers::findPrice);

            List<CompletableFuture<Integer>> calls =
                    Stream.generate(() -> prices.getAsync("tea")).limit(5).toList();

            System.out.println(calls.stream().map(CompletableFuture::join).toList());
        }
    }

    static int findPrice(String product) throws InterruptedException {
        System.out.println("  looking up " + product);
        Thread.sleep(200);
        return 250;
    }
}
