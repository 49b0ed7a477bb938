package dev.larder.jcache.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.hibernate.Model.Country;
import dev.larder.testkit.InMemoryStore;
import jakarta.persistence.PersistenceConfiguration;
import java.util.UUID;
import org.hibernate.SessionFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hibernate on the application's own manager, with each of its forms of entry. */
class ExistingManagerTest {
    @ParameterizedTest
    @CsvSource({
        "use_structured_entries, false",
        "use_structured_entries, true",
        "use_reference_entries, false",
        "use_reference_entries, true"
    })
    void cachesAnEntity(String form, boolean withStore) {
        Larder.Builder builder = Larder.builder();
        try (CacheManager caches = (withStore ? builder.store(new InMemoryStore()) : builder).build();
                SessionFactory node = new PersistenceConfiguration("shop")
                        .managedClass(Country.class)
                        .property("jakarta.persistence.jdbc.url", "jdbc:h2:mem:" + UUID.randomUUID())
                        .property("jakarta.persistence.schema-generation.database.action", "create")
                        .property("hibernate.cache.region.factory_class", "jcache")
                        .property("hibernate.cache." + form, "true")
                        .property("hibernate.javax.cache.cache_manager", LarderCachingProvider.managerOf(caches))
                        .property("hibernate.javax.cache.missing_cache_strategy", "create")
                        .createEntityManagerFactory()
                        .unwrap(SessionFactory.class)) {
            Country country = new Country();
            country.code = "LK";
            country.name = "Sri Lanka";
            node.inTransaction(session -> session.persist(country));
            node.inTransaction(session -> session.doWork(connection -> {
                try (var statement = connection.createStatement()) {
                    statement.execute("DELETE FROM Country");
                }
            }));

            node.inTransaction(session ->
                    assertThat(session.find(Country.class, "LK").name).isEqualTo("Sri Lanka"));
        }
    }
}
