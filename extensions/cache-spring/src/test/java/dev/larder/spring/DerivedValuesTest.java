package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.core.Larder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** A page that is built from a cached price goes when the price does, however either is called. */
class DerivedValuesTest {
    @Configuration(proxyBeanMethods = false)
    @EnableAsync
    static class Threads {}

    static class Pages {
        @Cacheable(value = "pages", key = "#id")
        public String plain(long id, Supplier<String> body) {
            return body.get();
        }

        @Cacheable(value = "pages", key = "#id", sync = true)
        public String sync(long id, Supplier<String> body) {
            return body.get();
        }

        @Cacheable(
                value = {"pages", "copies"},
                key = "#id")
        public String twoCaches(long id, Supplier<String> body) {
            return body.get();
        }

        @Cacheable(value = "pages", key = "#id")
        public CompletableFuture<String> future(long id, Supplier<CompletableFuture<String>> body) {
            return body.get();
        }

        @Cacheable(value = "pages", key = "#id", sync = true)
        public CompletableFuture<String> futureSync(long id, Supplier<CompletableFuture<String>> body) {
            return body.get();
        }

        @Cacheable(value = "pages", key = "#id")
        public Mono<String> mono(long id, Supplier<Mono<String>> body) {
            return body.get();
        }

        @Cacheable(value = "pages", key = "#id", sync = true)
        public Mono<String> monoSync(long id, Supplier<Mono<String>> body) {
            return body.get();
        }

        @Cacheable(value = "pages", key = "#id")
        public Flux<String> flux(long id, Supplier<Mono<String>> body) {
            return body.get().flux();
        }

        @Cacheable(value = "sites", key = "#id")
        public String site(long id, Supplier<String> body) {
            return body.get();
        }
    }

    private final List<Node> nodes = new ArrayList<>();
    private final AtomicInteger builds = new AtomicInteger();
    private Larder.Builder cluster;
    private Pages pages;
    private Parts parts;

    private void start(boolean onRedis) {
        cluster = Node.cluster(onRedis)
                .settings(Map.of(
                        "larder.caches.pages.track-dependencies", "true",
                        "larder.caches.copies.track-dependencies", "true",
                        "larder.caches.sites.track-dependencies", "true"));
        addNode();
        pages = nodes.get(0).bean(Pages.class);
        parts = nodes.get(0).bean(Parts.class);
    }

    private void addNode() {
        nodes.add(new Node(cluster, new Source(), Threads.class, Parts.Rows.class, Parts.class, Pages.class));
    }

    @AfterEach
    void stop() {
        nodes.forEach(Node::close);
    }

    private <T> Supplier<T> counted(Supplier<T> body) {
        return () -> {
            builds.incrementAndGet();
            return body.get();
        };
    }

    private String page() {
        return pages.plain(1, counted(() -> parts.price(1)));
    }

    private CompletableFuture<String> chain() {
        return parts.nameLater(1).thenCompose(name -> parts.priceLater(1));
    }

    /** The delay moves to a thread that nothing has told of the load. */
    private Mono<String> delayed(Function<Long, Mono<String>> price) {
        return Mono.delay(Duration.ofMillis(5)).flatMap(tick -> price.apply(1L));
    }

    private String read(String style) {
        return switch (style) {
            case "plain" -> page();
            case "plain of sync" -> pages.plain(1, counted(() -> parts.priceSync(1)));
            case "sync" -> pages.sync(1, counted(() -> parts.price(1)));
            case "two caches" -> pages.twoCaches(1, counted(() -> parts.price(1)));
            case "two levels" -> pages.site(1, this::page);
            case "blocked mono" ->
                pages.plain(1, counted(() -> delayedAfterCall().block()));
            case "@Async" -> pages.plain(1, counted(() -> parts.priceAsync(1).join()));
            case "decorated executor" ->
                pages.plain(
                        1,
                        counted(() -> CompletableFuture.supplyAsync(() -> parts.price(1), decorated())
                                .join()));
            case "after @Async" ->
                pages.future(1, counted(() -> parts.priceAsync(3).thenApply(other -> parts.price(1))))
                        .join();
            case "future" -> pages.future(1, counted(this::chain)).join();
            case "future sync" -> pages.futureSync(1, counted(this::chain)).join();
            case "mono" ->
                pages.mono(1, counted(() -> delayed(parts::priceMono))).block();
            case "mono sync" ->
                pages.monoSync(1, counted(() -> delayed(parts::priceMonoSync))).block();
            case "flux" ->
                pages.flux(1, counted(() -> delayed(parts::priceMono))).blockLast();
            case "future after mono" ->
                pages.mono(1, counted(() -> parts.nameMono(1).flatMap(name -> Mono.fromFuture(parts.priceLater(1)))))
                        .block();
            default -> throw new IllegalArgumentException(style);
        };
    }

    private static Executor decorated() {
        SimpleAsyncTaskExecutor executor = new SimpleAsyncTaskExecutor();
        executor.setTaskDecorator(new ContextPropagatingTaskDecorator());
        return executor;
    }

    private Mono<String> delayedAfterCall() {
        return Mono.delay(Duration.ofMillis(5)).then(parts.priceMono(1));
    }

    static Stream<Arguments> styles() {
        return Stream.of(
                        "plain",
                        "plain of sync",
                        "sync",
                        "two caches",
                        "two levels",
                        "blocked mono",
                        "@Async",
                        "after @Async",
                        "decorated executor",
                        "future",
                        "future sync",
                        "mono",
                        "mono sync",
                        "flux",
                        "future after mono")
                .flatMap(style -> Stream.of(Arguments.of(style, false), Arguments.of(style, true)));
    }

    /** The first page is built from a miss of the price, the second from a hit, and the third after a put. */
    private void assertFollowsThePrice(Supplier<String> page) {
        assertThat(page.get()).isEqualTo("1");
        parts.reprice(2, "other");
        assertThat(page.get()).isEqualTo("1");
        assertThat(builds).as("kept, and spared by another key").hasValue(1);

        parts.reprice(1, "2");
        parts.price(1);
        assertThat(page.get()).isEqualTo("2");
        assertThat(page.get()).isEqualTo("2");
        assertThat(builds).hasValue(2);

        parts.save(1, "3");
        assertThat(page.get()).isEqualTo("3");
    }

    @ParameterizedTest
    @MethodSource("styles")
    void aPageFollowsItsPrice(String style, boolean onRedis) {
        start(onRedis);
        assertFollowsThePrice(() -> read(style));
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "sync", "two levels", "future", "mono", "flux"})
    void anotherNodeSharesThePageAndRemovesIt(String style) {
        start(true);
        addNode();
        read(style);
        Pages first = pages;
        pages = nodes.get(1).bean(Pages.class);
        assertThat(read(style)).isEqualTo("1");
        assertThat(builds).hasValue(1);

        nodes.get(0).bean(Parts.Rows.class).prices.put(1L, "2");
        nodes.get(1).bean(Parts.class).reprice(1, "2");
        pages = first;
        await().pollDelay(Duration.ZERO).until(() -> read(style).equals("2"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "sync", "two levels", "future sync", "mono"})
    void aPageThatIsReadInTransactionsFollowsItsPrice(String style) {
        start(true);
        assertFollowsThePrice(() -> new TransactionTemplate(new Transactions()).execute(status -> read(style)));
    }

    @Test
    void reactorsContextPropagationReachesABlockingCallOnAScheduler() {
        start(false);
        Hooks.enableAutomaticContextPropagation();
        try {
            assertFollowsThePrice(() -> pages.mono(
                            1,
                            counted(() -> delayed(id ->
                                    Mono.fromCallable(() -> parts.price(id)).subscribeOn(Schedulers.boundedElastic()))))
                    .block());
        } finally {
            Hooks.disableAutomaticContextPropagation();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPriceThatIsNotCachedIsADependencyToo(boolean onRedis) {
        start(onRedis);
        pages.plain(1, () -> parts.priceNeverKept(1));
        parts.reprice(1, "2");

        assertThat(page()).isEqualTo("2");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPageThatOverlapsTheEvictionOfItsPriceIsNotKept(boolean onRedis) {
        start(onRedis);
        pages.plain(1, () -> {
            String price = parts.price(1);
            Node.elsewhere(() -> parts.save(1, "2")).join();
            return price;
        });

        assertThat(page()).isEqualTo("2");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTransactionSeesItsOwnPriceInThePage(boolean onRedis) {
        start(onRedis);
        Transactions.commit(() -> {
            assertThat(page()).isEqualTo("1");
            parts.reprice(1, "2");
            // Another thread still finds the committed price, and caches a page of it.
            Node.elsewhere(() -> pages.plain(1, () -> "1")).join();
            assertThat(page()).isEqualTo("2");
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPriceThatOnlyTheTransactionHoldsIsADependencyToo(boolean onRedis) {
        start(onRedis);
        Transactions.commit(() -> {
            parts.price(1);
            page();
        });
        parts.reprice(1, "2");
        assertThat(page()).isEqualTo("2");

        Transactions.commit(() -> {
            parts.save(1, "3");
            assertThat(page()).isEqualTo("3");
        });
        parts.reprice(1, "4");
        assertThat(page()).isEqualTo("4");
    }

    @Test
    void aPageThatWasEvictedAndBuiltAgainInOneTransactionKeepsItsDependency() {
        start(false);
        Transactions.commit(() -> {
            nodes.get(0).caches.getCache("pages").clear();
            page();
        });
        parts.reprice(1, "2");

        assertThat(page()).isEqualTo("2");
    }
}
