package dev.larder.core.functions;

import dev.larder.LoadingCache;
import dev.larder.Subscription;
import dev.larder.TypeToken;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Threads;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What all functions without a manager share: an engine that keeps nothing, and one timer. Between calls it refers to
 * nothing of a caller's, its class loader included, and its threads end when they are idle.
 *
 * <p>All functions without a manager share one daemon timer thread, which exists only while an expiry, timeout or pause
 * is scheduled. It drops a collected memoizer's tasks within a second, and ends after five idle seconds.
 */
final class Shared {
    private static final long REAP_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final Threads THREADS = inOwnContext(Threads::new);

    /** Does concurrent runs of one group once, and stores nothing. Its own loader is for runs that block. */
    static final LoadingCache<Run, @Nullable Object> FLIGHTS = inOwnContext(() -> Host.builder()
            .build()
            .<Run, @Nullable Object>cache("once", TypeToken.of(Run.class), Host.ANY)
            .unbounded()
            .ttl(Duration.ZERO)
            .build(Run::start));

    private static final ReferenceQueue<Object> ORPHANS = new ReferenceQueue<>();
    // Guarded by the class.
    private static final Set<Timer> PENDING = new HashSet<>();
    private static @Nullable Subscription reaper;

    private Shared() {}

    private static <T> T inOwnContext(Supplier<T> maker) {
        Thread thread = Thread.currentThread();
        ClassLoader callers = thread.getContextClassLoader();
        thread.setContextClassLoader(Shared.class.getClassLoader());
        try {
            return maker.get();
        } finally {
            thread.setContextClassLoader(callers);
        }
    }

    /** Runs the task after the delay. If the owner is collected first, the task is dropped so that the timer can end. */
    static synchronized Subscription schedule(Object owner, Duration delay, Runnable task) {
        Timer timer = new Timer(owner, delay, task);
        PENDING.add(timer);
        if (reaper == null) {
            reaper = THREADS.every(REAP_NANOS, Shared::reap);
        }
        return timer;
    }

    private static synchronized void cancel(Timer timer) {
        PENDING.remove(timer);
        timer.scheduled.close();
    }

    private static synchronized void reap() {
        for (Reference<?> orphan = ORPHANS.poll(); orphan != null; orphan = ORPHANS.poll()) {
            ((Timer) orphan).close();
        }
        if (PENDING.isEmpty() && reaper != null) {
            reaper.close();
            reaper = null;
        }
    }

    private static final class Timer extends WeakReference<Object> implements Subscription {
        private final Subscription scheduled;

        Timer(Object owner, Duration delay, Runnable task) {
            super(owner, ORPHANS);
            scheduled = THREADS.after(Environment.nanos(delay), () -> {
                close();
                THREADS.execute(task);
            });
        }

        @Override
        public void close() {
            cancel(this);
        }
    }
}
