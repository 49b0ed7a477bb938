package dev.larder.spring;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One cached read in each style that Spring knows, all on one cache. */
public class Catalog {
    public record Item(String name) {}

    private final Source source;

    Catalog(Source source) {
        this.source = source;
    }

    @Cacheable("items")
    public Item plain(long id) {
        return new Item(source.read());
    }

    @Cacheable(value = "items", sync = true)
    public Item sync(long id) {
        return plain(id);
    }

    @Cacheable("items")
    public Optional<Item> optional(long id) {
        return Optional.of(plain(id));
    }

    @Cacheable("items")
    public CompletableFuture<Item> future(long id) {
        return source.readLater().thenApply(Item::new);
    }

    @Cacheable(value = "items", sync = true)
    public CompletableFuture<Item> syncFuture(long id) {
        return future(id);
    }

    @Cacheable("items")
    public Mono<Item> mono(long id) {
        return Mono.fromFuture(() -> future(id));
    }

    @Cacheable(value = "items", sync = true)
    public Mono<Item> syncMono(long id) {
        return mono(id);
    }

    @Cacheable("items")
    public Flux<Item> flux(long id) {
        return mono(id).flux();
    }

    @Cacheable(value = "items", sync = true)
    public Flux<Item> syncFlux(long id) {
        return flux(id);
    }

    @Cacheable("items")
    public CompletionStage<Item> stage(long id) {
        return future(id);
    }

    @Cacheable({"other", "items"})
    public Item twoCaches(long id) {
        return plain(id);
    }

    @Caching(cacheable = {@Cacheable(value = "other", key = "'id' + #id"), @Cacheable("items")})
    public CompletableFuture<Item> twoKeys(long id) {
        return future(id);
    }

    @CachePut(value = "items", key = "#id")
    public Item save(long id, String name) {
        source.value = name;
        return new Item(name);
    }

    @CachePut(value = "items", key = "#id")
    public Mono<Item> saveLater(long id, String name) {
        return Mono.fromFuture(() -> Node.elsewhere(() -> save(id, name)));
    }

    @Caching(evict = {@CacheEvict("items"), @CacheEvict(value = "other", allEntries = true)})
    public void evict(long id) {}

    @CacheEvict(
            value = {"items", "other"},
            allEntries = true)
    public CompletableFuture<Void> clearLater() {
        return Node.elsewhere(() -> null);
    }

    @CacheEvict(value = "items", key = "#id")
    public CompletableFuture<Void> evictAfter(long id, CompletableFuture<Void> work) {
        return work;
    }

    enum Style {
        PLAIN,
        SYNC,
        OPTIONAL,
        FUTURE,
        SYNC_FUTURE,
        MONO,
        SYNC_MONO,
        FLUX,
        SYNC_FLUX,
        STAGE,
        TWO_CACHES,
        TWO_KEYS;

        String read(Catalog catalog) {
            Item item = switch (this) {
                case PLAIN -> catalog.plain(1);
                case SYNC -> catalog.sync(1);
                case OPTIONAL -> catalog.optional(1).orElseThrow();
                case FUTURE -> catalog.future(1).join();
                case SYNC_FUTURE -> catalog.syncFuture(1).join();
                case MONO -> catalog.mono(1).block();
                case SYNC_MONO -> catalog.syncMono(1).block();
                case FLUX -> catalog.flux(1).blockLast();
                case SYNC_FLUX -> catalog.syncFlux(1).blockLast();
                case STAGE -> catalog.stage(1).toCompletableFuture().join();
                case TWO_CACHES -> catalog.twoCaches(1);
                case TWO_KEYS -> catalog.twoKeys(1).join();
            };
            return item.name();
        }
    }
}
