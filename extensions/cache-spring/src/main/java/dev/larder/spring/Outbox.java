package dev.larder.spring;

import dev.larder.CacheManager;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Writes evictions into the thread's transaction, for a manager that has {@link DatabaseEvictions}. Thread-safe. */
abstract class Outbox {
    // Generated classes are given nothing but the manager, so that is where its outbox has to be found.
    private static final Map<CacheManager, Outbox> OPEN = new ConcurrentHashMap<>();

    static boolean isAnyOpen() {
        return !OPEN.isEmpty();
    }

    /** Does nothing unless the manager has an outbox, and the thread a transaction that can write. */
    static void write(CacheManager larder, Consumer<Outbox> eviction) {
        Outbox outbox = OPEN.get(larder);
        if (outbox != null
                && TransactionSynchronizationManager.isActualTransactionActive()
                && !TransactionSynchronizationManager.isCurrentTransactionReadOnly()) {
            eviction.accept(outbox);
        }
    }

    static void evict(Region region, List<?> keys) {
        if (!keys.isEmpty()) {
            write(region.larder, outbox -> outbox.keys(region.cache.name(), keys));
        }
    }

    static void clear(Region region) {
        write(region.larder, outbox -> outbox.cache(region.cache.name()));
    }

    final void open(CacheManager larder) {
        if (OPEN.putIfAbsent(larder, this) != null) {
            throw new IllegalStateException("This Larder manager has DatabaseEvictions already. Declare only one.");
        }
    }

    final void close() {
        OPEN.values().remove(this);
    }

    abstract void keys(String cache, List<?> keys);

    abstract void cache(String cache);

    abstract void tag(String tag);
}
