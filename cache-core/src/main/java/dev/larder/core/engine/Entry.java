package dev.larder.core.engine;

import dev.larder.core.support.Environment;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A value, or a remembered failure, with its times. All times are those of {@link Environment#now()}. */
final class Entry {
    final Object id;
    final @Nullable Object value;
    final boolean failed;
    final long writtenAt;
    final Extras extras;
    private final float loadNanos;
    volatile long deadline;

    /**
     * What most entries of a plain memory cache do without.
     *
     * @param currentAt when the value was last known to be current; see {@link Engine#trusts}
     * @param slidAt when a read last moved the deadline, in a cache that throttles that
     */
    record Extras(
            int weight,
            Set<String> tags,
            @Nullable String storeKey,
            long currentAt,
            @Nullable AtomicLong slidAt) {
        static final Extras NONE = new Extras(1, Set.of(), null, 0, null);
    }

    Entry(
            Object id,
            @Nullable Object value,
            boolean failed,
            long writtenAt,
            long deadline,
            long loadNanos,
            Extras extras) {
        this.id = id;
        this.value = value;
        this.failed = failed;
        this.writtenAt = writtenAt;
        this.deadline = deadline;
        this.loadNanos = loadNanos;
        this.extras = extras;
    }

    /** Adds a span of at most {@link Environment#FOREVER}, which like {@link Environment#NEVER} has no end. */
    static long after(long time, long span) {
        return time == Environment.NEVER || span >= Environment.FOREVER ? Environment.NEVER : time + span;
    }

    long loadNanos() {
        return Math.round((double) loadNanos);
    }

    Set<String> tags() {
        return extras.tags();
    }

    /** Tells whether the entry was meant to be stored, as opposed to only returned. */
    boolean hasLifetime() {
        return deadline > writtenAt;
    }

    Throwable failure() {
        return (Throwable) Objects.requireNonNull(value);
    }

    /** Moves the deadline later, and tells whether it did. */
    synchronized boolean extendTo(long later) {
        if (later <= deadline) {
            return false;
        }
        deadline = later;
        return true;
    }
}
