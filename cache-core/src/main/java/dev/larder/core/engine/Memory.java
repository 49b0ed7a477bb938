package dev.larder.core.engine;

import dev.larder.CacheEvent.Cause;
import dev.larder.core.keys.Target;
import dev.larder.core.support.Environment;
import dev.larder.spi.MemoryTable;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The table of entries with its indexes. Anyone may read the table; only the gate writes, under its lock. */
final class Memory implements MemoryTable.Spec<Entry> {
    final MemoryTable<Entry> table;

    private final Structure structure;
    private final Environment environment;
    private final Events events;
    private final Index<Entry> byTag = new Index<>();
    private final Index<Entry> byStoreKey = new Index<>();
    private final Queue<Entry> evictedElsewhere = new ConcurrentLinkedQueue<>();

    // Not volatile: a thread only asks whether this is itself, and it sees its own writes.
    private @Nullable Thread writer;

    Memory(
            Structure structure,
            Environment environment,
            Events events,
            Function<MemoryTable.Spec<Entry>, MemoryTable<Entry>> tables) {
        this.structure = structure;
        this.environment = environment;
        this.events = events;
        this.table = tables.apply(this);
    }

    void put(Entry entry) {
        byStoreKey.add(entry.extras.storeKey(), entry);
        for (String tag : entry.tags()) {
            byTag.add(tag, entry);
        }
        writer = Thread.currentThread();
        try {
            Entry replaced = table.put(entry.id, entry);
            if (replaced != null) {
                long now = Math.max(entry.writtenAt, entry.extras.currentAt()); // near enough, and spares the clock
                forget(replaced, replaced.deadline <= now ? Cause.EXPIRED : Cause.REPLACED);
            }
        } finally {
            writer = null;
        }
        for (Entry evicted = evictedElsewhere.poll(); evicted != null; evicted = evictedElsewhere.poll()) {
            forget(evicted, Cause.EVICTED);
        }
    }

    void remove(Object id, Cause cause) {
        Entry removed = table.remove(id);
        if (removed != null) {
            forget(removed, cause);
        }
    }

    /** Removes this very entry, and not one that has taken its place. */
    void removeExactly(Entry entry, Cause cause) {
        if (table.peek(entry.id) == entry) {
            remove(entry.id, cause);
        }
    }

    void remove(Target target, Cause cause) {
        target.ids().forEach(id -> remove(id, cause));
        target.storeKeys().forEach(key -> byStoreKey.get(key).forEach(entry -> removeExactly(entry, cause)));
        if (target.tag() != null) {
            byTag.get(target.tag()).forEach(entry -> removeExactly(entry, cause));
        }
        if (target.filter() != null) {
            for (Entry entry : table.entries()) {
                if (target.filter().test(entry.id, entry.extras.storeKey())) {
                    remove(entry.id, cause);
                }
            }
        }
    }

    private void forget(Entry entry, Cause cause) {
        byStoreKey.remove(entry.extras.storeKey(), entry);
        for (String tag : entry.tags()) {
            byTag.remove(tag, entry);
        }
        events.queueRemoval(entry, cause);
    }

    @Override
    public void onEvict(Entry entry) {
        if (Thread.currentThread().equals(writer)) {
            forget(entry, Cause.EVICTED);
        } else {
            evictedElsewhere.add(entry); // taking the gate's lock here, under the table's own, could deadlock
        }
    }

    @Override
    public long maxWeight() {
        return structure.bound();
    }

    @Override
    public boolean isWeighted() {
        return structure.weighted();
    }

    @Override
    public int weightOf(Entry entry) {
        return entry.extras.weight();
    }

    @Override
    public Executor executor() {
        return environment.upkeep();
    }
}
