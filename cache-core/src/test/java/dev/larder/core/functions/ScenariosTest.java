package dev.larder.core.functions;

import static dev.larder.core.functions.Background.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.CompositeKey;
import dev.larder.LoadCycleException;
import dev.larder.LoadTimeoutException;
import dev.larder.RetryPolicy;
import dev.larder.core.functions.Style.Body;
import dev.larder.core.functions.Style.Subject;
import dev.larder.testkit.FakeClock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The faults that users of other caches have met, through memoizers and proxies. */
@ParameterizedClass
@EnumSource(Style.class)
class ScenariosTest {
    private final Style style;
    private final FakeClock clock = new FakeClock();
    private final AtomicInteger runs = new AtomicInteger();
    private final CountDownLatch entered = new CountDownLatch(1);
    private final CountDownLatch release = new CountDownLatch(1);
    private CacheManager caches;
    private Subject f;

    ScenariosTest(Style style) {
        this.style = style;
    }

    @BeforeEach
    void open() {
        caches = style.manager().clock(clock).build();
    }

    @AfterEach
    void close() {
        release.countDown();
        caches.close();
    }

    private void cache(Body body) {
        cache(options -> {}, body);
    }

    private void cache(Consumer<CacheBuilder<?, ?>> preset, Body body) {
        f = style.subject(caches, preset, body);
    }

    private String count(Object[] arguments) {
        return "run " + runs.incrementAndGet();
    }

    @Test
    void differentCallsNeverShareAnEntry() throws Exception {
        cache(this::count);
        for (int pass = 0; pass < 2; pass++) {
            assertThat(List.of(
                            f.get("a, b", "c"),
                            f.get("a", "b, c"),
                            f.get(null, null),
                            f.get(null),
                            f.get("null"),
                            f.get(CompositeKey.of(null)),
                            f.get(1),
                            f.get(1L),
                            f.get("1")))
                    .doesNotHaveDuplicates();
        }
        assertThat(runs).hasValue(9);
    }

    @Test
    void equalCallsAlwaysDo() throws Exception {
        cache(this::count);
        assertThat(f.get(new int[] {1, 2})).isEqualTo(f.get(new int[] {1, 2}));
        assertThat(f.get(new String[] {"a"}, null)).isEqualTo(f.get(new String[] {"a"}, null));
        assertThat(f.get(new LinkedHashSet<>(List.of(1, 2)))).isEqualTo(f.get(new LinkedHashSet<>(List.of(2, 1))));
        TreeMap<Integer, String> map = new TreeMap<>(Map.of(1, "a", 2, "b"));
        assertThat(f.get(map)).isEqualTo(f.get(map.descendingMap()));
        assertThat(runs).hasValue(4);
    }

    @Test
    void anEntryBelongsToTheContentsThatAListHadAtTheCall() throws Exception {
        cache(arguments -> arguments[0] + " " + count(arguments));
        List<Integer> list = new ArrayList<>(List.of(1));
        f.get(list);
        list.add(2);
        assertThat(f.get(List.of(1))).isEqualTo("[1] run 1");
        assertThat(f.get(list)).isEqualTo("[1, 2] run 2");
    }

    @Test
    void soDoesARunThatStartsAfterTheListHasChanged() throws Exception {
        cache(options -> options.retry(RetryPolicy.attempts(2)), arguments -> {
            if (runs.incrementAndGet() == 1) {
                throw new IOException();
            }
            return arguments[0].toString();
        });
        List<Integer> list = new ArrayList<>(List.of(1));
        Background<String> call = Background.start(() -> f.get(list));
        eventually(() -> clock.pending() == 1);
        list.add(2);
        clock.advance(Duration.ofMillis(100));
        assertThat(call.join()).isEqualTo("[1]");
    }

    @Test
    void nullIsAResult() throws Exception {
        cache(arguments -> runs.incrementAndGet() == 1 ? null : "again");
        assertThat(f.get(1)).isNull();
        assertThat(f.get(1)).isNull();
    }

    @Test
    void failuresComeUnwrappedAndAreNotKept() throws Exception {
        List<Exception> failures = List.of(new IllegalArgumentException(), new IOException());
        cache(arguments -> {
            if (runs.get() < failures.size()) {
                throw failures.get(runs.getAndIncrement());
            }
            return "fine";
        });
        failures.forEach(failure -> assertThatThrownBy(() -> f.get(1)).isSameAs(failure));
        assertThat(f.get(1)).isEqualTo("fine");
    }

    @Test
    void differentKeysLoadAtTheSameTime() {
        CountDownLatch all = new CountDownLatch(20);
        cache(arguments -> {
            all.countDown();
            all.await();
            return "met";
        });
        List<Background<String>> calls = IntStream.range(0, 20)
                .mapToObj(key -> Background.start(() -> f.get(key)))
                .toList();
        assertThat(calls).extracting(Background::join).containsOnly("met");
    }

    @Test
    void aFunctionMayCallItselfForOtherKeys() throws Exception {
        cache(arguments -> arguments[0] instanceof Integer n
                ? n == 0 ? "bottom" : f.one().load(n - 1)
                : arguments[0].equals("Aa") ? f.one().load("BB") : "same hash");
        assertThat(f.get(100)).isEqualTo("bottom");
        assertThat(f.get("Aa")).isEqualTo("same hash");
    }

    @Test
    void aCycleIsNamedOnOneThreadOrTwo() {
        CountDownLatch both = new CountDownLatch(2);
        cache(arguments -> {
            if (arguments[0].equals("self")) {
                return f.one().load("self");
            }
            both.countDown();
            both.await();
            return f.one().load(arguments[0].equals("A") ? "B" : "A");
        });
        assertThatThrownBy(() -> f.get("self"))
                .isInstanceOf(LoadCycleException.class)
                .hasMessageContaining("[self] -> ");
        List<Background<String>> calls =
                List.of(Background.start(() -> f.get("A")), Background.start(() -> f.get("B")));
        assertThat(calls)
                .allSatisfy(call -> assertThat(call.failure())
                        .isInstanceOf(LoadCycleException.class)
                        .hasMessageContainingAll("[A]", "[B]"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"starter", "joiner", "both"})
    void oneCallersLeavingSparesTheOther(String leaver) throws Exception {
        CompletableFuture<String> source = new CompletableFuture<>();
        cache(arguments -> {
            entered.countDown();
            return style.future ? source.copy() : source.get();
        });
        List<Runnable> leave = new ArrayList<>();
        List<CompletableFuture<String>> results = new ArrayList<>();
        for (int i = 0; i < 2; i++) {
            if (style.future) {
                CompletableFuture<String> call = f.start(1);
                leave.add(() -> call.cancel(true));
                results.add(call);
            } else {
                Background<String> call = Background.waiting(() -> f.get(1));
                leave.add(call.thread()::interrupt);
                results.add(call.result());
            }
            entered.await();
        }
        List<Integer> leaving = leaver.equals("both") ? List.of(1, 0) : List.of(leaver.equals("starter") ? 0 : 1);
        for (int caller : leaving) {
            leave.get(caller).run();
            assertThat(Background.failureOf(results.get(caller))).isNotNull();
        }
        source.complete("value");
        if (leaving.size() == 1) {
            assertThat(results.get(1 - leaving.get(0)).join()).isEqualTo("value");
        }
        assertThat(f.get(1)).isEqualTo("value");
    }

    @Test
    void concurrentCallsShareTheStartersRun() throws Exception {
        ThreadLocal<String> tenant = new ThreadLocal<>();
        cache(arguments -> {
            entered.countDown();
            release.await();
            return count(arguments) + " for " + tenant.get();
        });
        List<Background<String>> calls = new ArrayList<>();
        for (String name : List.of("starter", "joiner")) {
            calls.add(Background.waiting(() -> {
                tenant.set(name);
                return f.get(1);
            }));
            entered.await();
        }
        release.countDown();
        // Only a blocking call can lend its thread once the store has answered.
        String expected = style == Style.STORED_FUTURE_PROXY ? "run 1" : "run 1 for starter";
        assertThat(calls).allSatisfy(call -> assertThat(call.join()).startsWith(expected));
    }

    @ParameterizedTest
    @ValueSource(strings = {"key", "all", "tag"})
    void anInvalidationIsFinal(String kind) throws Exception {
        AtomicReference<String> source = new AtomicReference<>("v1");
        cache(options -> options.tags((key, value) -> Set.of("t")), pausingOn("v1", source));
        Background<String> slow = Background.start(() -> f.get(1));
        entered.await();
        source.set("v2");
        switch (kind) {
            case "key" -> f.invalidateKey().accept(1);
            case "all" -> f.invalidateAll().run();
            default -> f.invalidateTag().accept("t");
        }
        Background<String> second = Background.start(() -> f.get(1));
        eventually(() -> second.result().isDone() || second.thread().getState() == Thread.State.WAITING);
        release.countDown();
        slow.join();
        assertThat(second.join()).isEqualTo("v2");
        assertThat(f.get(1)).isEqualTo("v2");
    }

    @Test
    void anInvalidationFencesARefresh() throws Exception {
        AtomicReference<String> source = new AtomicReference<>("v0");
        CompletableFuture<String> refreshed = new CompletableFuture<>();
        cache(options -> options.refreshAfter(Duration.ofSeconds(1)), arguments -> {
            if (!source.get().equals("v1")) {
                return source.get();
            }
            entered.countDown();
            return style.future ? refreshed : refreshed.get();
        });
        f.get(1);
        source.set("v1");
        clock.advance(Duration.ofSeconds(1));
        assertThat(f.get(1)).isEqualTo("v0");
        entered.await();
        source.set("v2");
        f.invalidateKey().accept(1);
        assertThat(f.get(1)).isEqualTo("v2");
        refreshed.complete("v1");
        assertThat(f.get(1)).isEqualTo("v2");
    }

    @Test
    void aLoadThatOutlivesItsTimeoutIsNotKept() throws Exception {
        AtomicReference<String> source = new AtomicReference<>("v1");
        CompletableFuture<String> slow = new CompletableFuture<>();
        cache(options -> options.timeout(Duration.ofSeconds(1)), arguments -> {
            if (!source.get().equals("v1")) {
                return source.get();
            }
            entered.countDown();
            return style.future ? slow : slow.join();
        });
        Background<String> first = Background.start(() -> f.get(1));
        entered.await();
        clock.advance(Duration.ofSeconds(1));
        assertThat(first.failure()).isInstanceOf(LoadTimeoutException.class);
        source.set("v2");
        f.invalidateKey().accept(1);
        slow.complete("v1");
        assertThat(f.get(1)).isEqualTo("v2");
    }

    private Body pausingOn(String value, AtomicReference<String> source) {
        return arguments -> {
            String read = source.get();
            if (read.equals(value)) {
                entered.countDown();
                release.await();
            }
            return read;
        };
    }
}
