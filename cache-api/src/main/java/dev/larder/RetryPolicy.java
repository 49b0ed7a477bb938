package dev.larder;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/** When, and after what pause, to repeat a call that failed. Immutable. */
public final class RetryPolicy {
    private final int attempts;
    private final Duration firstDelay;
    private final double factor;
    private final Duration maxDelay;
    private final Predicate<? super Throwable> condition;

    private RetryPolicy(
            int attempts,
            Duration firstDelay,
            double factor,
            Duration maxDelay,
            Predicate<? super Throwable> condition) {
        this.attempts = attempts;
        this.firstDelay = firstDelay;
        this.factor = factor;
        this.maxDelay = maxDelay;
        this.condition = condition;
    }

    /** Tries this many times in all, after any {@link Exception}, with pauses that double from 100 ms up to 30 s. */
    public static RetryPolicy attempts(int attempts) {
        if (attempts < 1) {
            throw new IllegalArgumentException("attempts counts the first call too: use 1 or more, not " + attempts);
        }
        return new RetryPolicy(
                attempts, Duration.ofMillis(100), 2, Duration.ofSeconds(30), Exception.class::isInstance);
    }

    /** Returns this policy with pauses that double from the given one, up to 30 s or itself if that is longer. */
    public RetryPolicy backoff(Duration first) {
        return backoff(first, 2, first.compareTo(maxDelay) > 0 ? first : maxDelay);
    }

    /** Returns this policy with pauses that grow by the factor from the first up to the longest. */
    public RetryPolicy backoff(Duration first, double factor, Duration max) {
        Durations.requireNonNegative("first", first);
        if (!(factor >= 1) || max.compareTo(first) < 0 || max.compareTo(Expiry.FOREVER) > 0) {
            throw new IllegalArgumentException("A backoff needs a factor of 1 or more and a maximum between the first"
                    + " pause and 100 years, but got " + first + ", " + factor + " and " + max);
        }
        return new RetryPolicy(attempts, first, factor, max, condition);
    }

    /** Returns this policy for only the failures that pass the test. */
    public RetryPolicy retryIf(Predicate<? super Throwable> condition) {
        return new RetryPolicy(attempts, firstDelay, factor, maxDelay, Objects.requireNonNull(condition, "condition"));
    }

    /** Returns the pause after the given attempt, counted from 1, or nothing if its failure is final. */
    public Optional<Duration> delayAfter(int attempt, Throwable failure) {
        if (attempt >= attempts || !condition.test(failure)) {
            return Optional.empty();
        }
        double nanos = firstDelay.toNanos() * Math.pow(factor, attempt - 1.0);
        return Optional.of(Duration.ofNanos(Math.min((long) nanos, maxDelay.toNanos())));
    }
}
