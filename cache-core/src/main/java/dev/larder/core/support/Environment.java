package dev.larder.core.support;

import dev.larder.Expiry;
import dev.larder.spi.CacheClock;
import dev.larder.spi.Scheduler;
import dev.larder.spi.StoreContext;
import dev.larder.spi.Tracer;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The time, threads and plain settings that all parts of one manager share. */
public final class Environment implements StoreContext, AutoCloseable {
    /** The deadline that never comes. */
    public static final long NEVER = Long.MAX_VALUE;

    /** {@link Expiry#FOREVER} in nanoseconds. Two of these and the present time still fit in a long. */
    public static final long FOREVER = Expiry.FOREVER.toNanos();

    private final Threads threads = new Threads();
    private final int nodeId = UUID.randomUUID().hashCode();
    private final AtomicInteger writes = new AtomicInteger(UUID.randomUUID().hashCode());
    private final String namespace;
    private final Duration storeTimeout;
    private final long maxStaleness;
    private final Duration leaseTime;
    private final CacheClock clock;
    private final long origin;
    private final Scheduler scheduler;
    private final Executor executor;
    private final Executor upkeep;
    private final @Nullable ApplicationExecutor applicationExecutor;
    private final boolean ownScheduler;
    private final boolean simulatedTime;
    private final @Nullable Tracer tracer;

    /** Takes what it needs from the configuration, which may change afterwards. */
    public Environment(ManagerConfig config) {
        namespace = config.namespace;
        storeTimeout = config.storeTimeout;
        maxStaleness = nanos(config.maxStaleness);
        leaseTime = config.leaseTime;
        clock = config.tick == null ? config.clock : new TickingClock(config.clock, config.tick, threads);
        origin = clock.nanoTime();
        Scheduler given = config.scheduler == null && config.clock instanceof Scheduler both ? both : config.scheduler;
        scheduler = given != null ? given : (delay, task) -> threads.after(nanos(delay), () -> threads.execute(task));
        executor = config.executor != null ? config.executor : threads::load;
        upkeep = config.executor != null ? config.executor : threads::upkeep;
        applicationExecutor = config.executor == null ? null : new ApplicationExecutor(config.executor);
        ownScheduler = given == null;
        simulatedTime = config.clock instanceof Scheduler;
        tracer = config.tracer;
    }

    /** Converts a duration, clamped to between zero and {@link #FOREVER}. */
    public static long nanos(Duration duration) {
        if (duration.isNegative()) {
            return 0;
        }
        return duration.compareTo(Expiry.FOREVER) >= 0 ? FOREVER : duration.toNanos();
    }

    /** Returns nanoseconds since the manager was built, so that times can be compared and added without overflow. */
    public long now() {
        return clock.nanoTime() - origin;
    }

    @Override
    public String namespace() {
        return namespace;
    }

    @Override
    public Duration timeout() {
        return storeTimeout;
    }

    @Override
    public CacheClock clock() {
        return clock;
    }

    /** Returns the reading of the clock at which {@link #now()} was zero. */
    public long origin() {
        return origin;
    }

    /** Returns a number for one write, whose upper half tells this manager from others. */
    public long nextWriteId() {
        return ((long) nodeId << Integer.SIZE) | Integer.toUnsignedLong(writes.incrementAndGet());
    }

    /** Tells whether this manager has made the write of that number. */
    public boolean isOwnWrite(long writeId) {
        return (int) (writeId >>> Integer.SIZE) == nodeId;
    }

    /** Returns how long, in nanoseconds, memory is trusted without word from the store. */
    public long maxStaleness() {
        return maxStaleness;
    }

    /** Returns how long a lease lasts unless renewed. */
    public Duration leaseTime() {
        return leaseTime;
    }

    /** Returns the threads for the engine's own work. What waits on a network runs on real time, not on the clock. */
    public Threads threads() {
        return threads;
    }

    /** Returns the scheduler for what follows the clock. Its tasks may call user code. */
    public Scheduler scheduler() {
        return scheduler;
    }

    /** Returns the executor for blocking loaders. */
    public Executor executor() {
        return executor;
    }

    /** Returns that executor if it is the application's, and null if it is the manager's own. */
    public @Nullable ApplicationExecutor applicationExecutor() {
        return applicationExecutor;
    }

    /** Tells whether the scheduler is the manager's own, on which a delay passes in real time. */
    public boolean hasOwnScheduler() {
        return ownScheduler;
    }

    /** Tells whether the clock is also a scheduler, as one that a test moves is. */
    public boolean hasSimulatedTime() {
        return simulatedTime;
    }

    /** Tells whether the manager has a tracer. */
    public boolean isTraced() {
        return tracer != null;
    }

    /** Returns the trace of the current thread. */
    public Trace trace() {
        return Trace.current(tracer);
    }

    /** Returns the executor for the upkeep of memory tables. */
    public Executor upkeep() {
        return upkeep;
    }

    @Override
    public void close() {
        threads.close();
    }
}
