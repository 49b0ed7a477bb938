package dev.larder.core.functions;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.CacheStats;
import dev.larder.core.Larder;
import dev.larder.core.Memoizer;
import dev.larder.core.Memoizer.Of0;
import dev.larder.core.Memoizer.Of1;
import dev.larder.core.Memoizer.Of2;
import dev.larder.core.Memoizer.Of3;
import dev.larder.core.MemoizerBuilder;
import dev.larder.spi.StoreFactory;
import dev.larder.testkit.FakeClock;
import dev.larder.testkit.InMemoryStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoizerTest {
    private final AtomicInteger runs = new AtomicInteger();

    private int run() {
        return runs.incrementAndGet();
    }

    @Test
    void everyArityRemembersAndInvalidates() {
        Of0<Integer> none = Memoizer.of(this::run);
        Of2<String, String, Integer> two = Memoizer.of((a, b) -> run());
        Of3<String, String, String, Integer> three = Memoizer.of((a, b, c) -> run());
        Supplier<List<Integer>> all = () -> List.of(
                none.get(),
                two.apply("a", null),
                two.apply(null, "a"),
                three.apply("a", "b", "c"),
                three.apply("a", "b", null));
        assertThat(all.get()).containsExactly(1, 2, 3, 4, 5).isEqualTo(all.get());
        none.invalidateAll();
        two.invalidate(null, "a");
        three.invalidate("a", "b", "c");
        assertThat(all.get()).containsExactly(6, 2, 7, 8, 5);
        assertThat(two.stats().hits()).isEqualTo(3);
        assertThat(two.stats().misses()).isEqualTo(3);
    }

    @Test
    void everyArityHasAFutureForm() {
        Of0<CompletableFuture<Integer>> none = Memoizer.ofAsync(() -> completedFuture(run()));
        Of1<String, CompletableFuture<Integer>> one = Memoizer.ofAsync(a -> completedFuture(run()));
        Of2<String, String, CompletableFuture<Integer>> two = Memoizer.ofAsync((a, b) -> completedFuture(run()));
        Of3<String, String, String, CompletableFuture<Integer>> three =
                Memoizer.ofAsync((a, b, c) -> completedFuture(run()));
        for (int pass = 0; pass < 2; pass++) {
            assertThat(List.of(none.get(), one.apply("a"), two.apply("a", "b"), three.apply("a", "b", "c")))
                    .extracting(CompletableFuture::join)
                    .containsExactly(1, 2, 3, 4);
        }
    }

    @Test
    void aKeyFunctionDecidesWhichCallsAreEqual() {
        MemoizerBuilder<Object> builder = Memoizer.builder();
        Of1<String, String> one = builder.build(a -> a, String::length);
        Of2<String, String, String> two = builder.build((a, b) -> a + b, (a, b) -> a);
        Of3<String, String, String, CompletableFuture<String>> three =
                builder.buildAsync((a, b, c) -> completedFuture(a + b + c), (a, b, c) -> c);
        assertThat(List.of(one.apply("ab"), one.apply("cd"), two.apply("a", "b"), two.apply("a", "c")))
                .containsOnly("ab");
        assertThat(three.apply("a", "b", null).join())
                .isEqualTo(three.apply("x", "y", null).join());
        one.invalidate("xy");
        assertThat(one.apply("cd")).isEqualTo("cd");
    }

    @Test
    void recursionGoesThroughTheMemoizer() {
        Of2<Integer, Integer, Long> choose = Memoizer.builder()
                .buildRecursive(
                        (self, n, k) -> k == 0 || k.equals(n) ? 1L : self.apply(n - 1, k - 1) + self.apply(n - 1, k));
        assertThat(choose.apply(60, 30)).isEqualTo(118_264_581_564_861_424L);
        Of1<Integer, CompletableFuture<Long>> fibonacci = Memoizer.builder()
                .buildRecursiveAsync((self, n) -> n < 2
                        ? completedFuture((long) n)
                        : self.apply(n - 1).thenCombine(self.apply(n - 2), Long::sum));
        assertThat(fibonacci.apply(90).join()).isEqualTo(2_880_067_194_370_816_120L);
        assertThat(fibonacci.stats().loads()).isEqualTo(91);
    }

    @Test
    void recursionThatIsTooDeepFailsAndLeavesNoLoadRunning() {
        Of1<Integer, Integer> blocking =
                Memoizer.builder().buildRecursive((self, n) -> n == 0 ? 0 : self.apply(n - 1) + 1);
        Of1<Integer, CompletableFuture<Integer>> future = Memoizer.builder()
                .buildRecursiveAsync((self, n) ->
                        n == 0 ? completedFuture(0) : self.apply(n - 1).thenApply(m -> m + 1));
        int top = 1_000_000;
        assertThatThrownBy(() -> blocking.apply(top)).isInstanceOf(StackOverflowError.class);
        assertThatThrownBy(() -> future.apply(top).join()).hasCauseInstanceOf(StackOverflowError.class);
        // Every load that began has ended.
        for (Memoizer memoizer : List.of(blocking, future)) {
            CacheStats stats = memoizer.stats();
            assertThat(stats.loadFailures()).isEqualTo(stats.misses());
        }
        assertThat(blocking.apply(50)).isEqualTo(50);
    }

    @Test
    void optionsApplyInOrderOnTheManagersClock() {
        FakeClock clock = new FakeClock();
        Consumer<CacheBuilder<?, ?>> preset =
                options -> options.ttl(Duration.ofHours(1)).maxSize(100);
        try (CacheManager caches = Larder.builder().clock(clock).build()) {
            Of1<Integer, Integer> f = Memoizer.<Integer>builder()
                    .manager(caches)
                    .options(preset)
                    .options(options -> options.ttl(Duration.ofSeconds(5)).storeIf((key, value) -> value > 1))
                    .build(key -> run());
            assertThat(List.of(f.apply(0), f.apply(0), f.apply(0))).containsExactly(1, 2, 2);
            clock.advance(Duration.ofSeconds(5));
            assertThat(f.apply(0)).isEqualTo(3);
            IntStream.range(0, 1000).forEach(f::apply);
            assertThat(f.stats().size()).isEqualTo(100);
            assertThat(caches.caches()).isEmpty();
        }
    }

    @Test
    void callersShareAResultUnlessItIsCopiedOnRead() {
        Of0<List<String>> shared = Memoizer.of(() -> new ArrayList<>());
        Of0<List<String>> copied = Memoizer.<List<String>>builder()
                .options(options -> options.copyOnRead(ArrayList::new))
                .build(() -> new ArrayList<>());
        shared.get().add("edit");
        copied.get().add("edit");
        assertThat(shared.get()).containsExactly("edit");
        assertThat(copied.get()).isEmpty();
    }

    @Test
    void aChangedDependencyForgetsEverything() {
        AtomicReference<String> locale = new AtomicReference<>();
        List<int[]> rates = new ArrayList<>();
        Of1<String, Integer> f =
                Memoizer.builder().dependsOn(locale::get).dependsOn(() -> rates).build(key -> run());
        assertThat(List.of(f.apply("a"), f.apply("b"), f.apply("a"))).containsExactly(1, 2, 1);
        locale.set("de");
        assertThat(List.of(f.apply("a"), f.apply("b"))).containsExactly(3, 4);
        rates.add(new int[] {1});
        assertThat(f.apply("a")).isEqualTo(5);
        rates.get(0)[0] = 2;
        assertThat(f.apply("a")).isEqualTo(6);
        rates.set(0, new int[] {2});
        assertThat(f.apply("a")).isEqualTo(6);
    }

    @Test
    void aResultIsNotKeptIfADependencyChangedWhileItRan() {
        AtomicInteger setting = new AtomicInteger(1);
        Of0<Integer> f = Memoizer.builder().dependsOn(setting::get).build(() -> {
            if (run() == 1) {
                setting.set(2);
            }
            return setting.get();
        });
        assertThat(f.get()).isEqualTo(2);
        setting.set(1);
        assertThat(f.get()).isEqualTo(1);
    }

    @Test
    void weakKeysCompareOneArgumentByIdentity() {
        MemoizerBuilder<Object> weak = Memoizer.builder().options(CacheBuilder::weakKeys);
        Of1<List<String>, Integer> f = weak.build(key -> run());
        List<String> key = new ArrayList<>();
        assertThat(List.of(f.apply(key), f.apply(new ArrayList<>()), f.apply(key), f.apply(null), f.apply(null)))
                .containsExactly(1, 2, 1, 3, 3);
        assertThatThrownBy(() -> weak.build((a, b) -> 1)).hasMessageContaining("key function");
    }

    @Test
    void whatCannotWorkIsRefusedWithTheCure() {
        StoreFactory store = new InMemoryStore();
        assertThatThrownBy(() -> Memoizer.builder()
                        .options(options -> options.store(store))
                        .build(this::run))
                .hasMessageContaining("cannot use a store");
        assertThatThrownBy(() -> Memoizer.builder()
                        .options(options -> options.eviction("fifo"))
                        .build(this::run))
                .hasMessageContaining("lru");
        assertThatThrownBy(Memoizer.of(() -> completedFuture(1))::get).hasMessageContaining("ofAsync");
    }
}
