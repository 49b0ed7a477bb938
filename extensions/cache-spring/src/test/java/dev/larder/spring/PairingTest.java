package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.core.Larder;
import dev.larder.testkit.FakeClock;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.support.AbstractCacheManager;
import org.springframework.cache.support.CompositeCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import reactor.core.publisher.Mono;

class PairingTest {
    private final Source source = new Source();
    private final FakeClock clock = new FakeClock();
    private final Node node = new Node(Larder.builder().clock(clock), source, Reader.class, Others.class);
    private final Reader reader = node.bean(Reader.class);

    static class Reader {
        private final Source source;
        private final ObjectProvider<Reader> self;

        Reader(Source source, ObjectProvider<Reader> self) {
            this.source = source;
            this.self = self;
        }

        @Cacheable("numbers")
        public long sum(int n) {
            source.read();
            return n == 0 ? 0 : n + self.getObject().sum(n - 1);
        }

        @Cacheable(value = "texts", key = "'key'")
        public String around(Runnable afterRead) {
            String value = source.read();
            afterRead.run();
            return value;
        }

        @Cacheable(value = "texts", unless = "true")
        public String never(int id) {
            return "unwanted";
        }

        @Cacheable(value = "texts", unless = "true")
        public Mono<String> neverLater(int id) {
            return Mono.just("unwanted");
        }

        @Cacheable("texts")
        public CompletableFuture<String> failing(int id) {
            return CompletableFuture.failedFuture(new IOException());
        }

        @Cacheable("texts")
        public String checked(int id) throws IOException {
            throw new IOException("checked");
        }

        @Cacheable(value = "texts", sync = true)
        public String checkedSync(int id) throws IOException {
            throw new IOException("checked");
        }

        @Caching(cacheable = @Cacheable("texts"), put = @CachePut(value = "texts", key = "'latest'"))
        public String readAndPut(int id) {
            return source.read();
        }

        @Cacheable(value = "texts", key = "'key'", cacheManager = "composite")
        public String composite(Runnable afterRead) {
            return around(afterRead);
        }

        @Cacheable(value = "texts", cacheManager = "remembering")
        public String remembered(int id) {
            return source.read();
        }

        @CachePut(value = "texts", key = "#id", cacheManager = "remembering")
        public String remember(int id, String value) {
            return value;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Others implements org.springframework.cache.annotation.CachingConfigurer {
        @Autowired
        BeanFactory beans;

        @Override
        public org.springframework.cache.CacheManager cacheManager() {
            return beans.getBean("cacheManager", org.springframework.cache.CacheManager.class);
        }

        @Bean
        CompositeCacheManager composite() {
            return new CompositeCacheManager(cacheManager());
        }

        @Bean
        AbstractCacheManager remembering() {
            return new AbstractCacheManager() {
                @Override
                protected Collection<org.springframework.cache.Cache> loadCaches() {
                    return List.of();
                }

                @Override
                protected org.springframework.cache.Cache getMissingCache(String name) {
                    return cacheManager().getCache(name);
                }
            };
        }
    }

    @AfterEach
    void close() {
        node.close();
    }

    private void change() {
        source.value = "v2";
        node.caches.getCache("texts").evict("key");
    }

    @Test
    void recursiveCallsEachFillTheirOwnKey() {
        assertThat(List.of(reader.sum(50), reader.sum(50), reader.sum(25))).containsExactly(1275L, 1275L, 325L);
        assertThat(source.reads).hasValue(51);
    }

    @Test
    void aNestedMissOfTheSameKeyDoesNotLendItsLookup() {
        reader.around(() -> {
            change();
            assertThatIllegalStateException()
                    .isThrownBy(() -> reader.around(() -> {
                        throw new IllegalStateException();
                    }));
        });

        assertThat(reader.around(() -> {})).isEqualTo("v2");
    }

    @Test
    void aPutByHandInsideACachedMethodIsAWrite() {
        reader.around(() -> node.caches.getCache("texts").put("key", "written"));

        assertThat(reader.around(() -> {})).isEqualTo("written");
    }

    @Test
    void missesThatNoPutFollowsAreClosed() {
        int timers = clock.pending();
        reader.never(1);
        reader.neverLater(2).block();
        assertThat(reader.failing(3)).isCompletedExceptionally();
        assertThatIOException().isThrownBy(() -> reader.checked(4)).withMessage("checked");
        assertThatIOException().isThrownBy(() -> reader.checkedSync(5)).withMessage("checked");

        assertThat(clock.pending()).isEqualTo(timers);
    }

    @Test
    void missesThatNobodyClosesDoNotStopTheCaching() {
        IntStream.range(0, 10_100).forEach(i -> node.caches.getCache("numbers").get(-1 - i));

        assertThat(List.of(reader.sum(0), reader.sum(0))).containsOnly(0L);
        assertThat(source.reads).hasValue(1);
    }

    @Test
    void oneMethodCanFillAndWrite() {
        reader.readAndPut(1);
        source.value = "v2";
        reader.readAndPut(2);

        assertThat(node.caches.getCache("texts").get(1, String.class)).isEqualTo("v1");
        assertThat(node.caches.getCache("texts").get("latest", String.class)).isEqualTo("v2");
    }

    @Test
    void pairsThroughAnotherManager() {
        reader.composite(this::change);

        assertThat(List.of(reader.composite(() -> {}), reader.composite(() -> {})))
                .containsOnly("v2");
        assertThat(source.reads).hasValue(2);
    }

    @Test
    void aManagerThatRemembersCachesGetsSpringsUsualBehaviour() {
        reader.remembered(1);
        reader.remember(1, "v2");
        source.value = "v2";

        assertThat(List.of(reader.remembered(1), reader.remembered(2), reader.remembered(2)))
                .containsOnly("v2");
        int reads = source.reads.get();
        reader.remember(2, "v3");
        assertThat(reader.remembered(2)).isEqualTo("v3");
        assertThat(source.reads).hasValue(reads);
    }

    @Test
    void byHandAMissAndItsPutAreAPair() {
        org.springframework.cache.Cache cache = node.caches.getCache("texts");
        assertThat(cache.get("key")).isNull();
        Node.elsewhere(() -> cache.evictIfPresent("key") || cache.get("key") == null)
                .join();
        cache.put("key", "old");
        assertThat(cache.get("key")).isNull();

        cache.put("key", "written");
        assertThat(cache.get("key", String.class)).isEqualTo("written");
    }

    @Test
    void keepsTheRestOfSpringsContract() {
        org.springframework.cache.Cache cache = node.caches.getCache("texts");

        assertThat(cache.putIfAbsent("key", null)).isNull();
        assertThat(cache.putIfAbsent("key", "late").get()).isNull();
        assertThat(cache.retrieve("absent")).isNull();
        assertThat(cache.get("number", () -> 7)).isEqualTo(7);
        assertThatIllegalStateException().isThrownBy(() -> cache.get("number", String.class));
        assertThatThrownBy(() -> cache.get("broken", () -> Integer.valueOf("x")))
                .isInstanceOf(ValueRetrievalException.class)
                .hasCauseInstanceOf(NumberFormatException.class);
        node.caches.resetCaches();
        assertThat(cache.get("number")).isNull();
        assertThat(node.caches.getCacheNames()).contains("texts");
    }

    static class WarmUp {
        WarmUp(Catalog catalog) {
            catalog.plain(1);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableCaching
    @Import({Source.class, Catalog.class, WarmUp.class})
    static class Early {}

    @Test
    void aMethodThatRanBeforeTheManagerExistedIsTrackedToo() {
        try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
            context.register(Early.class);
            context.registerBean(LarderCacheManager.class, () -> new LarderCacheManager(node.larder));
            context.refresh();
            context.getBean(LarderCacheManager.class).getCache("items").put(1L, "of another type");

            assertThat(context.getBean(Catalog.class).plain(1).name()).isEqualTo("v1");
        }
    }
}
