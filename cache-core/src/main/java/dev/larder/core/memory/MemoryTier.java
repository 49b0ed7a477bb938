package dev.larder.core.memory;

import dev.larder.CacheEvent.Cause;
import dev.larder.Tiers;
import dev.larder.core.derived.Dependent;
import dev.larder.core.derived.Derivation;
import dev.larder.core.events.CacheEvents;
import dev.larder.core.eviction.ConcurrentTable;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.Target;
import dev.larder.core.options.SharedSettings;
import dev.larder.core.support.Environment;
import dev.larder.core.support.LabelIndex;
import dev.larder.spi.MemoryTable;
import java.util.Arrays;
import java.util.Collection;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table of one cache's entries, with its indexes. Reads take no lock, and a write is made under the lock of its key.
 * Whoever has written calls {@link #reportRemovals()} once that lock is released.
 */
public final class MemoryTier {
    private static final Purge[] NO_PURGES = {};

    private final ConcurrentTable<Entry> table;
    private final KeySpace keys;
    private final CacheEvents events;
    private final Function<Object, Object> lockOf;
    private final LabelIndex<Entry> byTag = new LabelIndex<>();
    private final LabelIndex<Entry> byStoreKey = new LabelIndex<>();
    private final RemovalQueue removals;
    private final ExpirySweeper sweeper;
    private final boolean holdsEntries;
    private final AtomicInteger purgeCount = new AtomicInteger();
    private volatile Purge[] purges = NO_PURGES;

    /**
     * Creates an empty memory.
     *
     * @param lockOf returns the lock of an id
     * @param tables makes the table, as the eviction policy has it
     */
    public MemoryTier(
            String name,
            SharedSettings settings,
            Environment environment,
            KeySpace keys,
            Freshness freshness,
            CacheEvents events,
            Function<Object, Object> lockOf,
            Function<MemoryTable.Spec<Entry>, MemoryTable<Entry>> tables) {
        this.keys = keys;
        this.events = events;
        this.lockOf = lockOf;
        this.holdsEntries = settings.tiers() != Tiers.STORE_ONLY;
        this.removals = new RemovalQueue(events, this::peek);
        this.sweeper = new ExpirySweeper(name, this, settings, freshness, environment.scheduler());
        this.table = ConcurrentTable.of(tables.apply(new TableSpec(settings, environment.upkeep())));
    }

    /** Tells whether the cache keeps entries in memory at all. */
    public boolean holdsEntries() {
        return holdsEntries;
    }

    /** Returns the entry, fresh or not, and counts that as a use of it. */
    public @Nullable Entry get(Object id) {
        Purge[] running = purges; // before the table, or a purge could remove the entry and end in between
        Entry entry = table.get(id);
        return running == NO_PURGES ? entry : unlessHidden(entry, running);
    }

    /** Returns the entry, fresh or not, without counting a use. */
    public @Nullable Entry peek(Object id) {
        Purge[] running = purges;
        return unlessHidden(table.peek(id), running);
    }

    private static @Nullable Entry unlessHidden(@Nullable Entry entry, Purge[] running) {
        for (Purge purge : running) {
            if (entry != null && purge.hides(entry)) {
                return null;
            }
        }
        return entry;
    }

    /** Returns the entries that no purge hides. */
    public Stream<Entry> visibleEntries() {
        Purge[] running = purges;
        return table.entries().stream().filter(entry -> unlessHidden(entry, running) != null);
    }

    Collection<Entry> entries() {
        return table.entries();
    }

    /** Returns the number of entries. */
    public long size() {
        return table.entries().size();
    }

    /** Returns the entries that have this store key. */
    public Collection<Entry> withStoreKey(String storeKey) {
        return byStoreKey.get(storeKey);
    }

    /**
     * Writes an entry. The caller holds its key's lock, and calls {@link #afterWrite} once it has released that.
     *
     * @param earlier the running purges that the entry is known to be newer than, or not to be covered by
     */
    public void put(Entry entry, Purge[] earlier) {
        if (!holdsEntries) {
            return;
        }
        for (Purge purge : earlier) {
            purge.spare(entry);
        }
        byStoreKey.add(entry.extras.storeKey(), entry);
        if (!entry.tags().isEmpty()) {
            entry.tags().forEach(tag -> byTag.add(tag, entry));
        }
        Entry replaced = table.put(entry.id, entry);
        if (replaced != null) {
            long now = Math.max(entry.writtenAt(), entry.extras.currentAt()); // near enough, and spares the clock
            Cause cause = replaced.deadline() <= now ? Cause.EXPIRED : Cause.REPLACED;
            forget(replaced, unlessHidden(replaced, earlier) == null ? Cause.INVALIDATED : cause);
        }
    }

    /** Has a change of what the entry was derived from remove it. Call this before asking whether it is outdated. */
    public void watchSources(Entry entry) {
        Derivation derivation = entry.extras.derivation();
        if (derivation != null && holdsEntries) {
            derivation.hold(new DerivedEntry(this, entry));
        }
    }

    /** Undoes {@link #watchSources}, for an entry that has left or was not written after all. */
    public void forgetSources(Entry entry) {
        Derivation derivation = entry.extras.derivation();
        if (derivation != null) {
            derivation.release(new DerivedEntry(this, entry));
        }
    }

    private record DerivedEntry(MemoryTier memory, Entry entry) implements Dependent {
        @Override
        public void drop() {
            memory.removeExactly(entry, Cause.INVALIDATED);
        }

        @Override
        public void report() {
            memory.reportRemovals();
            memory.events.outdated(entry.id);
        }
    }

    /** Writes the entry of a put, on the same terms. */
    public void replace(Entry entry) {
        if (table.allowsOverwrites()) {
            entry.allowOverwrites();
        }
        put(entry, purges);
    }

    /** Makes the put in place and without the key's lock, if the key's entry allows that and nobody asks what left. */
    public boolean overwrite(Entry next) {
        Entry present = removals.isHeard() ? null : peek(next.id);
        if (present == null || !present.overwrite(next)) {
            return false;
        }
        present.touch();
        return true;
    }

    /** Sees to it that an entry which was just written is freed in time. */
    public void afterWrite(Entry entry) {
        if (holdsEntries) {
            sweeper.expect(entry);
        }
    }

    /** Removes the key's entry, if it has one. */
    public void remove(Object id, Cause cause) {
        Entry removed = detach(id);
        if (removed != null) {
            removals.add(removed, cause);
        }
    }

    /** Removes and returns the key's entry, which listeners hear of only through {@link #reportReplaced}. */
    public @Nullable Entry detach(Object id) {
        synchronized (lockOf.apply(id)) {
            Entry removed = table.remove(id);
            if (removed != null) {
                unindex(removed);
            }
            return removed;
        }
    }

    /** Queues the removal of an entry that was detached to make room for a new value. */
    public void reportReplaced(Entry detached) {
        removals.add(detached, Cause.REPLACED);
    }

    /** Removes and reports the entry if it is still of no use at this time, which a put may have changed. */
    public void expire(Entry entry, Freshness freshness, long now) {
        entry.forbidOverwrites();
        if (freshness.freedAt(entry) <= now) {
            removeExactly(entry, Cause.EXPIRED);
            reportRemovals();
        }
    }

    /** Removes this very entry, and not one that has taken its place. */
    @SuppressWarnings("ReferenceEquality")
    private void removeExactly(Entry entry, Cause cause) {
        synchronized (lockOf.apply(entry.id)) {
            if (table.peek(entry.id) == entry) {
                remove(entry.id, cause);
            }
        }
    }

    /** Removes the entries whose weak keys have been collected. The caller holds no lock. */
    public void dropCollected() {
        for (Object id = keys.pollCollected(); id != null; id = keys.pollCollected()) {
            remove(id, Cause.COLLECTED);
        }
    }

    private void forget(Entry entry, Cause cause) {
        unindex(entry);
        removals.add(entry, cause);
    }

    private void unindex(Entry entry) {
        forgetSources(entry);
        byStoreKey.remove(entry.extras.storeKey(), entry);
        if (!entry.tags().isEmpty()) {
            entry.tags().forEach(tag -> byTag.remove(tag, entry));
        }
    }

    /** Tells listeners of the entries that have left. The caller holds no lock. */
    public void reportRemovals() {
        removals.report();
    }

    /** Returns the purges that are under way. The array must not be changed. */
    public Purge[] purges() {
        return purges;
    }

    /** Returns how many purges have taken effect, by which {@link Purge#isWithin} tells earlier ones from later. */
    public int purgeCount() {
        return purgeCount.get();
    }

    /** Hides what the target covers, until {@link #endPurge}. */
    public synchronized Purge beginPurge(Target target) {
        Purge purge = new Purge(target);
        Purge[] more = Arrays.copyOf(purges, purges.length + 1);
        more[purges.length] = purge;
        purges = more;
        return purge;
    }

    /** Marks the moment from which loads count as later than the purge. */
    public void countPurge(Purge purge) {
        purge.number(purgeCount.incrementAndGet());
    }

    /** Removes what the purge hides, taking one key's lock at a time. */
    public void removeHidden(Purge purge) {
        Consumer<@Nullable Entry> removeIfHidden = entry -> {
            if (entry != null && purge.hides(entry)) {
                removeExactly(entry, Cause.INVALIDATED);
            }
        };
        Target target = purge.target();
        target.ids().forEach(id -> removeIfHidden.accept(table.peek(id)));
        target.storeKeys().forEach(key -> byStoreKey.get(key).forEach(removeIfHidden));
        if (target.tag() != null) {
            byTag.get(target.tag()).forEach(removeIfHidden);
        }
        if (target.filter() != null) {
            table.entries().forEach(removeIfHidden);
        }
    }

    /** Ends a purge that has nothing left to hide. */
    public synchronized void endPurge(Purge purge) {
        Purge[] rest =
                Arrays.stream(purges).filter(other -> !other.equals(purge)).toArray(Purge[]::new);
        purges = rest.length == 0 ? NO_PURGES : rest;
    }

    /** Stops sweeping, and reporting removals. */
    public void close() {
        sweeper.close();
        removals.close();
    }

    private final class TableSpec implements MemoryTable.Spec<Entry> {
        private final SharedSettings settings;
        private final Executor upkeep;

        TableSpec(SharedSettings settings, Executor upkeep) {
            this.settings = settings;
            this.upkeep = upkeep;
        }

        @Override
        public long maxWeight() {
            return settings.bound();
        }

        @Override
        public boolean isWeighted() {
            return settings.weighted();
        }

        @Override
        public int weightOf(Entry entry) {
            return entry.weight();
        }

        @Override
        public void onEvict(Entry entry) {
            forget(entry, Cause.EVICTED);
        }

        @Override
        public Executor executor() {
            return upkeep;
        }
    }
}
