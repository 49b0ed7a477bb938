package dev.larder.core.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.core.support.Threads;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class WatchdogTest {
    private static final Duration TIMEOUT = Duration.ofMillis(100);

    @AutoClose
    private final Threads threads = new Threads();

    private final CompletableFuture<String> answer = new CompletableFuture<>();

    /** Holds the timer for longer than the timeout, as a pause of the JVM would, with an operation under way. */
    private CompletableFuture<String> watchThroughAPause(Watchdog watchdog) {
        CompletableFuture<Boolean> end = new CompletableFuture<>();
        threads.after(0, end::join);
        CompletableFuture<String> watched = watchdog.watch(() -> answer);
        end.completeOnTimeout(true, 2 * TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        return watched;
    }

    @Test
    void anAnswerThatComesRightAfterAPauseOfTheJvmIsInTime() {
        Watchdog watchdog = new Watchdog(threads, TIMEOUT, () -> {
            answer.complete("answered");
            return answer;
        });
        assertThat(watchThroughAPause(watchdog).join()).isEqualTo("answered");
    }

    @Test
    void aStoreThatStaysSilentAfterAPauseIsDown() {
        Watchdog watchdog = new Watchdog(threads, TIMEOUT, CompletableFuture::new);
        assertThatThrownBy(watchThroughAPause(watchdog)::join).hasCauseInstanceOf(TimeoutException.class);
    }
}
