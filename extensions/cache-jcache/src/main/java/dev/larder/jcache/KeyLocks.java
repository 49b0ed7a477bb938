package dev.larder.jcache;

import dev.larder.CompositeKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Orders this node's changes to each key. Writers, processors and listeners run under these locks and may use other keys,
 * so no two keys share one. A lock exists only while a thread holds or awaits it.
 */
final class KeyLocks {
    private static final long FIRST_PATIENCE_MILLIS = 50;

    private final Map<CompositeKey, KeyLock> locks = new ConcurrentHashMap<>();
    private final AtomicLong ranks = new AtomicLong();

    private static final class KeyLock {
        final CompositeKey id;
        final Lock lock = new ReentrantLock();
        int users;

        /** Its place in the order in which several locks are taken, or 0 until that is needed. */
        long rank;

        KeyLock(CompositeKey id) {
            this.id = id;
        }
    }

    <T extends @Nullable Object> T call(Object key, Supplier<T> action) {
        KeyLock held = acquire(key);
        try {
            return action.get();
        } finally {
            release(held);
        }
    }

    void run(Object key, Runnable action) {
        KeyLock held = acquire(key);
        try {
            action.run();
        } finally {
            release(held);
        }
    }

    void runAll(Collection<?> keys, Runnable action) {
        List<KeyLock> wanted = new ArrayList<>();
        try {
            keys.forEach(key -> wanted.add(enlist(key, true)));
            wanted.sort(Comparator.comparingLong(each -> each.rank));
            lockAll(wanted);
            try {
                action.run();
            } finally {
                wanted.forEach(each -> each.lock.unlock());
            }
        } finally {
            wanted.forEach(this::leave);
        }
    }

    /**
     * Lets go of all when it has waited long for one, whose holder may be about to write another of the keys. Its patience
     * grows, so that slow writers cannot keep it out for ever.
     */
    @SuppressWarnings("LockNotBeforeTry") // it only waits, with nothing held, for that lock to be free
    private static void lockAll(List<KeyLock> wanted) {
        boolean interrupted = false;
        long patience = FIRST_PATIENCE_MILLIS;
        int held = 0;
        while (held < wanted.size()) {
            Lock next = wanted.get(held).lock;
            try {
                if (next.tryLock(patience, TimeUnit.MILLISECONDS)) {
                    held++;
                    continue;
                }
                wanted.subList(0, held).forEach(each -> each.lock.unlock());
                held = 0;
                patience *= 2;
                next.lock();
                next.unlock();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private KeyLock acquire(Object key) {
        KeyLock wanted = enlist(key, false);
        wanted.lock.lock();
        return wanted;
    }

    private KeyLock enlist(Object key, boolean ranked) {
        // A composite key compares arrays by their contents, as the cache does.
        return locks.compute(CompositeKey.of(key), (id, present) -> {
            KeyLock lock = present == null ? new KeyLock(id) : present;
            lock.users++;
            if (ranked && lock.rank == 0) {
                lock.rank = ranks.incrementAndGet();
            }
            return lock;
        });
    }

    private void release(KeyLock held) {
        held.lock.unlock();
        leave(held);
    }

    private void leave(KeyLock used) {
        locks.computeIfPresent(used.id, (id, lock) -> --lock.users == 0 ? null : lock);
    }
}
