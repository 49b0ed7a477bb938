package dev.larder.core.support;

import dev.larder.spi.CacheClock;
import java.time.Duration;
import java.time.Instant;

/** Turns the time read of a hit into a field read, at the price of lagging by about one tick. */
final class TickingClock implements CacheClock {
    private final CacheClock source;
    private volatile long nanoTime;

    TickingClock(CacheClock source, Duration tick, Threads threads) {
        this.source = source;
        this.nanoTime = source.nanoTime();
        threads.every(tick.toNanos(), () -> nanoTime = source.nanoTime());
    }

    @Override
    public long nanoTime() {
        return nanoTime;
    }

    @Override
    public Instant instant() {
        return source.instant();
    }
}
