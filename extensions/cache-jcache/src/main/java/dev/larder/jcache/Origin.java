package dev.larder.jcache;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.jspecify.annotations.Nullable;

/** The application's loader and writer, with their failures wrapped as JCache asks. Loaded values are copied. */
final class Origin<K, V> {
    private final @Nullable CacheLoader<K, V> loader;
    private final @Nullable CacheWriter<K, V> writer;
    private final boolean readsThrough;
    private final Copier copier;

    @SuppressWarnings("unchecked") // a writer only consumes
    Origin(CompleteConfiguration<K, V> configuration, Copier copier) {
        this.copier = copier;
        this.loader = configuration.getCacheLoaderFactory() == null
                ? null
                : configuration.getCacheLoaderFactory().create();
        this.writer = configuration.getCacheWriterFactory() == null || !configuration.isWriteThrough()
                ? null
                : (CacheWriter<K, V>) configuration.getCacheWriterFactory().create();
        this.readsThrough = loader != null && configuration.isReadThrough();
    }

    boolean canLoad() {
        return loader != null;
    }

    boolean readsThrough() {
        return readsThrough;
    }

    boolean writesThrough() {
        return writer != null;
    }

    @Nullable
    V load(K key) {
        return copier.copyOrNull(loading(source -> source.load(key)));
    }

    /** Returns the values that exist for the keys. */
    Map<K, V> loadAll(Set<K> keys) {
        Map<K, V> found = Objects.requireNonNullElse(loading(source -> source.loadAll(keys)), Map.of());
        Map<K, V> values = new HashMap<>();
        found.forEach((key, value) -> {
            if (key != null && value != null) {
                values.put(key, copier.copy(value));
            }
        });
        return values;
    }

    private <T> @Nullable T loading(Function<CacheLoader<K, V>, @Nullable T> call) {
        try {
            return call.apply(Objects.requireNonNull(loader));
        } catch (Exception e) {
            throw e instanceof CacheLoaderException wrapped ? wrapped : new CacheLoaderException(e);
        }
    }

    void write(K key, V value) {
        writing(target -> target.write(new Pair<>(key, value)));
    }

    void delete(K key) {
        writing(target -> target.delete(key));
    }

    /** If this throws, the collection holds what was not written. */
    void writeAll(Collection<Cache.Entry<? extends K, ? extends V>> entries) {
        writing(target -> target.writeAll(entries));
    }

    /** If this throws, the collection holds what was not deleted. */
    void deleteAll(Collection<K> keys) {
        writing(target -> target.deleteAll(keys));
    }

    private void writing(Consumer<CacheWriter<K, V>> call) {
        try {
            if (writer != null) {
                call.accept(writer);
            }
        } catch (Exception e) {
            throw e instanceof CacheWriterException wrapped ? wrapped : new CacheWriterException(e);
        }
    }

    void close() {
        Support.close(loader);
        Support.close(writer);
    }
}
