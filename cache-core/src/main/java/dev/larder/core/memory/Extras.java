package dev.larder.core.memory;

import dev.larder.core.derived.Derivation;
import dev.larder.core.store.Envelope;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What most entries of a plain memory cache do without. */
public final class Extras {
    /** The extras of an entry that has none. */
    public static final Extras NONE = new Extras(1, Set.of(), null, 0, null, null);

    private final int weight;
    private final Set<String> tags;
    private final @Nullable String storeKey;
    private final long currentAt;
    private final @Nullable AtomicLong slidAt;
    private final @Nullable Derivation derivation;
    private volatile long stamp = Envelope.NO_STAMP;

    /** The accessors explain the arguments. */
    public Extras(
            int weight,
            Set<String> tags,
            @Nullable String storeKey,
            long currentAt,
            @Nullable AtomicLong slidAt,
            @Nullable Derivation derivation) {
        this.weight = weight;
        this.tags = tags;
        this.storeKey = storeKey;
        this.currentAt = derivation == null ? currentAt : Math.min(currentAt, derivation.currentAt());
        this.slidAt = slidAt;
        this.derivation = derivation;
    }

    /** Returns the entry's share of the bound. */
    public int weight() {
        return weight;
    }

    /** Returns its tags in their stored form. */
    public Set<String> tags() {
        return tags;
    }

    /** Returns its name in the store, if the cache has one. */
    public @Nullable String storeKey() {
        return storeKey;
    }

    /** Returns when the value was last known to be current; see {@link Freshness#trusts}. */
    public long currentAt() {
        return currentAt;
    }

    /** Returns when a read last moved the deadline, in a cache that throttles that. */
    public @Nullable AtomicLong slidAt() {
        return slidAt;
    }

    /** Returns what the value was derived from, if anything. */
    public @Nullable Derivation derivation() {
        return derivation;
    }

    /** Returns the stamp of its stored form, or {@link Envelope#NO_STAMP}. */
    public long stamp() {
        return stamp;
    }

    /** Notes the bytes that the entry was read from, or is about to be stored as. */
    public void storedAs(byte[] bytes) {
        stamp = Envelope.stampOf(bytes);
    }
}
