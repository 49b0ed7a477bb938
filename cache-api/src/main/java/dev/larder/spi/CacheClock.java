package dev.larder.spi;

import java.time.InstantSource;

/** The time that a manager sees: {@link #nanoTime()} for lifetimes, and {@link #instant()} for dates. Thread-safe. */
public interface CacheClock extends InstantSource {

    /** Returns nanoseconds since some fixed moment, like {@link System#nanoTime()}. */
    long nanoTime();

    /** Returns the system's clock. */
    static CacheClock system() {
        return SystemClock.INSTANCE;
    }
}
