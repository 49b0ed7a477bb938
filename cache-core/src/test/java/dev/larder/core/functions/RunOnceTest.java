package dev.larder.core.functions;

import static dev.larder.core.functions.Background.failureOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.LoadCycleException;
import dev.larder.core.RunOnce;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class RunOnceTest {
    private final List<String> seen = new CopyOnWriteArrayList<>();
    private RunOnce<String, String> once;

    @Test
    void theFirstArgumentWinsAmongConcurrentCalls() {
        CountDownLatch release = new CountDownLatch(1);
        once = RunOnce.of(text -> {
            seen.add(text);
            release.await();
            return text;
        });
        Background<String> first = Background.waiting(() -> once.apply("first"));
        Background<String> second = Background.waiting(() -> once.apply("second"));
        CompletableFuture<String> third = once.applyAsync("third");
        assertThat(once.isResolved()).isFalse();
        assertThat(once.peek()).isNull();

        release.countDown();
        assertThat(List.of(first.join(), second.join(), third.join(), once.apply("later"), once.peek()))
                .containsOnly("first");
        assertThat(once.isResolved()).isTrue();
        assertThat(seen).containsExactly("first");
    }

    @Test
    void aFailureIsNotRememberedAndANullIs() {
        IOException failure = new IOException();
        once = RunOnce.of(text -> {
            if (text != null) {
                throw failure;
            }
            return null;
        });
        assertThatThrownBy(() -> once.apply("a")).isSameAs(failure);
        assertThat(failureOf(once.applyAsync("b"))).isSameAs(failure);
        assertThat(once.isResolved()).isFalse();
        assertThat(once.apply(null)).isNull();
        assertThat(once.apply("c")).isNull();
        assertThat(once.isResolved()).isTrue();
    }

    @Test
    void aFutureOutlivesItsCancelledCallerAndAFailedOneIsTriedAgain() {
        IOException failure = new IOException();
        CompletableFuture<String> source = new CompletableFuture<>();
        once = RunOnce.ofAsync(text -> text.equals("bad") ? CompletableFuture.failedFuture(failure) : source);
        assertThat(failureOf(once.applyAsync("bad"))).isSameAs(failure);
        assertThatThrownBy(() -> once.apply("bad")).isSameAs(failure);
        once.applyAsync("a").cancel(true);
        source.complete("value");
        assertThat(once.apply("bad")).isEqualTo("value");
    }

    @Test
    void theHookRunsOnceAndSeesTheResult() {
        once = RunOnce.<String>builder()
                .onCreate(value -> seen.add(value + once.apply("hook")))
                .build(text -> text);
        once.apply("a");
        once.apply("b");
        assertThat(seen).containsExactly("aa");
    }

    @Test
    void aFailingHookLeavesTheResult() {
        once = RunOnce.builder()
                .onCreate(value -> {
                    throw new IllegalStateException("hook");
                })
                .build(text -> text);
        assertThatThrownBy(() -> once.apply("a")).hasMessage("hook");
        assertThat(once.apply("b")).isEqualTo("a");
    }

    @Test
    void aCyclicCallThrowsEvenThroughATolerantOuterCall() {
        once = RunOnce.builder().name("config").build(text -> once.apply(text));
        assertThatThrownBy(() -> once.tryApply("a"))
                .isInstanceOf(LoadCycleException.class)
                .hasMessageContaining("once[config] -> once[config]");
        once = RunOnce.ofAsync(text -> once.applyAsync(text));
        assertThatThrownBy(() -> once.tryApplyAsync("a").join()).hasCauseInstanceOf(LoadCycleException.class);
        assertThat(once.isResolved()).isFalse();
    }

    @Test
    void aCyclicCallIsEmptyIfTheCallOrTheFunctionAsks() {
        once = RunOnce.of(text -> once.tryApply(text).orElse("empty"));
        assertThat(once.apply("a")).isEqualTo("empty");
        once = RunOnce.ofAsync(text -> once.tryApplyAsync(text).thenApply(inner -> inner.orElse("empty")));
        assertThat(once.apply("a")).isEqualTo("empty");
        once = RunOnce.builder().emptyOnCycle().build(text -> "inner " + once.apply(text));
        assertThat(once.applyAsync("a").join()).isEqualTo("inner null");
        once = RunOnce.builder().emptyOnCycle().buildAsync(text -> completedFuture("inner " + once.apply(text)));
        assertThat(once.apply("a")).isEqualTo("inner null");
    }
}
