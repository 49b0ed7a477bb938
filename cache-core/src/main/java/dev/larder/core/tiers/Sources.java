package dev.larder.core.tiers;

import dev.larder.core.derived.Dependencies;
import dev.larder.core.derived.Dependency;
import dev.larder.core.derived.Derivation;
import dev.larder.core.derived.Tracker;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.Target;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Extras;
import dev.larder.core.store.Envelope;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.Environment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One cache as a source of derived values: it tells trackers what they have read, and the manager what has changed. */
public final class Sources {
    private final Dependencies dependencies;
    private final String scope;
    private final @Nullable StoreLink link;
    private final Reading unobserved = new Reading(List.of(), 0);

    /** The link is null if the cache is local. */
    public Sources(Dependencies dependencies, String scope, @Nullable StoreLink link) {
        this.dependencies = dependencies;
        this.scope = scope;
        this.link = link;
    }

    /** Returns the manager's bookkeeping. */
    public Dependencies dependencies() {
        return dependencies;
    }

    /** Starts a read on behalf of these trackers. It must not have looked at any tier yet. */
    public Reading begin(List<Tracker> trackers) {
        if (!dependencies.isInUse()) {
            return unobserved;
        }
        return new Reading(
                trackers.isEmpty()
                        ? trackers
                        : trackers.stream()
                                .filter(tracker -> tracker.belongsTo(dependencies))
                                .toList(),
                dependencies.position());
    }

    /** Drops what was derived from the key's old value, which a put or a refresh has replaced in every tier. */
    public void replaced(CacheKey key) {
        if (dependencies.isInUse()) {
            changed(Target.key(key.id(), key.storeKey())).run();
        }
    }

    /** See {@link Dependencies#changed}. */
    public Runnable changed(Target target) {
        return dependencies.changed(scope, null, target);
    }

    /** One call's reads of this cache. */
    public final class Reading {
        private final List<Tracker> trackers;
        private final long since;

        private Reading(List<Tracker> trackers, long since) {
            this.trackers = trackers;
            this.since = since;
        }

        /** Returns what collects the reads. */
        public List<Tracker> trackers() {
            return trackers;
        }

        /** Returns the same reads, as the dependencies of another tracker. */
        public Reading trackedBy(Tracker tracker) {
            return new Reading(List.of(tracker), since);
        }

        /** Tells whether one of these sources had changed before the call began. */
        public boolean isTooLateFor(@Nullable Derivation derivation) {
            return derivation != null && derivation.wasOutdatedAt(since);
        }

        /** Notes that the read of a key has to wait. */
        public void awaits(CacheKey key) {
            trackers.forEach(tracker -> tracker.await(absenceOf(key), since));
        }

        /** Notes that the read of a key has ended with this entry. */
        public void got(CacheKey key, Entry entry) {
            Extras extras = entry.extras;
            String storeKey = extras.storeKey() != null ? extras.storeKey() : key.storeKey();
            long currentAt = link == null ? Environment.NEVER : extras.currentAt();
            for (Tracker tracker : trackers) {
                tracker.add(
                        new Dependency(scope, link, entry.id, storeKey, extras.tags(), extras.stamp()),
                        since,
                        extras.derivation(),
                        entry.deadline(),
                        currentAt);
            }
        }

        /** Notes that the read of a key has ended with no entry, after a load that read what the tracker has, if any. */
        public void gotNothing(CacheKey key, @Nullable Tracker load) {
            Derivation behind = load == null || trackers.isEmpty() ? null : load.derivation();
            trackers.forEach(
                    tracker -> tracker.add(absenceOf(key), since, behind, Environment.NEVER, Environment.NEVER));
        }

        /** Notes that the call has looked at the cache as a whole. */
        public void gotAll() {
            trackers.forEach(tracker ->
                    tracker.add(Dependency.onCache(scope, link), since, null, Environment.NEVER, Environment.NEVER));
        }

        private Dependency absenceOf(CacheKey key) {
            return new Dependency(scope, link, key.id(), key.storeKey(), null, Envelope.NO_STAMP);
        }
    }
}
