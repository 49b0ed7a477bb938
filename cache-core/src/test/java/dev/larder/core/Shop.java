package dev.larder.core;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A table of prices, with a cache of them, a cache of pages built from those, and one of menus built from pages. */
final class Shop {
    static final String TEA = "tea/green";
    static final String JAM = "jam/plum";

    /** The ways to tell the caches that the price of tea has changed. */
    enum Change {
        KEY,
        KEYS,
        KEY_WITHOUT_BLOCKING,
        TAG,
        TAG_IN_ALL_CACHES,
        PREFIX,
        PATTERN,
        CACHE,
        ALL_CACHES,
        PUT,
        REFRESH;

        boolean sparesJam() {
            return this != CACHE && this != ALL_CACHES;
        }
    }

    final AtomicInteger pagesBuilt = new AtomicInteger();
    volatile Exception failure;
    private final Map<String, String> table = new ConcurrentHashMap<>();

    /** Every price is "1" until it is set. */
    String price(String key) throws Exception {
        if (failure != null) {
            throw failure;
        }
        return table.getOrDefault(key, "1");
    }

    void setPrice(String key, String price) {
        table.put(key, price);
    }

    /** The first three letters of a key are its tag. */
    static CacheBuilder<String, String> prices(CacheManager manager) {
        return manager.cache("prices", String.class, String.class).tags((key, value) -> Set.of(key.substring(0, 3)));
    }

    static CacheBuilder<String, String> derived(CacheManager manager, String name) {
        return manager.cache(name, String.class, String.class).trackDependencies();
    }

    LoadingCache<String, String> pages(CacheBuilder<String, String> options, LoadingCache<String, String> prices) {
        return options.build(key -> {
            pagesBuilt.incrementAndGet();
            return "page " + prices.get(key);
        });
    }

    static LoadingCache<String, String> menus(CacheManager manager, LoadingCache<String, String> pages) {
        return derived(manager, "menus").build(key -> "menu " + pages.get(key));
    }

    static List<String> teas(int count) {
        return IntStream.range(0, count).mapToObj(i -> "tea/" + i).toList();
    }

    /** Adds up the prices, which it reads in bulk. */
    String total(Cache<String, String> prices, List<String> keys) {
        Map<String, String> found = prices.getAll(
                keys,
                missing -> missing.stream().collect(Collectors.toMap(key -> key, key -> table.getOrDefault(key, "1"))));
        return String.valueOf(
                found.values().stream().mapToInt(Integer::parseInt).sum());
    }

    /** Raises the price of tea to "2", and says so. Only a put and a refresh declare the cache of prices. */
    void raise(CacheManager manager, Change change) {
        setPrice(TEA, "2");
        switch (change) {
            case KEY -> manager.invalidator("prices").invalidate(TEA);
            case KEYS -> manager.invalidator("prices").invalidateAll(List.of("oil/olive", TEA));
            case KEY_WITHOUT_BLOCKING ->
                manager.invalidator("prices").invalidateAsync(TEA).join();
            case TAG -> manager.invalidator("prices").invalidateTag("tea");
            case TAG_IN_ALL_CACHES -> manager.invalidateTag("tea");
            case PREFIX -> manager.invalidator("prices").invalidatePrefix("tea/");
            case PATTERN -> manager.invalidator("prices").invalidatePattern("*/gr??n");
            case CACHE -> manager.invalidateAll("prices");
            case ALL_CACHES -> manager.invalidateAll();
            case PUT -> declaredPrices(manager).put(TEA, "2");
            case REFRESH -> declaredPrices(manager).refresh(TEA);
        }
    }

    @SuppressWarnings("unchecked")
    private LoadingCache<String, String> declaredPrices(CacheManager manager) {
        return manager.find("prices")
                .map(found -> (LoadingCache<String, String>) found)
                .orElseGet(() -> prices(manager).build(this::price));
    }
}
