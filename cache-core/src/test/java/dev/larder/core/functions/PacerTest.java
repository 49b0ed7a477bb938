package dev.larder.core.functions;

import static dev.larder.core.functions.Background.eventually;
import static dev.larder.core.functions.Background.failureOf;
import static java.time.Duration.ofMillis;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheException;
import dev.larder.CacheManager;
import dev.larder.RetryPolicy;
import dev.larder.core.Larder;
import dev.larder.core.PacedFunction;
import dev.larder.core.Pacer;
import dev.larder.testkit.FakeClock;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class PacerTest {
    private final FakeClock clock = new FakeClock();
    private final CacheManager caches =
            Larder.builder().clock(clock).executor(Runnable::run).enabled(false).build();
    private final Pacer pacer = Pacer.of(caches);
    private final List<String> runs = new CopyOnWriteArrayList<>();
    private final IOException failure = new IOException("down");

    @AfterEach
    void close() {
        caches.close();
    }

    private String run(String argument) throws IOException {
        runs.add(argument);
        if ("bad".equals(argument)) {
            throw failure;
        }
        return argument;
    }

    @Test
    void aBurstRunsItsLastCallAndAllGetThatResult() {
        PacedFunction<String, String> f = pacer.debounce(ofMillis(100), this::run);
        CompletableFuture<String> first = f.applyAsync("a");
        clock.advance(ofMillis(99));
        Background<String> blocked = Background.waiting(() -> f.apply("b"));
        clock.advance(ofMillis(99));
        f.submit("c");
        f.applyAsync("d").cancel(true);
        clock.advance(ofMillis(99));
        assertThat(runs).isEmpty();
        assertThat(clock.pending()).isOne();

        clock.advance(ofMillis(1));
        assertThat(first).isCompletedWithValue("d");
        assertThat(blocked.join()).isEqualTo("d");
        CompletableFuture<String> next = f.applyAsync(null);
        clock.advance(ofMillis(100));
        assertThat(next).isCompletedWithValue(null);
        assertThat(runs).containsExactly("d", null);
        assertThat(clock.pending()).isZero();
    }

    @Test
    void aDebouncedFailureReachesTheWholeBurstUnwrapped() {
        PacedFunction<String, String> f = pacer.debounceAsync(ofMillis(100), text -> completedFuture(run(text)));
        Background<String> blocked = Background.waiting(() -> f.apply("a"));
        CompletableFuture<String> last = f.applyAsync("bad");
        clock.advance(ofMillis(100));
        assertThat(blocked.failure()).isSameAs(failure);
        assertThat(failureOf(last)).isSameAs(failure);
    }

    @Test
    void anInterruptedCallerLeavesTheBurstToTheOthers() {
        PacedFunction<String, String> f = pacer.debounce(ofMillis(100), this::run);
        CompletableFuture<String> other = f.applyAsync("a");
        Background<String> blocked = Background.waiting(() -> f.apply("b"));
        blocked.thread().interrupt();
        assertThat(blocked.failure()).isInstanceOf(CacheException.class).hasCauseInstanceOf(InterruptedException.class);
        clock.advance(ofMillis(100));
        assertThat(other).isCompletedWithValue("b");
    }

    @Test
    void aThrottledCallGetsTheOutcomeOfTheLatestRun() {
        PacedFunction<String, String> f = pacer.throttle(ofMillis(100), this::run);
        assertThat(f.apply("a")).isEqualTo("a");
        clock.advance(ofMillis(99));
        assertThat(f.apply("b")).isEqualTo("a");
        assertThat(f.applyAsync("c")).isCompletedWithValue("a");
        clock.advance(ofMillis(1));
        assertThatThrownBy(() -> f.apply("bad")).isSameAs(failure);
        assertThatThrownBy(() -> f.apply("d")).isSameAs(failure);
        clock.advance(ofMillis(100));
        f.submit(null);
        assertThat(f.apply("e")).isNull();
        assertThat(runs).containsExactly("a", "bad", null);
        assertThat(clock.pending()).isZero();
    }

    @Test
    void theIntervalStartsWhenTheRunEndsAndCancellingDoesNotEscapeIt() {
        CompletableFuture<String> source = new CompletableFuture<>();
        PacedFunction<String, String> f = pacer.throttleAsync(ofMillis(100), text -> {
            runs.add(text);
            return source;
        });
        f.applyAsync("a").cancel(true);
        clock.advance(ofMillis(500));
        CompletableFuture<String> joined = f.applyAsync("b");
        source.complete("done");
        clock.advance(ofMillis(99));
        assertThat(joined).isCompletedWithValue("done");
        assertThat(f.apply("c")).isEqualTo("done");
        assertThat(runs).containsExactly("a");
    }

    @Test
    void aBlockingRetryStaysOnItsThreadAndThrowsTheLastFailure() {
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        PacedFunction<String, String> f = pacer.retry(RetryPolicy.attempts(3), text -> {
            threads.add(Thread.currentThread());
            return run(text);
        });
        Background<String> call = Background.start(() -> f.apply("bad"));
        for (int pause : new int[] {100, 200}) {
            eventually(() -> clock.pending() == 1);
            clock.advance(ofMillis(pause));
        }
        assertThat(call.failure()).isSameAs(failure);
        assertThat(runs).hasSize(3);
        assertThat(threads).containsExactly(call.thread());
    }

    @Test
    void retriedCallsShareNothingAndEndWhenCancelled() {
        PacedFunction<String, String> f =
                pacer.retryAsync(RetryPolicy.attempts(5), text -> completedFuture(run(runs.size() < 2 ? "bad" : text)));
        CompletableFuture<String> kept = f.applyAsync("a");
        f.applyAsync("a").cancel(true);
        clock.advance(Duration.ofSeconds(10));
        assertThat(kept).isCompletedWithValue("a");
        assertThat(runs).containsExactly("bad", "bad", "a");
    }

    @Test
    void closingTheManagerFailsWaitingAndLaterCalls() {
        PacedFunction<String, String> debounced = pacer.debounce(ofMillis(100), this::run);
        CompletableFuture<String> waiting = debounced.applyAsync("a");
        CompletableFuture<String> pausing =
                pacer.retry(RetryPolicy.attempts(2), this::run).applyAsync("bad");
        System.gc();
        caches.close();
        clock.advance(ofMillis(100));
        assertThat(failureOf(waiting)).isInstanceOf(IllegalStateException.class);
        assertThat(failureOf(pausing)).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> debounced.submit("b")).hasMessageContaining("closed");
        assertThatThrownBy(() -> pacer.throttle(ofMillis(1), this::run)).hasMessageContaining("closed");
        assertThat(runs).containsExactly("bad");
    }

    @Test
    void soDoesClosingItBehindADecorator() {
        CacheManager decorated = (CacheManager) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {CacheManager.class},
                (proxy, method, arguments) -> method.invoke(caches, arguments));
        CompletableFuture<String> waiting =
                Pacer.of(decorated).debounce(ofMillis(100), this::run).applyAsync("a");
        caches.close();
        assertThat(failureOf(waiting)).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void functionsWithoutAManagerRunInRealTimeEvenIfNobodyKeepsThem() {
        CompletableFuture<String> debounced =
                Pacer.create().debounce(ofMillis(30), this::run).applyAsync("a");
        System.gc();
        assertThat(debounced.join()).isEqualTo("a");
        PacedFunction<String, String> retried =
                Pacer.create().retry(RetryPolicy.attempts(2).backoff(ofMillis(1)), this::run);
        assertThatThrownBy(() -> retried.apply("bad")).isSameAs(failure);
        assertThat(runs).containsExactly("a", "bad", "bad");
    }

    @Test
    void negativeTimesAreRefused() {
        assertThatThrownBy(() -> pacer.debounce(ofMillis(-1), this::run)).hasMessageContaining("delay must be");
        assertThatThrownBy(() -> pacer.throttle(ofMillis(-1), this::run)).hasMessageContaining("interval must be");
    }
}
