package dev.larder.spring;

import dev.larder.jdbc.DatabaseInvalidations;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.springframework.jdbc.UncategorizedSQLException;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Inserts rows on the connection that Spring has bound to the transaction. It needs cache-jdbc and spring-jdbc. */
final class JdbcOutbox extends Outbox {
    private final DatabaseInvalidations invalidations;
    private final DataSource dataSource;
    private final AtomicBoolean warned = new AtomicBoolean();

    private interface Insert {
        void on(Connection connection) throws SQLException;
    }

    JdbcOutbox(DatabaseInvalidations invalidations, DataSource dataSource) {
        this.invalidations = invalidations;
        // Transaction managers bind their connection to the target of this proxy.
        DataSource target =
                dataSource instanceof TransactionAwareDataSourceProxy proxy ? proxy.getTargetDataSource() : null;
        this.dataSource = target != null ? target : dataSource;
    }

    @Override
    void keys(String cache, List<?> keys) {
        insert(connection -> invalidations.invalidateAll(connection, cache, keys));
    }

    @Override
    void cache(String cache) {
        insert(connection -> invalidations.invalidateAll(connection, cache));
    }

    @Override
    void tag(String tag) {
        insert(connection -> invalidations.invalidateTag(connection, tag));
    }

    private void insert(Insert row) {
        if (!TransactionSynchronizationManager.hasResource(dataSource)) {
            if (warned.compareAndSet(false, true)) {
                Warnings.log(
                        "A transaction has evicted without a connection of the DataSource whose invalidations Larder"
                                + " follows. Such evictions are made directly, and are lost if the node dies after the"
                                + " commit. Give DatabaseEvictions the DataSource of the transaction manager.",
                        null);
            }
            return;
        }
        Connection connection = DataSourceUtils.getConnection(dataSource);
        try {
            row.on(connection);
        } catch (SQLException e) {
            throw new UncategorizedSQLException("Writing an eviction to larder_invalidations", null, e);
        } finally {
            DataSourceUtils.releaseConnection(connection, dataSource);
        }
    }
}
