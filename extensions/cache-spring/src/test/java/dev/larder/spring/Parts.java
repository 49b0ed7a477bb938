package dev.larder.spring;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.scheduling.annotation.Async;
import reactor.core.publisher.Mono;

/** The cached names and prices that pages are built from. What is not blocking completes on another thread. */
public class Parts {
    /** The database. */
    public static class Rows {
        public final Map<Long, String> prices = new ConcurrentHashMap<>();
    }

    private final Rows rows;

    Parts(Rows rows) {
        this.rows = rows;
    }

    @Cacheable("names")
    public CompletableFuture<String> nameLater(long id) {
        return new CompletableFuture<String>().completeOnTimeout("tea ", 10, TimeUnit.MILLISECONDS);
    }

    @Cacheable("names")
    public Mono<String> nameMono(long id) {
        return Mono.just("tea ").delayElement(Duration.ofMillis(10));
    }

    @Cacheable("prices")
    public String price(long id) {
        return rows.prices.getOrDefault(id, "1");
    }

    @Cacheable(value = "prices", sync = true)
    public String priceSync(long id) {
        return price(id);
    }

    @Cacheable(value = "prices", unless = "true")
    public String priceNeverKept(long id) {
        return price(id);
    }

    @Cacheable("prices")
    public CompletableFuture<String> priceLater(long id) {
        return Node.elsewhere(() -> price(id));
    }

    @Cacheable("prices")
    public Mono<String> priceMono(long id) {
        return Mono.fromFuture(() -> priceLater(id));
    }

    @Cacheable(value = "prices", sync = true)
    public Mono<String> priceMonoSync(long id) {
        return priceMono(id);
    }

    @Async
    @Cacheable("prices")
    public CompletableFuture<String> priceAsync(long id) {
        return CompletableFuture.completedFuture(price(id));
    }

    @CacheEvict(value = "prices", key = "#id")
    public void reprice(long id, String price) {
        rows.prices.put(id, price);
    }

    @CachePut(value = "prices", key = "#id")
    public String save(long id, String price) {
        rows.prices.put(id, price);
        return price;
    }
}
