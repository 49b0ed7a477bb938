package dev.larder.samples.shop;

import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.LoadingCache;
import dev.larder.TypeToken;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** All the caching that the shop does. Thread-safe. */
final class Catalogue {
    private final CacheManager caches;
    private final Database database;
    private final LoadingCache<Long, Optional<Product>> products;
    private final LoadingCache<String, List<Product>> searches;

    Catalogue(CacheManager caches, Database database) {
        this.caches = caches;
        this.database = database;
        products = caches.cache("products", Long.class, new TypeToken<Optional<Product>>() {})
                .ttl(Duration.ofMinutes(10))
                .tags((id, product) -> Set.of(tag(id)))
                .build(database::find);
        searches = caches.cache("searches", String.class, new TypeToken<List<Product>>() {})
                .ttl(Duration.ofMinutes(10))
                .tags((text, found) ->
                        found.stream().map(each -> tag(each.id())).toList())
                .build(database::search);
    }

    CacheEntry<Optional<Product>> find(long id) {
        return products.getEntry(id);
    }

    CacheEntry<List<Product>> search(String text) {
        return searches.getEntry(text);
    }

    /** Writes first, then invalidates the product and every search that shows it, on every instance. */
    Optional<Delivery> setPrice(long id, BigDecimal price) throws SQLException {
        return database.setPrice(id, price) ? Optional.of(caches.invalidateTag(tag(id))) : Optional.empty();
    }

    private static String tag(long id) {
        return "product:" + id;
    }
}
