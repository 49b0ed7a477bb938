package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.core.Larder;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(NeedsPostgres.class)
class PostgresDocsTest {

    @Test
    void aUriAndADataSourceReachTheSameStore() {
        String uri = Postgres.newSchema();
        try (HikariDataSource dataSource = new HikariDataSource()) {
            dataSource.setJdbcUrl(uri);
            try (CacheManager one = fromUri(uri);
                    CacheManager other = fromDataSource(dataSource)) {
                eventually(() -> assertThat(names(one).put(1L, "Jam")).isEqualTo(Delivery.DONE));
                eventually(() -> assertThat(names(other).peek(1L)).isEqualTo("Jam"));
            }
        }
    }

    private static CacheManager fromUri(String uri) {
        // snippet: postgresql-uri
        CacheManager caches = Larder.builder()
                .namespace("shop")
                .store(uri) // such as jdbc:postgresql://localhost:5432/shop?user=shop&password=secret
                .build();
        // end snippet
        return caches;
    }

    private static CacheManager fromDataSource(DataSource dataSource) {
        CacheManager caches = Larder.builder()
                .namespace("shop")
                .store(JdbcStore.of(dataSource))
                .build();
        return caches;
    }

    private static Cache<Long, String> names(CacheManager caches) {
        return caches.cache("names", Long.class, String.class).build();
    }
}
