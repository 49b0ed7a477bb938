package dev.larder.core.derived;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The latest changes, numbered from 1. Only {@link #position} may be called without the lock of {@link Dependencies}.
 *
 * <p>An invalidation or put that this node sends to a store is logged twice.
 */
final class ChangeLog {
    /** The number of no change. */
    static final long NONE = Long.MAX_VALUE;

    private static final int SIZE = 4096;

    private final List<Change> ring = new ArrayList<>();
    private final AtomicLong position = new AtomicLong();

    /** Returns the number of the latest change. */
    long position() {
        return position.get();
    }

    long add(Change change) {
        if (ring.size() < SIZE) {
            ring.add(change.compact());
        } else {
            ring.set((int) (position() % SIZE), change.compact());
        }
        return position.incrementAndGet();
    }

    /** Returns the number of the first change after this position that covers one of the dependencies, or that may have. */
    long firstCovering(Collection<Dependency> dependencies, long since) {
        if (position() - since > SIZE) {
            return dependencies.isEmpty() ? NONE : since + 1;
        }
        for (long before = since; before < position(); before++) {
            Change change = ring.get((int) (before % SIZE));
            for (Dependency dependency : dependencies) {
                if (change.covers(dependency)) {
                    return before + 1;
                }
            }
        }
        return NONE;
    }
}
