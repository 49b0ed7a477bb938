package dev.larder.jcache;

import dev.larder.CompositeKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Orders this node's changes to each key. Writers, processors and listeners run under these locks and may use other keys,
 * so no two keys share one. A lock exists only while a thread holds or awaits it.
 */
final class KeyLocks {
    private final Map<CompositeKey, KeyLock> locks = new ConcurrentHashMap<>();

    /** Held while taking several locks, so that two such threads cannot each get a part. */
    private final Lock gathering = new ReentrantLock();

    private static final class KeyLock {
        final CompositeKey id;
        final Lock lock = new ReentrantLock();
        int users;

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
        List<KeyLock> held = new ArrayList<>();
        try {
            gathering.lock();
            try {
                keys.forEach(key -> held.add(acquire(key)));
            } finally {
                gathering.unlock();
            }
            action.run();
        } finally {
            held.forEach(this::release);
        }
    }

    private KeyLock acquire(Object key) {
        // A composite key compares arrays by their contents, as the cache does.
        KeyLock wanted = locks.compute(CompositeKey.of(key), (id, present) -> {
            KeyLock lock = present == null ? new KeyLock(id) : present;
            lock.users++;
            return lock;
        });
        wanted.lock.lock();
        return wanted;
    }

    private void release(KeyLock held) {
        held.lock.unlock();
        locks.computeIfPresent(held.id, (id, lock) -> --lock.users == 0 ? null : lock);
    }
}
