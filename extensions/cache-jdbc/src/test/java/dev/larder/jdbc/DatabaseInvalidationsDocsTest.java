package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(NeedsPostgres.class)
class DatabaseInvalidationsDocsTest {
    @Test
    void aCallAndATriggerInvalidate() throws SQLException {
        String uri = Postgres.newSchema();
        Postgres.execute(uri, "CREATE TABLE product AS SELECT 42 AS id, 250 AS cents");
        DataSource dataSource = FollowingFixture.source(uri);

        // snippet: database-invalidations-follow
        CacheManager caches = Larder.builder().namespace("shop").build();
        Cache<Long, Long> prices = caches.cache("prices", Long.class, Long.class)
                .tags((id, cents) -> List.of("product:" + id))
                .build();
        DatabaseInvalidations invalidations = DatabaseInvalidations.follow(caches, dataSource);
        // end snippet

        try (caches;
                invalidations;
                Connection connection = dataSource.getConnection();
                Statement statement = connection.createStatement()) {
            prices.put(42L, 250L);
            // snippet: database-invalidations-write
            connection.setAutoCommit(false);
            statement.executeUpdate("UPDATE product SET cents = 275 WHERE id = 42");
            invalidations.invalidateTag(connection, "product:42");
            connection.commit();
            // end snippet
            eventually(() -> assertThat(prices.peek(42L)).isNull());

            connection.setAutoCommit(true);
            // snippet: database-invalidations-trigger
            for (String sql : DatabaseInvalidations.triggerSql(connection, "shop", "product", "id", "product:")) {
                statement.execute(sql);
            }
            // end snippet
            prices.put(42L, 275L);
            Postgres.execute(uri, "UPDATE product SET cents = 300");
            eventually(() -> assertThat(prices.peek(42L)).isNull());
        }
    }
}
