package dev.larder.jcache;

import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import javax.cache.CacheManager;
import javax.cache.configuration.OptionalFeature;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The JCache provider, which {@link javax.cache.Caching} finds by itself. Thread-safe.
 *
 * <p>A manager's URI names a file of Larder's settings, as {@code classpath:}, {@code file:} or {@code jar:}. The default
 * URI reads {@code larder.properties} from the class path if that exists, and {@code larder:NAME} reads no file. Those of
 * the manager's properties that start with {@code larder.} are settings too, and win over the file's.
 *
 * <p>A cache unwraps to its {@link dev.larder.Cache}, and a manager to its {@link dev.larder.CacheManager}.
 */
public final class LarderCachingProvider implements CachingProvider {
    private record Identity(URI uri, ClassLoader loader) {}

    private final Map<Identity, JCacheManager> managers = new ConcurrentHashMap<>();

    /** Creates a provider without managers. */
    public LarderCachingProvider() {}

    /**
     * Returns a new JCache manager that declares its caches in an existing manager. Closing it closes those caches, and
     * leaves the existing manager open.
     */
    public static CacheManager managerOf(dev.larder.CacheManager caches) {
        LarderCachingProvider provider = new LarderCachingProvider();
        ClassLoader context = Thread.currentThread().getContextClassLoader();
        Identity identity = new Identity(
                URI.create("larder:" + caches.namespace()),
                Objects.requireNonNullElse(context, provider.getDefaultClassLoader()));
        return provider.add(identity, new Properties(), caches, false);
    }

    @Override
    public synchronized CacheManager getCacheManager(
            @Nullable URI uri, @Nullable ClassLoader classLoader, @Nullable Properties properties) {
        Identity identity = identityOf(uri, classLoader);
        JCacheManager open = managers.get(identity);
        if (open != null && !open.isClosed()) {
            return open;
        }
        Properties given = properties == null ? getDefaultProperties() : properties;
        return add(identity, given, ManagerSettings.open(identity.uri(), identity.loader(), given), true);
    }

    @Override
    public CacheManager getCacheManager(@Nullable URI uri, @Nullable ClassLoader classLoader) {
        return getCacheManager(uri, classLoader, null);
    }

    @Override
    public CacheManager getCacheManager() {
        return getCacheManager(null, null, null);
    }

    private Identity identityOf(@Nullable URI uri, @Nullable ClassLoader loader) {
        return new Identity(
                Objects.requireNonNullElse(uri, getDefaultURI()),
                Objects.requireNonNullElse(loader, getDefaultClassLoader()));
    }

    private JCacheManager add(Identity identity, Properties properties, dev.larder.CacheManager caches, boolean owned) {
        JCacheManager manager = new JCacheManager(this, identity.uri(), identity.loader(), properties, caches, owned);
        managers.put(identity, manager);
        return manager;
    }

    void forget(JCacheManager closed) {
        managers.values().remove(closed);
    }

    @Override
    public ClassLoader getDefaultClassLoader() {
        return LarderCachingProvider.class.getClassLoader();
    }

    @Override
    public URI getDefaultURI() {
        return ManagerSettings.DEFAULT_URI;
    }

    @Override
    public Properties getDefaultProperties() {
        return new Properties();
    }

    @Override
    public boolean isSupported(OptionalFeature feature) {
        return feature == OptionalFeature.STORE_BY_REFERENCE;
    }

    @Override
    public void close() {
        closeIf(identity -> true);
    }

    @Override
    public void close(@Nullable ClassLoader classLoader) {
        ClassLoader loader = identityOf(null, classLoader).loader();
        closeIf(identity -> identity.loader().equals(loader));
    }

    @Override
    public void close(@Nullable URI uri, @Nullable ClassLoader classLoader) {
        closeIf(identityOf(uri, classLoader)::equals);
    }

    private void closeIf(Predicate<Identity> test) {
        managers.forEach((identity, manager) -> {
            if (test.test(identity)) {
                manager.close();
            }
        });
    }
}
