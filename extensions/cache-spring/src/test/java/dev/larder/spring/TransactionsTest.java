package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Two Boot applications on one database and one Redis. */
class TransactionsTest {
    private static final AtomicLong IDS = new AtomicLong();
    private static ConfigurableApplicationContext here;
    private static ConfigurableApplicationContext there;

    private final Shop.Prices prices = here.getBean(Shop.Prices.class);
    private final Shop.Prices remote = there.getBean(Shop.Prices.class);
    private final long id = IDS.incrementAndGet();

    enum Write {
        EVICT,
        CLEAR,
        PUT,
        EVICT_ON_ANOTHER_THREAD
    }

    enum Style {
        PLAIN,
        SYNC,
        FUTURE,
        SYNC_FUTURE
    }

    @BeforeAll
    static void start() {
        String[] arguments = {
            "--larder.store=" + Node.redis().uri(),
            "--larder.namespace=transactions",
            "--larder.store-timeout=30s",
            "--larder.lease-time=1m",
            "--spring.datasource.url=jdbc:h2:mem:transactions"
        };
        here = Shop.application().run(arguments);
        there = Shop.application().run(arguments);
    }

    @AfterAll
    static void stop() {
        here.close();
        there.close();
    }

    @BeforeEach
    void insert() {
        prices.updateOnly(id, 100);
    }

    private static void inTransaction(Consumer<TransactionTemplate> options, Consumer<TransactionStatus> work) {
        TransactionTemplate template = new TransactionTemplate(here.getBean(PlatformTransactionManager.class));
        options.accept(template);
        template.executeWithoutResult(work);
    }

    private static void inTransaction(Consumer<TransactionStatus> work) {
        inTransaction(options -> {}, work);
    }

    private int read(Style style) {
        return switch (style) {
            case PLAIN -> prices.find(id);
            case SYNC -> prices.findSync(id);
            case FUTURE -> prices.findLater(id).join();
            case SYNC_FUTURE -> prices.findLaterSync(id).join();
        };
    }

    private void write(Write write, int cents) {
        switch (write) {
            case EVICT -> prices.update(id, cents);
            case CLEAR -> prices.updateAndClear(id, cents);
            case PUT -> prices.save(id, cents);
            case EVICT_ON_ANOTHER_THREAD -> {
                CompletableFuture<Void> done = new CompletableFuture<>();
                CompletableFuture<Void> evicted = prices.updateLater(id, cents, done);
                Node.elsewhere(() -> done.complete(null))
                        .thenCompose(ignored -> evicted)
                        .join();
            }
        }
    }

    private List<Integer> othersRead(Style style) {
        return Node.elsewhere(() -> List.of(read(style), remote.find(id))).join();
    }

    static Stream<Arguments> cases() {
        return Stream.of(Write.values())
                .flatMap(write -> Stream.of(Style.values())
                        .flatMap(style ->
                                Stream.of(Arguments.of(write, style, true), Arguments.of(write, style, false))));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void aWriteIsTheWritersAloneUntilItCommits(Write write, Style style, boolean commit) {
        assertThat(read(style)).isEqualTo(100);
        inTransaction(status -> {
            write(write, 200);
            assertThat(read(style)).isEqualTo(200);
            assertThat(othersRead(style)).containsOnly(100);
            assertThat(read(style)).isEqualTo(200);
            if (!commit) {
                status.setRollbackOnly();
            }
        });

        int expected = commit ? 200 : 100;
        assertThat(read(style)).isEqualTo(expected);
        await().pollInterval(Duration.ofMillis(2)).until(() -> remote.find(id) == expected);
    }

    @ParameterizedTest
    @EnumSource
    void anUncommittedValueIsNotCachedEvenBeforeItsEviction(Style style) {
        inTransaction(status -> {
            prices.updateOnly(id, 200);
            assertThat(read(style)).isEqualTo(200);
            assertThat(othersRead(style)).containsOnly(100);
        });
    }

    @ParameterizedTest
    @EnumSource
    void whatARolledBackTransactionLoadedIsDropped(Style style) {
        inTransaction(status -> {
            prices.updateOnly(id, 200);
            read(style);
            status.setRollbackOnly();
        });

        assertThat(othersRead(style)).containsOnly(100);
    }

    @ParameterizedTest
    @EnumSource
    void aLoadServesItsTransactionAndAfterTheCommitEveryone(Style style) {
        int loads = prices.loads() + remote.loads();
        inTransaction(status -> assertThat(read(style) + read(style)).isEqualTo(200));

        assertThat(othersRead(style)).containsOnly(100);
        assertThat(prices.loads() + remote.loads()).isEqualTo(loads + 1);
    }

    @Test
    void anEvictionByAnotherThreadReachesWhatATransactionHasLoaded() {
        inTransaction(status -> {
            prices.find(id);
            Node.elsewhere(() -> prices.save(id, 200)).join();
            assertThat(prices.find(id)).isEqualTo(200);
        });

        assertThat(othersRead(Style.PLAIN)).containsOnly(200);
    }

    @Test
    void aCommittedPutIsCached() {
        int loads = prices.loads() + remote.loads();
        inTransaction(status -> prices.save(id, 200));

        assertThat(othersRead(Style.PLAIN)).containsOnly(200);
        assertThat(prices.loads() + remote.loads()).isEqualTo(loads);
    }

    @Test
    void aPutThatIsOvertakenAfterItsCommitDoesNotComeBack() {
        inTransaction(status -> {
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public int getOrder() {
                    return Ordered.HIGHEST_PRECEDENCE;
                }

                @Override
                public void afterCommit() {
                    Node.elsewhere(() -> remote.save(id, 300)).join();
                }
            });
            prices.save(id, 200);
        });

        assertThat(othersRead(Style.PLAIN)).containsOnly(300);
    }

    @Test
    void aRollbackToASavepointDropsItsPut() {
        inTransaction(outer -> {
            inTransaction(
                    options -> options.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED), inner -> {
                        prices.save(id, 200);
                        inner.setRollbackOnly();
                    });
            assertThat(prices.find(id)).isEqualTo(100);
        });

        assertThat(othersRead(Style.PLAIN)).containsOnly(100);
    }

    @Test
    void aNewTransactionDoesNotSeeTheSuspendedOne() {
        inTransaction(outer -> {
            prices.save(id, 200);
            inTransaction(
                    options -> options.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW),
                    inner -> assertThat(prices.find(id)).isEqualTo(100));
            assertThat(prices.find(id)).isEqualTo(200);
        });

        assertThat(prices.find(id)).isEqualTo(200);
        assertThat(TransactionSynchronizationManager.getResourceMap()).isEmpty();
    }

    @Test
    void aSnapshotThatIsOlderThanAnEvictionIsNotCached() {
        inTransaction(
                options -> {
                    options.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
                    options.setReadOnly(true);
                },
                status -> {
                    here.getBean(JdbcTemplate.class).queryForList("select * from prices");
                    Node.elsewhere(() -> prices.updateLater(id, 200, CompletableFuture.completedFuture(null))
                                    .join())
                            .join();
                    assertThat(prices.find(id)).isEqualTo(100);
                });

        assertThat(prices.find(id)).isEqualTo(200);
    }

    @Test
    void aReadOnlyTransactionSharesAtOnce() {
        int loads = prices.loads() + remote.loads();
        inTransaction(options -> options.setReadOnly(true), status -> {
            prices.find(id);
            assertThat(othersRead(Style.PLAIN)).containsOnly(100);
        });

        assertThat(prices.loads() + remote.loads()).isEqualTo(loads + 1);
    }

    @Test
    void anEvictionFromAnAfterCommitCallbackHolds() {
        inTransaction(status -> {
            prices.find(id);
            prices.updateOnly(id, 200);
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                    here.getBean(LarderCacheManager.class).getCache("prices").evict(id);
                }
            });
        });

        assertThat(prices.find(id)).isEqualTo(200);
        assertThat(TransactionSynchronizationManager.getResourceMap()).isEmpty();
    }

    @Test
    void moreEvictionsThanCanBeRememberedClearTheCache() {
        try (CacheManager larder = Larder.create()) {
            org.springframework.cache.Cache cache = new LarderCacheManager(larder).getCache("many");
            inTransaction(status -> {
                IntStream.range(0, 10_500).forEach(cache::evict);
                Node.elsewhere(() -> cache.get(0, () -> "old") + cache.get(10_499, () -> "old"))
                        .join();
                assertThat(cache.get(0)).isNull();
            });

            assertThat(larder.find("many").orElseThrow().keys()).isEmpty();
        }
    }
}
