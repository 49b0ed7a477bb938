package dev.larder.jcache;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

final class Fixtures {
    private Fixtures() {}

    static MutableConfiguration<String, String> strings() {
        return new MutableConfiguration<String, String>().setTypes(String.class, String.class);
    }

    static MutableConfiguration<String, String> readingThrough(UnaryOperator<String> source) {
        return strings().setReadThrough(true).setCacheLoaderFactory(() -> new CacheLoader<>() {
            @Override
            public String load(String key) {
                return source.apply(key);
            }

            @Override
            public Map<String, String> loadAll(Iterable<? extends String> keys) {
                Map<String, String> values = new HashMap<>();
                keys.forEach(key -> values.put(key, load(key)));
                return values;
            }
        });
    }

    /** A deletion is written as null. */
    static MutableConfiguration<String, String> writingThrough(BiConsumer<Object, Object> target) {
        return strings().setWriteThrough(true).setCacheWriterFactory(() -> new CacheWriter<String, String>() {
            @Override
            public void write(Cache.Entry<? extends String, ? extends String> entry) {
                target.accept(entry.getKey(), entry.getValue());
            }

            @Override
            public void writeAll(Collection<Cache.Entry<? extends String, ? extends String>> entries) {
                entries.forEach(this::write);
            }

            @Override
            public void delete(Object key) {
                target.accept(key, null);
            }

            @Override
            public void deleteAll(Collection<?> keys) {
                keys.forEach(this::delete);
            }
        });
    }

    static CompletableFuture<Void> inBackground(Runnable task) {
        return CompletableFuture.runAsync(task, each -> new Thread(each).start());
    }

    static void onThreads(int count, IntConsumer task) {
        List<CompletableFuture<Void>> running = IntStream.range(0, count)
                .mapToObj(i -> inBackground(() -> task.accept(i)))
                .toList();
        running.forEach(CompletableFuture::join);
    }

    static void soon(Runnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(20))
                .untilAsserted(assertion::run);
    }
}
