package dev.larder.core.engine;

import dev.larder.Subscription;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Log;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Frees expired entries that nobody reads. It keeps only the earliest deadline and then walks the whole table, which
 * costs entries no memory; pauses that grow with the table keep that to about a hundredth of a core.
 */
final class Sweeper {
    private static final long MIN_PAUSE = TimeUnit.SECONDS.toNanos(1);
    private static final long PAUSE_PER_ENTRY = TimeUnit.MICROSECONDS.toNanos(10);
    private static final long WEAK_KEY_PAUSE = TimeUnit.SECONDS.toNanos(10);

    private final Engine engine;
    private volatile long earliest = Environment.NEVER;
    private long notBefore;
    private long scheduledAt = Environment.NEVER;
    private @Nullable Subscription scheduled;
    private boolean closed;

    Sweeper(Engine engine) {
        this.engine = engine;
        this.closed = !engine.structure.backgroundExpiry();
    }

    void expect(Entry entry) {
        long due = engine.freedAt(entry);
        if (engine.structure.weakKeys()) {
            due = Math.min(due, entry.writtenAt + WEAK_KEY_PAUSE);
        }
        if (due < earliest) {
            expect(due);
        }
    }

    private synchronized void expect(long due) {
        earliest = Math.min(earliest, due);
        long at = Math.max(due, notBefore);
        if (closed || at >= scheduledAt) {
            return;
        }
        cancel();
        // Weakly, so that a cache which nobody refers to any more is not kept alive by its next sweep.
        WeakReference<Sweeper> self = new WeakReference<>(this);
        try {
            scheduled = engine.environment
                    .scheduler()
                    .schedule(Duration.ofNanos(Math.max(0, at - engine.environment.now())), () -> {
                        Sweeper sweeper = self.get();
                        if (sweeper != null) {
                            sweeper.sweep();
                        }
                    });
            scheduledAt = at;
        } catch (Throwable e) {
            earliest = Environment.NEVER; // so that the next write tries again
            scheduledAt = Environment.NEVER;
            engine.log.warn(
                    "The scheduler refused the background expiry of cache \"" + Log.show(engine.name) + "\"", e);
        }
    }

    private void sweep() {
        long now = engine.environment.now();
        Collection<Entry> entries = engine.memory.table.entries();
        synchronized (this) {
            earliest = Environment.NEVER;
            scheduledAt = Environment.NEVER;
            notBefore = now + Math.max(MIN_PAUSE, entries.size() * PAUSE_PER_ENTRY);
        }
        engine.gate.dropCollected();
        long next = engine.structure.weakKeys() && !entries.isEmpty() ? now + WEAK_KEY_PAUSE : Environment.NEVER;
        for (Entry entry : entries) {
            if (engine.freedAt(entry) <= now) {
                engine.gate.expire(entry, now);
                engine.events.flush();
            }
            if (engine.freedAt(entry) > now) {
                next = Math.min(next, engine.freedAt(entry));
            }
        }
        engine.events.flush();
        expect(next);
    }

    private void cancel() {
        if (scheduled != null) {
            scheduled.close();
        }
    }

    synchronized void close() {
        closed = true;
        cancel();
    }
}
