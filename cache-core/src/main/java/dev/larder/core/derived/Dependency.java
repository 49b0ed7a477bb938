package dev.larder.core.derived;

import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.KeyText;
import dev.larder.core.store.Derived;
import dev.larder.core.store.Envelope;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.Log;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One entry that a value was derived from, or a whole cache. Immutable, and compared by identity. */
public final class Dependency {
    final String scope;
    final @Nullable StoreLink link;
    /** Null for a whole cache, and for a source that only a stored entry has named. */
    final @Nullable Object id;

    final @Nullable String storeKey;
    /** Null if they are unknown, so that any tag may be one of them. */
    final @Nullable Set<String> tags;

    final long stamp;

    /**
     * Describes an entry of the cache with this scope.
     *
     * @param link null if the cache is local
     * @param stamp that of the entry in the store, or {@link Envelope#NO_STAMP}
     */
    public Dependency(
            String scope,
            @Nullable StoreLink link,
            @Nullable Object id,
            @Nullable String storeKey,
            @Nullable Set<String> tags,
            long stamp) {
        this.scope = scope;
        this.link = link;
        this.id = id;
        this.storeKey = storeKey;
        this.tags = tags;
        this.stamp = stamp;
    }

    /** Returns the dependency on everything in a cache. */
    public static Dependency onCache(String scope, @Nullable StoreLink link) {
        return new Dependency(scope, link, null, null, null, Envelope.NO_STAMP);
    }

    static Dependency of(Derived.Witness witness, StoreLink link) {
        return new Dependency(
                KeySpace.scopeOf(witness.key()), link, null, witness.key(), witness.tags(), witness.stamp());
    }

    Dependency withoutTags() {
        return new Dependency(scope, link, id, storeKey, Set.of(), stamp);
    }

    boolean isWholeCache() {
        return id == null && storeKey == null;
    }

    /** Returns what is equal for all dependencies on one key. */
    Object name() {
        return storeKey != null ? storeKey : id != null ? List.of(scope, id) : scope;
    }

    /** Returns what stands for this one and a later one of the same name. An entry says more than its absence. */
    Dependency and(Dependency later) {
        if (tags == null || later.tags == null) {
            return later.tags == null ? this : later;
        }
        boolean sameEntry = stamp == later.stamp && tags.containsAll(later.tags);
        if (sameEntry && (id != null || later.id == null)) {
            return this;
        }
        Set<String> both = new HashSet<>(tags);
        both.addAll(later.tags);
        return new Dependency(
                scope, link, id != null ? id : later.id, storeKey, both, sameEntry ? stamp : Envelope.NO_STAMP);
    }

    /** Returns what lets a reader of this store check the source, or null if the source is not in that store. */
    Derived.@Nullable Witness witnessIn(StoreLink store) {
        return store.equals(link) && storeKey != null && tags != null && stamp != Envelope.NO_STAMP
                ? new Derived.Witness(storeKey, stamp, tags)
                : null;
    }

    /** Returns {@code cache:key}, for people. */
    @Override
    public String toString() {
        String key = storeKey == null
                ? (id == null ? "*" : Log.show(id))
                : KeyText.readable(unquoted(storeKey.substring(scope.length())));
        return KeyText.readable(scope.substring(scope.indexOf(':') + 1)) + key;
    }

    private static String unquoted(String key) {
        return key.startsWith("'") && key.indexOf('\'', 1) == key.length() - 1
                ? key.substring(1, key.length() - 1)
                : key;
    }
}
