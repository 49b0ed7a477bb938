package dev.larder.core.engine;

import static dev.larder.core.engine.Casts.typed;

import dev.larder.CacheEntry;
import dev.larder.core.support.Environment;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What {@code getEntry} returns. */
record Served<V extends @Nullable Object>(
        V value, CacheEntry.Source source, boolean isStale, Duration age, Duration loadTime, Optional<Instant> deadline)
        implements CacheEntry<V> {

    static CacheEntry<@Nullable Object> of(
            @Nullable Object value, Entry entry, Source source, boolean stale, Environment environment) {
        long now = environment.now();
        long deadline = entry.deadline;
        return new Served<@Nullable Object>(
                typed(value),
                source,
                stale,
                Duration.ofNanos(Math.max(0, now - entry.writtenAt)),
                Duration.ofNanos(entry.loadNanos()),
                deadline == Environment.NEVER
                        ? Optional.empty()
                        : Optional.of(environment.clock().instant().plusNanos(deadline - now)));
    }
}
