package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheEvent;
import dev.larder.LoadCycleException;
import dev.larder.annotation.Cached;
import dev.larder.annotation.Debounce;
import dev.larder.annotation.Evict;
import dev.larder.annotation.Loading;
import dev.larder.annotation.Once;
import dev.larder.annotation.Retry;
import dev.larder.annotation.Throttle;
import dev.larder.testkit.FakeExecutor;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PacingTest extends Fixture {
    @SuppressWarnings("InfiniteRecursion") // the generated subclass ends it
    static class Subject extends Recorder {
        final Queue<Exception> failures = new ConcurrentLinkedQueue<>();
        final CompletableFuture<String> pending = new CompletableFuture<>();

        String attempt(Object what) throws Exception {
            String result = ran(what);
            if (!failures.isEmpty()) {
                throw failures.remove();
            }
            return result;
        }

        @Once(onCreate = "created")
        String once(int argument) throws Exception {
            return attempt(argument);
        }

        void created(String result) {
            ran("created", result);
        }

        @Once
        void start() {
            ran("start");
        }

        @Once
        CompletableFuture<String> onceAsync() {
            ran("async");
            return pending;
        }

        @Once
        int cyclic() {
            return cyclic();
        }

        @Once(emptyOnCycle = true)
        Optional<String> tolerant() {
            return Optional.of("inner was " + tolerant());
        }

        @Debounce("300ms")
        @Evict(name = "pacing.found", all = true)
        void type(String text) {
            ran(text);
        }

        @Debounce("300ms")
        CompletableFuture<String> search(String text) {
            return CompletableFuture.completedFuture(ran(text));
        }

        @Throttle("1s")
        String poll(int argument) throws Exception {
            return attempt(argument);
        }

        @Throttle("1s")
        void ping() {
            ran("ping");
        }

        @Retry(backoff = "0s", retryOn = IOException.class)
        @Cached(name = "pacing.found")
        String find(int id) throws Exception {
            return attempt(id);
        }

        @Retry(attempts = 3, backoff = "1s", factor = 3)
        CompletableFuture<String> send() {
            ran("send");
            return CompletableFuture.failedFuture(new IOException("attempt " + runs.size()));
        }

        @Loading
        CompletableFuture<String> sync(String folder) {
            ran(folder);
            return pending.copy();
        }

        @Loading
        void flush() throws Exception {
            attempt("flush");
        }
    }

    final FakeExecutor executor = new FakeExecutor();
    CachedPacingTest_Subject subject;

    @BeforeEach
    void create() {
        subject = new CachedPacingTest_Subject(caches());
    }

    @Test
    void onceKeepsTheFirstSuccessOfEachInstance() throws Exception {
        subject.failures.add(new IOException("first"));
        assertThatThrownBy(() -> subject.once(1)).isInstanceOf(IOException.class);
        assertThat(List.of(subject.once(2), subject.once(3))).containsOnly("2#2");
        subject.start();
        subject.start();
        assertThat(subject.runs).containsExactly("1", "2", "created, 2#2", "start");
        assertThat(new CachedPacingTest_Subject(caches()).once(4)).isEqualTo("4#1");
    }

    @Test
    void onceSharesAFuture() {
        List<CompletableFuture<String>> calls = List.of(subject.onceAsync(), subject.onceAsync());
        subject.pending.complete("done");
        assertThat(List.of(
                        calls.get(0).join(),
                        calls.get(1).join(),
                        subject.onceAsync().join()))
                .containsOnly("done");
        assertThat(subject.runs).hasSize(1);
    }

    @Test
    void aCyclicOnceThrowsOrIsEmpty() {
        assertThatThrownBy(subject::cyclic)
                .isInstanceOf(LoadCycleException.class)
                .hasMessageContaining("Subject.cyclic");
        assertThat(subject.tolerant()).contains("inner was Optional.empty");
    }

    @Test
    void debounceRunsTheLastCallAndEvictsOnlyThen() throws Exception {
        subject.find(1);
        subject.type("a");
        clock.advance(Duration.ofMillis(299));
        subject.type("ab");
        clock.advance(Duration.ofMillis(299));
        assertThat(subject.findCache().keys()).hasSize(1);
        clock.advance(Duration.ofMillis(1));
        eventually(() -> subject.findCache().keys().isEmpty());
        assertThat(subject.runs).containsExactly("1", "ab");
    }

    @Test
    void aDebouncedBurstSharesOneOutcome() {
        List<CompletableFuture<String>> burst = List.of(subject.search("a"), subject.search("ab"));
        clock.advance(Duration.ofMillis(300));
        assertThat(burst.stream().map(CompletableFuture::join)).containsOnly("ab#1");
    }

    @Test
    void throttleRepeatsTheLatestOutcome() throws Exception {
        assertThat(List.of(subject.poll(1), subject.poll(2))).containsOnly("1#1");
        subject.ping();
        subject.ping();
        clock.advance(Duration.ofSeconds(1));
        subject.poll(3);
        assertThat(subject.runs).containsExactly("1", "ping", "3");
    }

    @Test
    void retryRepeatsOnlyTheNamedFailuresInsideTheCache() throws Exception {
        subject.failures.addAll(List.of(new IOException(), new IOException()));
        assertThat(List.of(subject.find(1), subject.find(1))).containsOnly("1#3");
        subject.failures.add(new IllegalStateException("final"));
        assertThatThrownBy(() -> subject.find(2)).hasMessage("final");
        assertThat(subject.runs).hasSize(4);
    }

    @Test
    void retryPausesOnTheSchedulerAndEndsWithTheLastFailure() {
        Subject paced = new CachedPacingTest_Subject(node(builder -> builder.executor(executor)));
        CompletableFuture<String> result = paced.send();
        List<Integer> attempts = new ArrayList<>();
        for (int second = 1; second <= 4; second++) {
            executor.runAll();
            clock.advance(Duration.ofSeconds(1));
            executor.runAll();
            attempts.add(paced.runs.size());
        }
        assertThat(attempts).containsExactly(2, 2, 2, 3);
        assertThatThrownBy(result::join).hasRootCauseMessage("attempt 3");
    }

    @Test
    void loadingSharesARunShowsItAndKeepsNothing() {
        List<CacheEvent.Type> events = new CopyOnWriteArrayList<>();
        subject.syncCache()
                .addListener(event -> events.add(event.type()), CacheEvent.Type.LOAD_START, CacheEvent.Type.LOAD_END);
        List<CompletableFuture<String>> calls = List.of(subject.sync("a"), subject.sync("a"));
        assertThat(subject.syncCache().loadingKeys()).containsExactly("a");
        subject.pending.complete("done");
        assertThat(calls.stream().map(CompletableFuture::join)).containsOnly("done");
        assertThat(subject.syncCache().loadingKeys()).isEmpty();
        assertThat(events).containsExactly(CacheEvent.Type.LOAD_START, CacheEvent.Type.LOAD_END);
        subject.sync("a").join();
        assertThat(subject.runs).containsExactly("a", "a");
    }

    @Test
    void loadingKeepsNothingWhateverTheDefaults() throws Exception {
        Duration hour = Duration.ofHours(1);
        Subject other = new CachedPacingTest_Subject(node(builder -> builder.defaults(
                cache -> cache.ttl(hour).staleIfError(hour).cacheFailures(hour).copyOnRead())));
        other.flush();
        other.failures.add(new IOException());
        assertThatThrownBy(other::flush).isInstanceOf(IOException.class);
        other.flush();
        assertThat(other.runs).hasSize(3);
    }
}
