package dev.larder;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RetryPolicyTest {
    @Test
    void pausesGrowUpToTheLimitAndThenItGivesUp() {
        RetryPolicy policy = RetryPolicy.attempts(5).backoff(ofSeconds(1), 3, ofSeconds(5));
        assertThat(IntStream.rangeClosed(1, 5)
                        .mapToObj(attempt ->
                                policy.delayAfter(attempt, new IOException()).orElse(null)))
                .containsExactly(ofSeconds(1), ofSeconds(3), ofSeconds(5), ofSeconds(5), null);
    }

    @Test
    void retriesOnlyWhatPassesTheTest() {
        assertThat(RetryPolicy.attempts(2).delayAfter(1, new OutOfMemoryError()))
                .isEmpty();
        assertThat(RetryPolicy.attempts(2)
                        .retryIf(TimeoutException.class::isInstance)
                        .delayAfter(1, new IOException()))
                .isEmpty();
        assertThatThrownBy(() -> RetryPolicy.attempts(0)).hasMessageContaining("1 or more");
    }
}
