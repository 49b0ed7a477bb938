package dev.larder;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Adds a rule for reads to another policy's rule for writes. */
record SlidingExpiry<K, V extends @Nullable Object>(
        Expiry<K, V> onWrite, Optional<Expiry.Slide<K, V>> slide, Duration throttle) implements Expiry<K, V> {

    @Override
    public Duration afterWrite(K key, V value, InstantSource clock) {
        return onWrite.afterWrite(key, value, clock);
    }
}
