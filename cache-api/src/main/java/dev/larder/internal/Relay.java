package dev.larder.internal;

import dev.larder.CacheManager;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Lets invalidations reach a manager as text, by a way other than its stores. Its calls block. Thread-safe. */
public interface Relay {
    /** What the manager's scheduler also is, so that the relay can be found behind a decorator of the manager. */
    interface Source {
        /** Returns the manager's relay. */
        Relay relay();
    }

    /**
     * One invalidation. Each part that is given narrows it.
     *
     * @param tag a user's tag, or null for all entries
     * @param cache a cache's name, or null for the whole namespace
     * @param key the text of a key of that cache, from {@link #changesOf}. It counts only without a tag
     */
    record Change(
            @Nullable String tag,
            @Nullable String cache,
            @Nullable String key) {
        /** Covers the whole namespace. */
        public static final Change EVERYTHING = new Change(null, null, null);
    }

    /** A store or a chain of stores. The objects for one store are equal. */
    interface Store {
        /** Returns a description that holds no credentials. */
        String name();

        /** Tells whether the store answers, and no invalidation is queued for it. */
        boolean isCaughtUp();

        /** Returns the note of this name, which is empty text if there is none, or nothing if the store cannot say. */
        Optional<String> readNote(String name);

        /** Leaves a short text for all nodes that share the store, and tells whether the store took it. */
        boolean writeNote(String name, String text, Duration ttl);
    }

    /** Returns the relay of a manager that Larder built. */
    static Relay of(CacheManager manager) {
        if (manager.scheduler() instanceof Source source) {
            return source.relay();
        }
        throw new IllegalArgumentException("The manager " + manager.getClass().getName()
                + " does not come from Larder.builder(). Pass the one that it wraps.");
    }

    /** Returns the invalidations of these keys, as every node understands them. */
    List<Change> changesOf(String cache, List<Object> keys);

    /** Returns the stores that the manager has opened so far. */
    List<Store> stores();

    /**
     * Invalidates in these stores, in the copies that other chains keep, and then in all of this node's memory. Returns the
     * stores that queued nothing.
     */
    Set<Store> apply(List<Change> changes, List<Store> stores);

    /** Tells whether the manager is closed. */
    boolean isClosed();
}
