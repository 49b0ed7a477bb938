package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheManager;
import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;
import dev.larder.annotation.Put;
import dev.larder.core.Larder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

class LarderAnnotationsTest {
    private static final AtomicLong IDS = new AtomicLong();
    private static ConfigurableApplicationContext context;

    private final Stock stock = context.getBean(Stock.class);
    private final TransactionTemplate transaction = context.getBean(TransactionTemplate.class);
    private final long id = IDS.incrementAndGet();

    @Component
    static class Stock {
        private final Shop.Prices table;
        private final String unit;

        Stock() {
            throw new AssertionError("The other constructor is the one to autowire");
        }

        @Autowired
        Stock(Shop.Prices table, @Value("${stock.unit}") String unit) {
            this.table = table;
            this.unit = unit;
        }

        @Cached(name = "stock", ttl = "1h")
        public int count(long id) throws IOException {
            if (id < 0) {
                throw new IOException("negative");
            }
            return table.select(id);
        }

        @Cached(name = "stock", ttl = "1h", bulk = true)
        public Map<Long, Integer> counts(Set<Long> ids) {
            return ids.stream().collect(Collectors.toMap(each -> each, table::select));
        }

        @Cached(name = "stock", ttl = "1h")
        public CompletableFuture<Integer> countLater(long id) {
            return CompletableFuture.completedFuture(table.select(id));
        }

        public String describe(long id) throws IOException {
            return count(id) + " " + unit;
        }

        @Transactional
        @Evict(name = "stock", key = "id")
        public void update(long id, int count) {
            table.updateOnly(id, count);
        }

        @Transactional
        @Put(name = "stock", key = "id")
        public int save(long id, int count) {
            table.updateOnly(id, count);
            return count;
        }

        @Transactional
        @CacheEvict(value = "stock", key = "#id")
        public void updateAsSpringDoes(long id, int count) {
            table.updateOnly(id, count);
        }
    }

    @Component
    static class Importer {
        @Autowired
        Shop.Prices table;

        @Evict(name = "stock", all = true)
        public void update(long id, int count) {
            table.updateOnly(id, count);
        }
    }

    @BeforeAll
    static void start() {
        context = Shop.application(Stock.class, Importer.class)
                .run(
                        "--larder.store=" + Node.redis().uri(),
                        "--larder.namespace=annotations",
                        "--larder.store-timeout=30s",
                        "--larder.caches.stock.ttl=2h",
                        "--stock.unit=boxes");
    }

    @AfterAll
    static void stop() {
        context.close();
    }

    @BeforeEach
    void insert() {
        context.getBean(Shop.Prices.class).updateOnly(id, 100);
    }

    private static int loads() {
        return context.getBean(Shop.Prices.class).loads();
    }

    @Test
    void aComponentCachesEvenItsOwnCalls() throws IOException {
        int loads = loads();

        assertThat(List.of(stock.describe(id), stock.describe(id))).containsOnly("100 boxes");
        assertThat(loads()).isEqualTo(loads + 1);
        assertThat(context.getBean(CacheManager.class)
                        .find("stock")
                        .orElseThrow()
                        .settings()
                        .ttl())
                .contains(Duration.ofHours(2));
    }

    private List<Integer> readInEveryWay() {
        try {
            return List.of(
                    stock.counts(Set.of(id)).get(id),
                    stock.count(id),
                    stock.countLater(id).join());
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"evict", "put", "spring", "another bean"})
    void aWriteIsTheWritersAloneUntilItCommits(String write) {
        for (boolean commit : List.of(false, true)) {
            transaction.executeWithoutResult(status -> {
                switch (write) {
                    case "evict" -> stock.update(id, 200);
                    case "put" -> stock.save(id, 200);
                    case "spring" -> stock.updateAsSpringDoes(id, 200);
                    default -> context.getBean(Importer.class).update(id, 200);
                }
                assertThat(readInEveryWay()).containsOnly(200);
                assertThat(Node.elsewhere(this::readInEveryWay).join()).containsOnly(100);
                assertThat(readInEveryWay()).containsOnly(200);
                if (!commit) {
                    status.setRollbackOnly();
                }
            });

            assertThat(readInEveryWay()).containsOnly(commit ? 200 : 100);
        }
    }

    @Test
    void whatATransactionLoadsIsCachedOnceItCommits() {
        transaction.executeWithoutResult(status -> {
            assertThatIOException().isThrownBy(() -> stock.count(-1));
            stock.counts(Set.of(id));
        });
        int loads = loads();

        assertThat(readInEveryWay()).containsOnly(100);
        assertThat(loads()).isEqualTo(loads);
    }

    static class Clock {
        @Cached
        public String now() {
            return UUID.randomUUID().toString();
        }
    }

    static class ByFactoryMethod {
        @Bean
        Clock clock() {
            return new Clock();
        }
    }

    static class Cured {
        @Bean
        Clock clock(CacheManager caches) {
            return new CachedLarderAnnotationsTest_Clock(LarderAnnotations.transactional(caches));
        }
    }

    private static Node plainSpring(Class<?> bean) {
        return new Node(Larder.builder(), new Source(), LarderAnnotations.class, bean);
    }

    @ParameterizedTest
    @ValueSource(classes = {Clock.class, Cured.class})
    void worksWithoutBoot(Class<?> bean) {
        try (Node node = plainSpring(bean)) {
            assertThat(node.bean(Clock.class).now())
                    .isEqualTo(node.bean(Clock.class).now());
        }
    }

    @Test
    void aBeanThatCannotBeSwappedStopsTheStartWithTheCure() {
        assertThatThrownBy(() -> plainSpring(ByFactoryMethod.class))
                .hasMessageContainingAll("\"clock\"", "new CachedLarderAnnotationsTest_Clock(");
    }

    @Test
    void aBeanThatTheProcessorHasNotSeenStopsTheStartWithTheCure() throws ClassNotFoundException {
        Class<?> compiledByKotlin = Class.forName("dev.larder.spring.Unprocessed");

        assertThatThrownBy(() -> plainSpring(compiledByKotlin))
                .hasMessageContainingAll("CachedUnprocessed was not generated", "dev.larder:cache-processor");
    }
}
