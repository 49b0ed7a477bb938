package dev.larder.jdbc;

import dev.larder.jdbc.internal.PostgresDatabase;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreFactory;
import dev.larder.sql.SqlStore;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** A store in the application's own PostgreSQL database. Immutable. */
public final class JdbcStore implements StoreFactory {
    private final DataSource dataSource;

    private JdbcStore(DataSource dataSource) {
        this.dataSource = Objects.requireNonNull(dataSource, "dataSource");
    }

    /**
     * Returns a store that borrows connections from the data source, which should be a pool. It takes one for each
     * operation and at most five at a time, leaves them as it found them, and never closes the data source.
     */
    public static JdbcStore of(DataSource dataSource) {
        return new JdbcStore(dataSource);
    }

    @Override
    public CacheStore open(StoreContext context) {
        return SqlStore.open(PostgresDatabase.of(dataSource), context);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof JdbcStore store && dataSource.equals(store.dataSource);
    }

    @Override
    public int hashCode() {
        return dataSource.hashCode();
    }
}
