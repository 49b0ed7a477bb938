package dev.larder.core.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepsTest {
    @ParameterizedTest
    @CsvSource({"10, 10, 110", "1000, 1000, 800", "4000, 10, 130", "300, 900, 800"})
    void noStepOutlastsTheTimeoutAndAFastStoreGetsFewOfThem(long coldMicros, long laterMicros, int mostSteps) {
        List<Integer> items = IntStream.range(0, 100_000).boxed().toList();
        Duration timeout = Duration.ofMillis(500);
        Steps<Integer> steps = new Steps<>(items, timeout);
        List<Integer> sent = new ArrayList<>();
        int count = 0;
        for (long now = 0; steps.hasNext(); count++) {
            List<Integer> step = steps.next(now);
            Duration took = Duration.ofNanos(step.size() * 1000L * (sent.size() < 1000 ? coldMicros : laterMicros));
            assertThat(step).hasSizeBetween(1, Steps.LARGEST);
            assertThat(took).isLessThan(timeout);
            sent.addAll(step);
            now += took.toNanos();
        }
        assertThat(sent).isEqualTo(items);
        assertThat(count).isLessThanOrEqualTo(mostSteps);
    }
}
