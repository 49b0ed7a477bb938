package dev.larder.testkit;

import dev.larder.Subscription;
import dev.larder.spi.CacheClock;
import dev.larder.spi.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A clock that moves only when told to, and the scheduler that runs on it. Thread-safe.
 *
 * <p>{@link #nanoTime()} starts at a random value, often just short of overflow, to expose code that compares readings
 * instead of subtracting them. The wall clock starts at 2030-01-01T00:00:00Z.
 */
public final class FakeClock implements CacheClock, Scheduler {
    private static final long NANOS_PER_SECOND = 1_000_000_000;

    private record Task(Duration due, long order, Runnable action) {}

    private final long origin = randomOrigin();
    private final NavigableSet<Task> tasks =
            new TreeSet<>(Comparator.comparing(Task::due).thenComparingLong(Task::order));
    private long nextOrder;
    // Where the clock will be once every advance under way has ended, so that concurrent ones add up.
    private Duration horizon = Duration.ZERO;
    private volatile Duration elapsed = Duration.ZERO;
    private volatile Instant wallOrigin = Instant.parse("2030-01-01T00:00:00Z");

    /** Creates a clock that stands still. */
    public FakeClock() {}

    @Override
    public long nanoTime() {
        Duration now = elapsed;
        return origin + now.toSeconds() * NANOS_PER_SECOND + now.toNanosPart();
    }

    @Override
    public Instant instant() {
        return wallOrigin.plus(elapsed);
    }

    @Override
    public synchronized Subscription schedule(Duration delay, Runnable task) {
        Duration due = delay.isNegative() ? elapsed : elapsed.plus(delay);
        Task scheduled = new Task(due, nextOrder++, Objects.requireNonNull(task, "task"));
        tasks.add(scheduled);
        return () -> cancel(scheduled);
    }

    /**
     * Moves time on, and runs the tasks that fall due on this thread: in order, each with the clock at its due time,
     * and including those that they schedule. If one throws, so does this, and the next advance makes up the rest.
     *
     * @throws IllegalArgumentException if the duration is negative
     */
    public void advance(Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException(
                    "Time cannot advance by " + duration + ": use shiftWallClock to set the date back");
        }
        Duration until = extendHorizon(duration);
        for (Runnable task = stepTowards(until); task != null; task = stepTowards(until)) {
            task.run();
        }
    }

    /** Moves {@link #instant()} alone, forward or back, as setting a machine's date does. */
    public synchronized void shiftWallClock(Duration shift) {
        wallOrigin = wallOrigin.plus(shift);
    }

    /** Returns the number of tasks that are scheduled and have not begun. */
    public synchronized int pending() {
        return tasks.size();
    }

    private synchronized Duration extendHorizon(Duration duration) {
        horizon = horizon.plus(duration);
        return horizon;
    }

    private synchronized @Nullable Runnable stepTowards(Duration until) {
        if (tasks.isEmpty() || tasks.first().due().compareTo(until) > 0) {
            moveTo(until);
            return null;
        }
        Task next = tasks.first();
        tasks.remove(next);
        moveTo(next.due());
        return next.action();
    }

    private void moveTo(Duration time) {
        if (time.compareTo(elapsed) > 0) {
            elapsed = time;
        }
    }

    private synchronized void cancel(Task task) {
        tasks.remove(task);
    }

    private static long randomOrigin() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        // Overflow is anything from a nanosecond to an hour away, with each order of magnitude as likely.
        return random.nextInt(4) == 0 ? Long.MAX_VALUE - random.nextLong(1L << random.nextInt(43)) : random.nextLong();
    }
}
