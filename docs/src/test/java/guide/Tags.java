package guide;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.util.List;
import java.util.Map;
import java.util.Set;

public class Tags {
    record Product(String supplier, int price) {}

    public static void main(String[] args) {
        Map<String, Product> database = Map.of(
                "tea", new Product("hill-farm", 250),
                "honey", new Product("hill-farm", 600),
                "rice", new Product("river-mill", 180));

        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Product> products = caches.cache("products", String.class, Product.class)
                    .tags((name, product) -> Set.of("supplier:" + product.supplier()))
                    .build(database::get);
            products.getAll(List.of("tea", "honey", "rice"));

            caches.invalidateTag("supplier:hill-farm");
            System.out.println("still cached: " + products.keys());
        }
    }
}
