package dev.larder.core.derived;

import dev.larder.Subscription;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Collects what one load reads, from its start until it is closed. Thread-safe. */
public final class Tracker implements Subscription {
    private record Awaited(Dependency absence, long since) {}

    private final Dependencies lock;
    private final Derivation read;

    /** The keys alone of the reads that had to wait, by which a change is noticed before they end. */
    private final Derivation waitedFor;

    private final Dependent holder;

    // Guarded by the lock.
    /** Reads that have begun and not ended. A loader that gives up on one has still built on its key. */
    private final Map<Object, Awaited> awaited = new HashMap<>();

    private boolean closed;

    /** Opens a tracker. */
    public Tracker(Dependencies dependencies) {
        this(dependencies, () -> {});
    }

    /** Opens a tracker that runs the action, with no lock held, when a change outdates what has been read. */
    public Tracker(Dependencies dependencies, Runnable whenOutdated) {
        holder = whenOutdated::run;
        lock = dependencies;
        read = new Derivation(dependencies, dependencies.position());
        waitedFor = new Derivation(dependencies, dependencies.position());
        read.hold(holder);
        waitedFor.hold(holder);
        dependencies.openTrackers.incrementAndGet();
    }

    /** Tells whether it tracks the caches of this manager. */
    public boolean belongsTo(Dependencies dependencies) {
        return lock.equals(dependencies);
    }

    /** Notes a read that has to wait, and began when the log had this position. */
    public void await(Dependency absence, long since) {
        synchronized (lock) {
            if (!closed) {
                awaited.putIfAbsent(absence.name(), new Awaited(absence, since));
                waitedFor.add(absence.withoutTags(), since);
            }
        }
    }

    /**
     * Notes a read that has ended, and began when the log had this position.
     *
     * @param behind what the entry was itself derived from, if anything
     * @param deadline when the entry expires
     * @param currentAt when it was last known to be current
     */
    public void add(Dependency dependency, long since, @Nullable Derivation behind, long deadline, long currentAt) {
        synchronized (lock) {
            if (closed) {
                return;
            }
            Awaited begun = awaited.remove(dependency.name());
            read.add(dependency, begun == null ? since : Math.min(since, begun.since()));
            read.bound(deadline, currentAt);
            if (behind != null) {
                read.addAll(behind);
            }
        }
    }

    /** Tells whether something that has been read has changed since. */
    public boolean isOutdated() {
        return read.isOutdated() || waitedFor.isOutdated();
    }

    /** Returns what has been read so far, or null if that is nothing. */
    public @Nullable Derivation derivation() {
        synchronized (lock) {
            Derivation all = new Derivation(lock, lock.position());
            all.addAll(read);
            awaited.values().forEach(each -> all.add(each.absence(), each.since()));
            return all.isEmpty() ? null : all;
        }
    }

    @Override
    public void close() {
        synchronized (lock) {
            if (!closed) {
                closed = true;
                read.release(holder);
                waitedFor.release(holder);
                lock.openTrackers.decrementAndGet();
            }
        }
    }
}
