package dev.larder.jdbc;

import dev.larder.jdbc.internal.PostgresDatabase;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreFactory;
import dev.larder.sql.MaxBytes;
import dev.larder.sql.SqlStore;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * A store in the application's own PostgreSQL database. Immutable.
 *
 * <p>If one of its tables is dropped, or {@code larder_tags} or {@code larder_fences} is truncated or rewritten by
 * {@code VACUUM FULL}, the store goes on empty. A lock that stops all reads is an outage. A node that goes silent in
 * the middle of a write and blocks another has its session ended after 3 s, if both log in as the same user.
 *
 * <p>A connection that has been closed is replaced, and the operation repeated.
 */
public final class JdbcStore implements StoreFactory {
    private final DataSource dataSource;
    private final long maxBytes;

    private JdbcStore(DataSource dataSource, long maxBytes) {
        this.dataSource = Objects.requireNonNull(dataSource, "dataSource");
        this.maxBytes = maxBytes;
    }

    /**
     * Returns a store that borrows connections from the data source, which should be a pool. It takes one for each
     * operation and at most five at a time, leaves them as it found them, and never closes the data source.
     */
    public static JdbcStore of(DataSource dataSource) {
        return new JdbcStore(dataSource, MaxBytes.DEFAULT);
    }

    /**
     * Returns this store with another bound on the size of its tables. The default is 1 GiB.
     *
     * @throws IllegalArgumentException if the bound is below 1 MiB
     */
    public JdbcStore maxBytes(long bytes) {
        return new JdbcStore(dataSource, MaxBytes.check(bytes));
    }

    @Override
    public CacheStore open(StoreContext context) {
        return SqlStore.open(PostgresDatabase.of(dataSource, maxBytes, context.timeout()), context);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof JdbcStore store && dataSource.equals(store.dataSource) && maxBytes == store.maxBytes;
    }

    @Override
    public int hashCode() {
        return Objects.hash(dataSource, maxBytes);
    }
}
