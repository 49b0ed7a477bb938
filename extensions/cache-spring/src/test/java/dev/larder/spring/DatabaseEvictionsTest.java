package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.larder.CacheManager;
import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;
import dev.larder.jdbc.DatabaseInvalidations;
import dev.larder.spring.boot.LarderAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Two nodes that share nothing but their database, so that an eviction can reach the other only as a row. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class DatabaseEvictionsTest {
    record Price(long id, int cents) {}

    static class Writer {
        private final Shop.Prices prices;

        Writer(Shop.Prices prices) {
            this.prices = prices;
        }

        @Transactional
        @CacheEvict(value = "prices", key = "#result.id")
        public Price byResult(long id, int cents, Runnable inTransaction) {
            prices.updateOnly(id, cents);
            inTransaction.run();
            return new Price(id, cents);
        }

        @Transactional
        @CacheEvict(value = "prices", key = "#id", condition = "#cents > 0")
        public CompletableFuture<Void> later(long id, int cents) {
            prices.updateOnly(id, cents);
            return CompletableFuture.completedFuture(null);
        }

        @Transactional
        @CachePut(value = "prices", key = "#id")
        public int save(String id, int cents) {
            prices.updateOnly(Long.parseLong(id), cents);
            return cents;
        }

        @Cacheable("converted")
        public int converted(long id, String currency) {
            return prices.select(id);
        }

        @Transactional
        @CacheEvict(value = "converted", key = "new org.springframework.cache.interceptor.SimpleKey(#id, 'EUR')")
        public void updateConverted(long id, int cents) {
            prices.updateOnly(id, cents);
        }
    }

    static class Labels {
        private final Shop.Prices prices;

        Labels(Shop.Prices prices) {
            this.prices = prices;
        }

        @Cached(name = "labels", tags = "label:{id}")
        public int find(long id) {
            return prices.select(id);
        }

        @Transactional
        @Evict(name = "labels", key = "id")
        public void byKey(long id, int cents) {
            prices.updateOnly(id, cents);
        }

        @Transactional
        @Evict(tag = "label:{id}")
        public void byTag(long id, int cents) {
            prices.updateOnly(id, cents);
        }
    }

    private final ConfigurableApplicationContext here = start();
    private final ConfigurableApplicationContext there = start();
    private final Shop.Prices writer = here.getBean(Shop.Prices.class);
    private final Shop.Prices reader = there.getBean(Shop.Prices.class);
    private final TransactionTemplate transactions = here.getBean(TransactionTemplate.class);

    private static ConfigurableApplicationContext start() {
        return Shop.application(Writer.class, Labels.class)
                .run("--larder.database-invalidations=true", "--spring.datasource.url=jdbc:h2:mem:evictions");
    }

    @AfterAll
    void stop() {
        List.of(there, here).forEach(ConfigurableApplicationContext::close);
    }

    @BeforeEach
    void cacheTwoPrices() {
        awaitRows();
        there.getBean(CacheManager.class).invalidateAll();
        for (long id = 1; id <= 2; id++) {
            writer.updateOnly(id, 100);
            reader.find(id);
        }
    }

    /** Waits until both nodes have applied all that has been committed. */
    private void awaitRows() {
        long start = System.nanoTime();
        for (ConfigurableApplicationContext node : List.of(here, there)) {
            await().pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(10))
                    .until(() -> System.nanoTime() - start
                            > node.getBean(DatabaseInvalidations.class).lag().toNanos());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"evict", "put", "put by text", "key from the result", "future", "in a caller's", "by hand"})
    void aKeyGoesOnTheOtherNodeAndOthersStay(String how) {
        switch (how) {
            case "evict" -> writer.update(1, 200);
            case "put" -> writer.save(1, 200);
            case "put by text" -> here.getBean(Writer.class).save("1", 200);
            case "key from the result" -> here.getBean(Writer.class).byResult(1, 200, () -> {});
            case "future" -> here.getBean(Writer.class).later(1, 200).join();
            case "in a caller's" -> transactions.executeWithoutResult(status -> writer.update(1, 200));
            default ->
                transactions.executeWithoutResult(status -> {
                    writer.updateOnly(1, 200);
                    here.getBean(LarderCacheManager.class).getCache("prices").evict(1);
                });
        }
        writer.updateOnly(2, 300);
        awaitRows();

        assertThat(List.of(reader.find(1), reader.find(2))).containsExactly(200, 100);
        assertThat(writer.find(1)).isEqualTo(200);
    }

    @Test
    void aWholeCacheSeveralArgumentsAndLardersOwnAnnotationsGoToo() {
        Labels labels = there.getBean(Labels.class);
        List.of(1, 2).forEach(labels::find);
        there.getBean(Writer.class).converted(1, "EUR");

        writer.updateAndClear(2, 300);
        here.getBean(Labels.class).byKey(1, 200);
        here.getBean(Labels.class).byTag(2, 300);
        here.getBean(Writer.class).updateConverted(1, 200);
        awaitRows();

        assertThat(List.of(
                        reader.find(1),
                        labels.find(1),
                        there.getBean(Writer.class).converted(1, "EUR")))
                .containsOnly(200);
        assertThat(List.of(reader.find(2), labels.find(2))).containsOnly(300);
    }

    @Test
    void theRowIsThereBeforeTheMethodsOwnTransactionCommits() {
        AtomicInteger rows = new AtomicInteger();
        here.getBean(Writer.class)
                .byResult(
                        1,
                        200,
                        () -> TransactionSynchronizationManager.registerSynchronization(
                                new TransactionSynchronization() {
                                    @Override
                                    public void beforeCommit(boolean readOnly) {
                                        rows.set(here.getBean(JdbcTemplate.class)
                                                .queryForObject(
                                                        "select count(*) from larder_invalidations", Integer.class));
                                    }
                                }));

        assertThat(rows).hasPositiveValue();
    }

    @Test
    void aRollbackAndAFalseConditionSendNothing() {
        transactions.executeWithoutResult(status -> {
            writer.update(1, 200);
            status.setRollbackOnly();
        });
        here.getBean(Writer.class).later(1, 0).join();
        awaitRows();

        assertThat(reader.find(1)).isEqualTo(100);
    }

    @Test
    void aWriteWhoseRowFailsIsRolledBack() {
        JdbcTemplate database = here.getBean(JdbcTemplate.class);
        database.execute("alter table larder_invalidations add constraint refusing check (namespace = 'none')");
        try {
            assertThatThrownBy(() -> writer.update(1, 200)).isInstanceOf(DataAccessException.class);
            assertThat(writer.select(1)).isEqualTo(100);
        } finally {
            database.execute("alter table larder_invalidations drop constraint refusing");
        }
    }

    @Test
    void healthAndMetersShowTheLag() {
        HealthIndicator indicator = here.getBean("larderHealthIndicator", HealthIndicator.class);
        Health health = indicator.health();
        assertThat(health.getStatus().getCode()).isEqualTo("UP");
        assertThat(health.getDetails().get("databaseInvalidations").toString()).contains("lagMillis");
        assertThat(here.getBean(MeterRegistry.class)
                        .get("larder.database.lag")
                        .timeGauge()
                        .value())
                .isLessThan(60);
    }

    @Test
    void theSettingNeedsADataSource() {
        assertThatThrownBy(() -> new SpringApplicationBuilder(LarderAutoConfiguration.class)
                        .run("--larder.database-invalidations=true"))
                .hasMessageContaining("larder.database-invalidations needs one DataSource");
    }
}
