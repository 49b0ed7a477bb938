package dev.larder.testkit;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.larder.Expiry;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FakesTest {
    private final FakeClock clock = new FakeClock();
    private final long start = clock.nanoTime();
    private final List<String> ran = new ArrayList<>();

    private Duration elapsed() {
        return Duration.ofNanos(clock.nanoTime() - start);
    }

    private Runnable note(String name) {
        return () -> ran.add(name + "@" + elapsed().toSeconds());
    }

    @Test
    void tasksRunInOrderAtTheirDueTime() {
        clock.schedule(ofSeconds(5), note("last"));
        clock.schedule(ofSeconds(2), note("first"));
        clock.schedule(ofSeconds(2), note("second"));
        clock.schedule(ofSeconds(3), () -> clock.schedule(ofSeconds(1), note("nested")));
        clock.schedule(ofSeconds(1), note("cancelled")).close();
        clock.schedule(ofSeconds(-1), note("overdue"));
        clock.schedule(Expiry.FOREVER.multipliedBy(10), note("never"));
        assertThat(ran).isEmpty();
        assertThat(clock.pending()).isEqualTo(6);

        clock.advance(ofSeconds(5));
        assertThat(ran).containsExactly("overdue@0", "first@2", "second@2", "nested@4", "last@5");
        assertThat(clock.pending()).isOne();
    }

    @Test
    void theWallClockFollowsAndCanBeShiftedAlone() {
        Instant date = clock.instant();
        clock.schedule(ofSeconds(20), note("early"));
        clock.advance(ofSeconds(10));
        clock.shiftWallClock(ofSeconds(60));
        assertThat(clock.instant()).isEqualTo(date.plusSeconds(70));
        assertThat(elapsed()).isEqualTo(ofSeconds(10));
        assertThat(ran).isEmpty();
        assertThatIllegalArgumentException().isThrownBy(() -> clock.advance(ofSeconds(-1)));
    }

    @Test
    void anotherThreadCanAdvanceWhileATaskRunsAndBothCount() {
        clock.schedule(ofSeconds(1), () -> ContractFixture.together(() -> clock.advance(ofSeconds(10)), () -> {}));
        clock.advance(ofSeconds(5));
        assertThat(elapsed()).isEqualTo(ofSeconds(15));
    }

    @Test
    void aFailingTaskLosesNoOther() {
        clock.schedule(ofSeconds(1), () -> {
            throw new IllegalStateException();
        });
        clock.schedule(ofSeconds(2), note("next"));
        assertThatIllegalStateException().isThrownBy(() -> clock.advance(ofSeconds(3)));
        clock.advance(Duration.ZERO);
        assertThat(ran).containsExactly("next@2");
        assertThat(elapsed()).isEqualTo(ofSeconds(3));
    }

    @Test
    void someClocksOverflowWithinASecond() {
        assertThat(Stream.generate(FakeClock::new).limit(1_000)).anyMatch(fresh -> {
            long before = fresh.nanoTime();
            fresh.advance(ofSeconds(1));
            return fresh.nanoTime() < before;
        });
    }

    @Test
    void theExecutorRunsOnlyWhenAsked() {
        FakeExecutor executor = new FakeExecutor();
        executor.execute(note("a"));
        executor.execute(() -> executor.execute(note("c")));
        executor.execute(note("b"));
        assertThat(executor.pending()).isEqualTo(3);

        assertThat(executor.runNext()).isTrue();
        assertThat(ran).containsExactly("a@0");
        assertThat(executor.runAll()).isEqualTo(3);
        assertThat(ran).containsExactly("a@0", "b@0", "c@0");
        assertThat(executor.runNext()).isFalse();
    }
}
