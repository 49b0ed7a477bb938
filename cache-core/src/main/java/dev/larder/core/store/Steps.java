package dev.larder.core.store;

import dev.larder.core.support.Environment;
import java.time.Duration;
import java.util.List;

/**
 * Cuts a long list into steps that each end well within the store timeout. How long an item takes depends on its size and
 * tags, the link and the load, so the steps start small and follow the time that the last one took. For one call.
 *
 * <p>A bulk call with more than 1,000 keys, or one that stores more than 2,000 tags or 8 MiB, goes in several steps.
 */
final class Steps<T> {
    static final int LARGEST = 1000;
    private static final int SMALLEST = 64;

    private final List<T> items;
    private final long timeout;
    private int size = SMALLEST;
    private int from;
    private long startedAt;

    Steps(List<T> items, Duration timeout) {
        this.items = items;
        this.timeout = Environment.nanos(timeout);
    }

    boolean hasNext() {
        return from < items.size();
    }

    /** Returns the next step, to be called when the one before has ended. */
    List<T> next(long now) {
        if (from > 0 && now - startedAt < timeout / 5) {
            size = Math.min(LARGEST, 2 * size);
        } else if (from > 0 && now - startedAt > timeout / 3) {
            size = Math.max(SMALLEST, size / 2);
        }
        startedAt = now;
        List<T> step = items.subList(from, Math.min(items.size(), from + size));
        from += step.size();
        return step;
    }
}
