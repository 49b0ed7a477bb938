package dev.larder.core.engine;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * An exact counter that most threads can raise without an atomic instruction, which is a good part of a hit. The first
 * thread to come to a cell owns it for good and is its only writer; the others share an adder.
 */
final class HitCounter {
    /** Longs per cell: the owner's id, its count, and padding to a cache line. */
    private static final int STRIDE = 8;

    private static final int CELLS = 16;

    private final AtomicLongArray cells = new AtomicLongArray(CELLS * STRIDE);
    private final LongAdder shared = new LongAdder();

    @SuppressWarnings("deprecation") // threadId() is not in Java 17
    void increment() {
        long thread = Thread.currentThread().getId();
        int cell = ((int) thread & (CELLS - 1)) * STRIDE;
        long owner = cells.getPlain(cell);
        if (owner == thread || (owner == 0 && cells.compareAndSet(cell, 0, thread))) {
            cells.setRelease(cell + 1, cells.getPlain(cell + 1) + 1);
        } else {
            shared.increment();
        }
    }

    long sum() {
        long sum = shared.sum();
        for (int cell = 0; cell < cells.length(); cell += STRIDE) {
            sum += cells.get(cell + 1);
        }
        return sum;
    }
}
