package dev.larder.core.derived;

import dev.larder.core.store.Derived;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.Environment;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All that one value was derived from, and whether any of it has changed since. Thread-safe.
 *
 * <p>When a refresh is not kept because something that it read has changed, the old value goes too. Under a sliding
 * expiry, an entry that was read from the store does not slide if one of its dependencies expires.
 */
public final class Derivation {
    /** Past this many dependencies, a value depends on the whole of each cache that it has read. */
    static final int MAX_DEPENDENCIES = 1024;

    private final Dependencies lock;

    // Guarded by the lock.
    private final Map<Object, Dependency> byName = new LinkedHashMap<>(4);
    private final Set<Dependent> holders = new HashSet<>(2);
    private boolean coarse;
    /** How far the log has been searched. It matters only while nothing holds this, and so keeps it in the index. */
    private long searchedTo;

    private long outdatedBy = ChangeLog.NONE;
    private long deadline = Environment.NEVER;
    private long currentAt = Environment.NEVER;

    Derivation(Dependencies lock, long position) {
        this.lock = lock;
        this.searchedTo = position;
    }

    /**
     * Returns the derivation that a stored entry lists.
     *
     * @param position that of the log before the store was asked
     * @param deadline how far reads may extend the entry's life
     */
    public static Derivation stored(
            Dependencies dependencies, long position, List<Derived.Witness> sources, StoreLink link, long deadline) {
        Derivation derivation = new Derivation(dependencies, position);
        synchronized (dependencies) {
            sources.forEach(source -> derivation.byName.put(source.key(), Dependency.of(source, link)));
            derivation.deadline = deadline;
        }
        return derivation;
    }

    /** Has the dependent dropped by the changes that come from now on, until it is released. */
    public void hold(Dependent dependent) {
        synchronized (lock) {
            if (holders.isEmpty()) {
                catchUp();
                byName.values().forEach(dependency -> lock.index.add(this, dependency));
            }
            holders.add(dependent);
        }
    }

    /** Undoes {@link #hold}. */
    public void release(Dependent dependent) {
        synchronized (lock) {
            if (holders.remove(dependent) && holders.isEmpty()) {
                byName.values().forEach(dependency -> lock.index.remove(this, dependency));
                searchedTo = lock.position();
            }
        }
    }

    /** Tells whether something that it was derived from has changed. */
    public boolean isOutdated() {
        return wasOutdatedAt(ChangeLog.NONE - 1);
    }

    /** Tells whether that was so when the log had this position. */
    public boolean wasOutdatedAt(long position) {
        synchronized (lock) {
            catchUp();
            return outdatedBy <= position;
        }
    }

    /** Returns when the first of its sources expires. */
    public long deadline() {
        synchronized (lock) {
            return deadline;
        }
    }

    /** Returns when all of its sources that other nodes can change were last known to be current. */
    public long currentAt() {
        synchronized (lock) {
            return currentAt;
        }
    }

    /** Returns the links by which changes of its sources arrive. */
    public Set<StoreLink> links() {
        return dependencies().stream()
                .flatMap(dependency -> Stream.ofNullable(dependency.link))
                .collect(Collectors.toSet());
    }

    /** Returns its sources in the order in which they were read. */
    public List<Dependency> dependencies() {
        synchronized (lock) {
            return List.copyOf(byName.values());
        }
    }

    /** Returns its sources as this store holds them, or nothing if a reader of the store could not check them all. */
    public Optional<List<Derived.Witness>> witnessesIn(StoreLink store) {
        List<Dependency> all = dependencies();
        List<Derived.Witness> witnesses = all.stream()
                .flatMap(dependency -> Stream.ofNullable(dependency.witnessIn(store)))
                .toList();
        return witnesses.size() == all.size() ? Optional.of(witnesses) : Optional.empty();
    }

    // The methods from here on are called under the lock.

    private void catchUp() {
        if (holders.isEmpty() && outdatedBy == ChangeLog.NONE) {
            outdatedBy = lock.log.firstCovering(byName.values(), searchedTo);
            searchedTo = lock.position();
        }
    }

    /** Notes the change of this number, and returns what must go. */
    Set<Dependent> outdate(long change) {
        outdatedBy = Math.min(outdatedBy, change);
        return holders;
    }

    boolean isEmpty() {
        return byName.isEmpty();
    }

    void bound(long deadline, long currentAt) {
        this.deadline = Math.min(this.deadline, deadline);
        this.currentAt = Math.min(this.currentAt, currentAt);
    }

    /** Adds what was read when the log had this position. */
    void add(Dependency read, long since) {
        outdate(lock.log.firstCovering(List.of(read), since));
        put(read);
        if (byName.size() > MAX_DEPENDENCIES) {
            coarsen();
        }
    }

    private void coarsen() {
        if (!coarse) {
            coarse = true;
            List<Dependency> all = List.copyOf(byName.values());
            all.forEach(dependency -> lock.index.remove(this, dependency));
            byName.clear();
            all.forEach(this::put);
        }
    }

    /** Adds all that another value was derived from. */
    void addAll(Derivation other) {
        other.catchUp();
        outdate(other.outdatedBy);
        bound(other.deadline, other.currentAt);
        if (other.coarse) {
            coarsen();
        }
        other.byName.values().forEach(dependency -> add(dependency, lock.position()));
    }

    private void put(Dependency read) {
        Dependency added = coarse ? Dependency.onCache(read.scope, read.link) : read;
        Dependency before = byName.get(added.name());
        Dependency after = before == null ? added : before.and(added);
        if (after.equals(before)) {
            return;
        }
        byName.put(added.name(), after);
        if (!holders.isEmpty()) {
            if (before != null) {
                lock.index.remove(this, before);
            }
            lock.index.add(this, after);
        }
    }
}
