package dev.larder.cluster;

import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** Logical time: no two readings are equal, and their order is that of the events. It keeps step with nanoseconds. */
final class Time {
    static final long NEVER = Long.MAX_VALUE / 2;

    static final long MAX_STALENESS = millis(200);
    static final long STORE_TIMEOUT = millis(250);
    static final long LEASE_TIME = millis(600);

    private static final long ORIGIN = System.nanoTime();
    private static final AtomicLong LAST = new AtomicLong();

    private Time() {}

    static long now() {
        return LAST.accumulateAndGet(System.nanoTime() - ORIGIN, (last, real) -> Math.max(last + 1, real));
    }

    static long millis(long millis) {
        return TimeUnit.MILLISECONDS.toNanos(millis);
    }

    static String show(long time) {
        return time >= NEVER ? "never" : String.format(Locale.ROOT, "%.3f", time / 1e6);
    }

    static void sleep(long nanos) {
        try {
            TimeUnit.NANOSECONDS.sleep(nanos);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("Interrupted", e);
        }
    }

    static void await(String what, BooleanSupplier condition) {
        for (long deadline = now() + millis(60_000); !condition.getAsBoolean(); sleep(millis(5))) {
            if (now() > deadline) {
                throw new IllegalStateException("A minute was not enough until " + what);
            }
        }
    }
}
