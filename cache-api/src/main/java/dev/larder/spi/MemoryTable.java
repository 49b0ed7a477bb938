package dev.larder.spi;

import java.util.Collection;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A bounded map that holds the entries of one cache. Reads come from any thread at any time; writes come from one
 * thread at a time.
 *
 * @param <E> the engine's type of entries
 */
public interface MemoryTable<E> {

    /**
     * What the engine asks of a table.
     *
     * @param <E> the engine's type of entries
     */
    interface Spec<E> {

        /** Returns the bound on the sum of weights; {@link Long#MAX_VALUE} for none. */
        long maxWeight();

        /** Tells whether any weight can differ from 1. */
        boolean isWeighted();

        /** Returns the weight of an entry, which is at least 1 and never changes. */
        int weightOf(E entry);

        /**
         * Must be told of each entry that the table drops by itself, once reads no longer find it. Any thread may call
         * it, with any lock held.
         */
        void onEvict(E entry);

        /** Returns an executor for upkeep that reads should not wait for. */
        Executor executor();
    }

    /** Returns the entry, or null, and counts that as a use of it. */
    @Nullable
    E get(Object key);

    /** Returns the entry, or null, without counting a use. */
    @Nullable
    E peek(Object key);

    /** Adds or replaces an entry, evicts down to the bound, and returns the replaced entry or null. */
    @Nullable
    E put(Object key, E entry);

    /** Removes and returns an entry, or returns null. */
    @Nullable
    E remove(Object key);

    /** Returns a view of the entries that can be walked while the table changes. */
    Collection<E> entries();

    /** Returns a table that evicts what the policy chooses. Each read takes a lock to tell the policy. */
    static <E> MemoryTable<E> governedBy(EvictionPolicy policy, Spec<E> spec) {
        return new PolicyTable<>(policy, spec);
    }
}
