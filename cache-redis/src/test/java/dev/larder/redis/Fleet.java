package dev.larder.redis;

import static dev.larder.redis.Node.eventually;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.Loader;
import dev.larder.core.Larder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The managers of one test, in one namespace, and threads for its callers. */
final class Fleet implements AutoCloseable {
    final String namespace = Node.newNamespace();
    private final List<CacheManager> managers = new ArrayList<>();
    private final ExecutorService callers = Executors.newCachedThreadPool();

    /** Starts a node that no slow machine takes off its store. */
    CacheManager node(String uri) {
        return node(uri, options -> {});
    }

    CacheManager node(String uri, Consumer<Larder.Builder> options) {
        CacheManager manager = start(uri, options);
        awaitUp(manager);
        return manager;
    }

    /** Starts a node with the default store timeout. */
    CacheManager impatientNode(String uri) {
        return node(uri, options -> options.storeTimeout(Duration.ofMillis(500)));
    }

    CacheManager start(String uri, Consumer<Larder.Builder> options) {
        Larder.Builder builder = Larder.builder()
                .namespace(namespace)
                .store(uri)
                .storeTimeout(Node.PATIENCE)
                .leaseTime(Node.LONG)
                .maxStaleness(Node.LONG);
        options.accept(builder);
        CacheManager manager = builder.build();
        managers.add(manager);
        return manager;
    }

    <T> CompletableFuture<T> call(Supplier<T> caller) {
        return CompletableFuture.supplyAsync(caller, callers);
    }

    static CacheBuilder<String, String> texts(CacheManager manager) {
        return manager.cache("texts", String.class, String.class);
    }

    static boolean isUp(CacheManager manager) {
        return manager.stores().get(0).available();
    }

    static void awaitUp(CacheManager manager) {
        eventually().until(() -> isUp(manager));
    }

    /** Waits until the value is in the node's memory. */
    static void warm(Cache<String, String> cache, String key, String value) {
        eventually().until(() -> {
            CacheEntry<String> entry = cache.getEntry(key, absent -> value);
            return entry.source() == CacheEntry.Source.MEMORY && entry.value().equals(value);
        });
    }

    @Override
    public void close() {
        managers.forEach(CacheManager::close);
        callers.shutdownNow();
    }

    /** A load that has read its value and waits, through interrupts too, until it is let go. */
    static final class SlowLoad implements Loader<String, String> {
        final CompletableFuture<Void> started = new CompletableFuture<>();
        final CompletableFuture<String> result = new CompletableFuture<>();

        @Override
        public String load(String key) {
            started.complete(null);
            return result.join();
        }
    }
}
