package dev.larder.core.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One attempt to fill one key; see the package comment. Its state is guarded by the gate. */
final class Flight {
    private static final int MAX_TAGS = 1024;

    final Slot slot;
    final @Nullable Job job;
    final long startedAt;

    boolean open;
    volatile boolean loading;
    volatile boolean landed;

    /** The waiters, oldest first, linked through {@link Waiter#next}. */
    @Nullable
    Waiter waiters;

    private @Nullable Waiter lastWaiter;

    /** How many share this guard. */
    int holders;

    /** The entry that is being replaced. Once expired, it may still stand in if the load fails or is slow. */
    volatile @Nullable Entry fallback;

    /** What the store held when a forced refresh took the lease. */
    volatile byte @Nullable [] replaces;

    private @Nullable Set<String> invalidatedTags;

    Flight(Slot slot, @Nullable Job job, long startedAt) {
        this.slot = slot;
        this.job = job;
        this.startedAt = startedAt;
    }

    void add(Waiter waiter) {
        waiter.flight = this;
        waiter.next = null;
        waiter.late = invalidatedTags != null;
        if (lastWaiter == null) {
            waiters = waiter;
        } else {
            lastWaiter.next = waiter;
        }
        lastWaiter = waiter;
    }

    /** Removes the waiters that have left, so that a load which never ends does not collect them. */
    void prune() {
        Waiter first = waiters;
        waiters = null;
        lastWaiter = null;
        for (Waiter waiter = first, next; waiter != null; waiter = next) {
            next = waiter.next;
            if (!waiter.isDone()) {
                boolean late = waiter.late;
                add(waiter);
                waiter.late = late;
            }
        }
    }

    List<Waiter> listWaiters() {
        if (waiters != null && waiters.next == null) {
            return List.of(waiters);
        }
        List<Waiter> all = new ArrayList<>();
        for (Waiter waiter = waiters; waiter != null; waiter = waiter.next) {
            all.add(waiter);
        }
        return all;
    }

    /** Remembers an invalidated tag, and tells whether there was room for it. */
    boolean noteInvalidated(String tag) {
        if (invalidatedTags == null) {
            invalidatedTags = new HashSet<>();
        }
        invalidatedTags.add(tag);
        return invalidatedTags.size() <= MAX_TAGS;
    }

    boolean sawTagsInvalidated() {
        return invalidatedTags != null;
    }

    /** Tells whether no invalidation since the flight began covers the entry. */
    boolean admits(Entry entry) {
        return open && (invalidatedTags == null || Collections.disjoint(invalidatedTags, entry.tags()));
    }
}
