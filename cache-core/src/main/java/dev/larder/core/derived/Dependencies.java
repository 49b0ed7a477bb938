package dev.larder.core.derived;

import dev.larder.core.keys.Target;
import dev.larder.core.store.StoreLink;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One manager's bookkeeping of derived values, and the lock of all of it; see the package comment. Thread-safe.
 *
 * <p>An invalidation by prefix or pattern, or of a whole cache, holds the lock while it tests every dependency on that
 * cache.
 */
public final class Dependencies {
    final ChangeLog log = new ChangeLog();
    final DependencyIndex index = new DependencyIndex();
    final AtomicInteger openTrackers = new AtomicInteger();

    private volatile boolean inUse;

    /** Starts the bookkeeping, which a manager does without until a cache tracks or audits. */
    public void use() {
        inUse = true;
    }

    /** Tells whether changes are noted. */
    public boolean isInUse() {
        return inUse;
    }

    /** Tells whether any thread may be tracking its reads. It is cheaper to ask than a thread-local. */
    public boolean hasOpenTrackers() {
        return openTrackers.get() > 0;
    }

    /** Returns the position in the log of changes, to note before a read looks anywhere. */
    public long position() {
        return log.position();
    }

    /**
     * Drops what was derived from the entries that the target covers, which have left memory. The caller holds no lock.
     *
     * @param scope that of the cache, or null for all caches
     * @param link the link by which another node has told of it, or null
     * @return what tells the listeners of the entries that were dropped
     */
    public Runnable changed(@Nullable String scope, @Nullable StoreLink link, Target target) {
        if (!inUse) {
            return () -> {};
        }
        Change change = Change.of(scope, link, target);
        List<Dependent> dependents = new ArrayList<>();
        synchronized (this) {
            long number = log.add(change);
            index.coveredBy(change).forEach(derivation -> dependents.addAll(derivation.outdate(number)));
        }
        dependents.forEach(Dependent::drop);
        return () -> dependents.forEach(Dependent::report);
    }
}
