package dev.larder.core.memory;

import dev.larder.core.derived.Derivation;
import dev.larder.core.eviction.KeyedResident;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A value, or a remembered failure, with its times. All times are those of {@link Environment#now()}.
 *
 * <p>A new value is a new entry, with one exception that keeps a put as cheap as a map's: an entry that a put made can be
 * overwritten by the next. Readers test the deadline before they take the value, so they never get one that has expired.
 */
public final class Entry extends KeyedResident {
    // For writes that need no fence of their own.
    private static final VarHandle VALUE = Handles.of(MethodHandles.lookup(), "value", Object.class);
    private static final VarHandle DEADLINE = Handles.of(MethodHandles.lookup(), "deadline", long.class);
    private static final VarHandle WRITTEN_AT = Handles.of(MethodHandles.lookup(), "writtenAt", long.class);

    private volatile @Nullable Object value;

    /** Whether this remembers a failure. */
    public final boolean failed;

    /** What only some entries have. */
    public final Extras extras;

    private final float loadNanos;
    private volatile long deadline;
    private volatile long writtenAt;

    /** Whether only the table and readers refer to it, and its key has no flight. Cleared under this. */
    private volatile boolean overwritable;

    /** Creates an entry that is in no tier yet. */
    public Entry(
            Object id,
            @Nullable Object value,
            boolean failed,
            long writtenAt,
            long deadline,
            long loadNanos,
            Extras extras) {
        super(id);
        VALUE.set(this, value);
        this.failed = failed;
        WRITTEN_AT.set(this, writtenAt);
        this.loadNanos = loadNanos;
        this.extras = extras;
        DEADLINE.set(this, deadline);
    }

    /** Adds a span of at most {@link Environment#FOREVER}, which like {@link Environment#NEVER} has no end. */
    public static long after(long time, long span) {
        return time == Environment.NEVER || span >= Environment.FOREVER ? Environment.NEVER : time + span;
    }

    @Override
    public int weight() {
        return extras.weight();
    }

    /** Returns the value, or the failure. */
    public @Nullable Object value() {
        return value;
    }

    /** Returns when it was loaded or put. */
    public long writtenAt() {
        return writtenAt;
    }

    /** Returns when it expires. */
    public long deadline() {
        return deadline;
    }

    /** Returns how long its load took. */
    public long loadNanos() {
        return Math.round((double) loadNanos);
    }

    /** Returns its tags in their stored form. */
    public Set<String> tags() {
        return extras.tags();
    }

    /** Tells whether the entry was meant to be stored, as opposed to only returned. */
    public boolean hasLifetime() {
        return deadline > writtenAt;
    }

    /** Tells whether something that the value was derived from has changed. */
    public boolean isOutdated() {
        Derivation derivation = extras.derivation();
        return derivation != null && derivation.isOutdated();
    }

    /** Returns the value as listeners see it, which for a failure is null. */
    public @Nullable Object valueUnlessFailed() {
        return failed ? null : value;
    }

    /** Returns the failure that it remembers. */
    public Throwable failure() {
        return (Throwable) Objects.requireNonNull(value);
    }

    /** Lets later puts overwrite this entry, which a put has made and not yet written, if it has nothing but a value. */
    @SuppressWarnings("ReferenceEquality")
    void allowOverwrites() {
        overwritable = extras == Extras.NONE;
    }

    /** Makes later puts leave this entry as it is, and take the key's lock, under which they fence its flight. */
    public void forbidOverwrites() {
        if (overwritable) {
            synchronized (this) {
                overwritable = false;
            }
        }
    }

    /** Takes on the value and times of a later put, and tells whether it could. */
    @SuppressWarnings("ReferenceEquality")
    synchronized boolean overwrite(Entry next) {
        if (!overwritable || next.extras != Extras.NONE || deadline <= next.writtenAt) {
            return false;
        }
        VALUE.setRelease(this, next.value);
        WRITTEN_AT.setRelease(this, next.writtenAt);
        DEADLINE.setRelease(this, next.deadline);
        return true;
    }

    /** Moves the deadline later, and tells whether it did. */
    public synchronized boolean extendTo(long later) {
        if (later <= deadline) {
            return false;
        }
        deadline = later;
        return true;
    }
}
