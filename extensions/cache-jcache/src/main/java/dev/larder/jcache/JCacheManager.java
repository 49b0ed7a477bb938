package dev.larder.jcache;

import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** The JCache caches of one Larder manager, by name. */
final class JCacheManager implements CacheManager {
    final dev.larder.CacheManager larder;
    private final boolean ownsLarder;
    private final LarderCachingProvider provider;
    private final URI uri;
    private final ClassLoader loader;
    private final Properties properties;
    private final Map<String, JCache<?, ?>> caches = new ConcurrentHashMap<>();
    private volatile boolean closed;

    JCacheManager(
            LarderCachingProvider provider,
            URI uri,
            ClassLoader loader,
            Properties properties,
            dev.larder.CacheManager larder,
            boolean ownsLarder) {
        this.provider = provider;
        this.uri = uri;
        this.loader = loader;
        this.properties = properties;
        this.larder = larder;
        this.ownsLarder = ownsLarder;
    }

    @Override
    public CachingProvider getCachingProvider() {
        return provider;
    }

    @Override
    public URI getURI() {
        return uri;
    }

    @Override
    public ClassLoader getClassLoader() {
        return loader;
    }

    @Override
    public Properties getProperties() {
        return properties;
    }

    @Override
    public synchronized <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(String name, C configuration) {
        boolean exists = find(name).isPresent();
        Objects.requireNonNull(configuration, "configuration");
        // Writes through another declaration would pass by this cache's locks, writer and listeners.
        if (exists || larder.find(name).isPresent()) {
            throw new CacheException("A cache named \"" + name + "\" exists already. Use another name.");
        }
        JCache<K, V> cache = new JCache<>(this, new CacheParts<>(this, name, configuration));
        cache.start();
        caches.put(name, cache);
        return cache;
    }

    @Override
    public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keyType, Class<V> valueType) {
        JCache<K, V> cache = getCache(name);
        Objects.requireNonNull(keyType, "keyType");
        Objects.requireNonNull(valueType, "valueType");
        if (cache != null) {
            Configuration<K, V> actual = cache.parts.configuration();
            if (actual.getKeyType() != keyType || actual.getValueType() != valueType) {
                throw new ClassCastException("Cache \"" + name + "\" was created with the types "
                        + actual.getKeyType().getName() + " and "
                        + actual.getValueType().getName() + ", not "
                        + keyType.getName() + " and " + valueType.getName());
            }
        }
        return cache;
    }

    @Override
    @SuppressWarnings("unchecked")
    public <K, V> @Nullable JCache<K, V> getCache(String name) {
        return (JCache<K, V>) find(name).orElse(null);
    }

    private Optional<JCache<?, ?>> find(String name) {
        ensureOpen();
        return Optional.ofNullable(caches.get(Objects.requireNonNull(name, "cacheName")));
    }

    @Override
    public Iterable<String> getCacheNames() {
        ensureOpen();
        return List.copyOf(caches.keySet());
    }

    @Override
    public void destroyCache(String name) {
        find(name).ifPresent(cache -> {
            try (cache) {
                cache.clear();
            }
        });
    }

    @Override
    public void enableManagement(String name, boolean enabled) {
        find(name).ifPresent(cache -> cache.parts.management.showConfiguration(enabled));
    }

    @Override
    public void enableStatistics(String name, boolean enabled) {
        find(name).ifPresent(cache -> cache.parts.management.showStatistics(enabled));
    }

    void forget(JCache<?, ?> cache) {
        caches.remove(cache.getName(), cache);
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
        }
        provider.forget(this);
        caches.values().forEach(JCache::close);
        if (ownsLarder) {
            larder.close();
        }
    }

    @Override
    public boolean isClosed() {
        return closed;
    }

    private void ensureOpen() {
        if (closed) {
            throw new IllegalStateException("The cache manager is closed");
        }
    }

    @Override
    public <T> T unwrap(Class<T> type) {
        return Support.unwrap(type, this, larder);
    }
}
