package dev.larder;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Decides how long an entry lives. Must be thread-safe and quick.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@FunctionalInterface
public interface Expiry<K, V extends @Nullable Object> {

    /** The lifetime that never ends, as does any longer one: 100 years. */
    Duration FOREVER = Duration.ofDays(36_500);

    /**
     * Moves the deadline of an entry when it is read.
     *
     * @param <K> the type of keys
     * @param <V> the type of values
     */
    @FunctionalInterface
    interface Slide<K, V extends @Nullable Object> {

        /** Returns the time left after this read. Less than {@code remaining} changes nothing. */
        Duration afterRead(K key, V value, Duration remaining);
    }

    /** Returns the lifetime of a value that is being written. Zero or less means that it is not stored. */
    Duration afterWrite(K key, V value, InstantSource clock);

    /** Returns how reads move the deadline, if they do. */
    default Optional<Slide<K, V>> slide() {
        return Optional.empty();
    }

    /** Returns the least time between two moves of one deadline. */
    default Duration throttle() {
        return Duration.ZERO;
    }

    /** Returns this policy with reads that move the deadline as the function says. */
    default Expiry<K, V> slidingWith(Slide<K, V> slide) {
        return new SlidingExpiry<>(this, Optional.of(slide), throttle());
    }

    /** Returns this policy with reads that each add the increment to the deadline. */
    default Expiry<K, V> slidingBy(Duration increment) {
        Durations.requireNonNegative("increment", increment);
        return slidingWith((key, value, remaining) -> remaining.plus(increment));
    }

    /** Returns this policy with at most one move of a deadline per interval. Each move is a write to the store. */
    default Expiry<K, V> throttled(Duration interval) {
        return new SlidingExpiry<>(this, slide(), Durations.requireNonNegative("interval", interval));
    }

    /** Entries never expire. */
    static <K, V extends @Nullable Object> Expiry<K, V> never() {
        return fixed(FOREVER);
    }

    /** Entries expire this long after they are written. */
    static <K, V extends @Nullable Object> Expiry<K, V> fixed(Duration ttl) {
        Durations.requireNonNegative("ttl", ttl);
        return (key, value, clock) -> ttl;
    }

    /** Entries expire this long after they were last written or read. */
    static <K, V extends @Nullable Object> Expiry<K, V> sliding(Duration ttl) {
        return Expiry.<K, V>fixed(ttl).slidingWith((key, value, remaining) -> ttl);
    }

    /** Entries live as long as the function says. */
    static <K, V extends @Nullable Object> Expiry<K, V> computed(BiFunction<? super K, ? super V, Duration> ttl) {
        Objects.requireNonNull(ttl, "ttl");
        return (key, value, clock) -> ttl.apply(key, value);
    }

    /** Entries expire at the instant that the function gives. */
    static <K, V extends @Nullable Object> Expiry<K, V> at(BiFunction<? super K, ? super V, Instant> deadline) {
        Objects.requireNonNull(deadline, "deadline");
        return (key, value, clock) -> Duration.between(clock.instant(), deadline.apply(key, value));
    }
}
