package dev.larder.core.functions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.RetryPolicy;
import dev.larder.core.CachingProxy;
import dev.larder.core.Larder;
import dev.larder.core.Memoizer;
import dev.larder.core.PacedFunction;
import dev.larder.core.Pacer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Dependencies and audits of memoizers, wrapped objects and retried functions. */
class TrackedFunctionsTest {
    public interface Pages {
        Integer page(Integer id);
    }

    private final CacheManager caches = Larder.create();
    private final AtomicInteger origin = new AtomicInteger();
    private final LoadingCache<Integer, Integer> prices =
            caches.cache("prices", Integer.class, Integer.class).build(id -> origin.get());

    @AfterEach
    void close() {
        caches.close();
    }

    private void assertFollowsPrices(Function<Integer, Integer> page) {
        int first = origin.get();
        for (int round = 0; round < 3; round++) {
            assertThat(page.apply(1)).isEqualTo(first + round);
            origin.incrementAndGet();
            assertThat(page.apply(1)).isEqualTo(first + round);
            prices.invalidate(1);
        }
    }

    private Function<Integer, Integer> derived(String name, Function<Integer, Integer> loader) {
        return caches.cache(name, Integer.class, Integer.class)
                .trackDependencies()
                .build(loader::apply)::get;
    }

    @Test
    void aMemoizerWithAManagerTracksItsCachesAndIsASourceForThem() {
        var builder = Memoizer.builder().manager(caches).options(CacheBuilder::trackDependencies);
        Memoizer.Of1<Integer, Integer> page = builder.build((Integer id) -> prices.get(id));
        Memoizer.Of1<Integer, Integer> other = builder.build((Integer id) -> -1);
        assertThat(other.apply(1)).isEqualTo(-1);
        assertFollowsPrices(page);
        assertFollowsPrices(derived("outer", page));
    }

    @Test
    void aMemoizerWithoutAManagerTracksItself() {
        Memoizer.Of1<Integer, Integer> chain = Memoizer.builder()
                .options(CacheBuilder::trackDependencies)
                .buildRecursive((self, n) -> n == 0 ? origin.get() : self.apply(n - 1) + 1);
        assertThat(chain.apply(5)).isEqualTo(5);
        origin.set(10);
        chain.invalidate(0);
        assertThat(chain.apply(5)).isEqualTo(15);
    }

    @Test
    void aWrappedObjectTracksAndIsASource() {
        Pages pages = CachingProxy.builder(Pages.class)
                .manager(caches, "pages")
                .options(CacheBuilder::trackDependencies)
                .build(prices::get);
        assertFollowsPrices(pages::page);
        assertFollowsPrices(derived("outer", pages::page));
    }

    @Test
    void aRetriedFunctionReadsForItsCallerInEveryAttempt() {
        AtomicInteger attempts = new AtomicInteger();
        PacedFunction<Integer, Integer> retried = Pacer.create()
                .retry(RetryPolicy.attempts(2).backoff(Duration.ofMillis(1)), id -> {
                    if (attempts.incrementAndGet() % 2 == 1) {
                        throw new IllegalStateException();
                    }
                    return prices.get(id);
                });
        assertFollowsPrices(derived("blocking", retried));
        assertFollowsPrices(derived("future", id -> retried.applyAsync(id).join()));
    }

    @Test
    void hitsAreAuditedAndNobodyWaitsForThat() {
        CompletableFuture<Integer> changed = new CompletableFuture<>();
        Pages target = id -> origin.get() == 0 ? 0 : changed.join();
        Memoizer.Of1<Integer, Integer> memoizer =
                Memoizer.builder().options(options -> options.audit(1)).build(target::page);
        Pages wrapped = CachingProxy.builder(Pages.class)
                .options(options -> options.audit(1))
                .build(target);
        assertThat(List.of(memoizer.apply(1), wrapped.page(1))).containsOnly(0);
        origin.set(1);
        assertThat(List.of(memoizer.apply(1), wrapped.page(1))).containsOnly(0);
        changed.complete(1);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> memoizer.stats().auditMismatches() == 1
                        && CachingProxy.of(wrapped).caches().values().stream()
                                .allMatch(cache -> cache.stats().auditMismatches() == 1));
        assertThat(List.of(memoizer.apply(1), wrapped.page(1))).containsOnly(1);
    }
}
