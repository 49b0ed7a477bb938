package dev.larder.spi;

import dev.larder.Subscription;
import java.time.Duration;

/** Runs short tasks after a delay on its manager's clock. Thread-safe. */
@FunctionalInterface
public interface Scheduler {

    /** Runs the task once after the delay, never within this call, unless the result is closed first. */
    Subscription schedule(Duration delay, Runnable task);
}
