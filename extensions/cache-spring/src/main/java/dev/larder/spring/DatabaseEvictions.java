package dev.larder.spring;

import dev.larder.CacheManager;
import dev.larder.jdbc.DatabaseInvalidations;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/**
 * Also writes each eviction and put that a JDBC or JPA transaction makes into {@code larder_invalidations}, as a part of
 * that transaction. The old entry then goes even if the node dies right after the commit. Declare it as a bean, beside one
 * of {@link DatabaseInvalidations}; in Spring Boot, {@code larder.database-invalidations=true} declares both. It needs
 * cache-jdbc and spring-jdbc. Thread-safe.
 */
@SuppressWarnings("exports") // only those who have these optional modules use this class
public final class DatabaseEvictions implements BeanFactoryAware, SmartInitializingSingleton, AutoCloseable {
    private final Outbox outbox;
    private volatile @Nullable ConfigurableListableBeanFactory beans;

    /**
     * Sends the evictions from the manager's caches through the database, until this object is closed.
     *
     * @param invalidations follows the data source for this manager
     * @param dataSource the one on which the application's transactions run
     * @throws IllegalStateException if another one is open for this manager
     */
    public DatabaseEvictions(CacheManager larder, DatabaseInvalidations invalidations, DataSource dataSource) {
        outbox = new JdbcOutbox(
                Objects.requireNonNull(invalidations, "invalidations"),
                Objects.requireNonNull(dataSource, "dataSource"));
        outbox.open(Objects.requireNonNull(larder, "larder"));
    }

    /** Called by Spring. */
    @Override
    public void setBeanFactory(BeanFactory factory) {
        if (factory instanceof ConfigurableListableBeanFactory listable) {
            beans = listable;
        }
    }

    /** Called by Spring. Prepares the methods that evict after their own transaction has committed. */
    @Override
    public void afterSingletonsInstantiated() {
        ConfigurableListableBeanFactory factory = beans;
        if (factory != null) {
            Proxies.forEach(factory, EvictionPreview::addTo);
        }
    }

    /** Stops writing evictions. The arguments of the constructor stay open. */
    @Override
    public void close() {
        outbox.close();
    }
}
