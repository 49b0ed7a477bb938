package dev.larder.jdbc.follow;

import dev.larder.internal.Relay;
import dev.larder.internal.Relay.Change;
import dev.larder.jdbc.follow.InvalidationLog.Entry;
import java.sql.SQLException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Keeps this node's memory and stores in step with the log. For the follower's thread, but for {@link #applied}. */
final class Applier {
    /**
     * What the stores have made of some rows.
     *
     * @param receipts of the stores that took them
     * @param done whether all stores did
     */
    record Outcome(List<String> receipts, boolean done) {}

    private final Relay relay;
    private final Map<Relay.Store, StoreProgress> stores = new LinkedHashMap<>();
    private final AtomicLong applied = new AtomicLong();
    private @Nullable Cursor cursor;
    private String logName = "";

    Applier(Relay relay) {
        this.relay = relay;
    }

    static List<Change> changesOf(List<Entry> entries) {
        return entries.stream().flatMap(entry -> entry.changes().stream()).toList();
    }

    long applied() {
        return applied.get();
    }

    /** Applies what the log has gained, and returns its last entry. */
    Entry catchUp(InvalidationLog log) throws SQLException {
        Optional<Entry> read = cursor == null ? Optional.empty() : log.readAfter(cursor, this::applyEntries);
        Entry last = read.isPresent() ? read.get() : findPlace(log);
        cursor = last.cursor();
        for (StoreProgress store : stores()) {
            store.join(log, logName);
            if (store.needsRefresh()) {
                store.save(logName, last.cursor());
            }
        }
        return last;
    }

    /** Memory needs the whole log at the start, and is cleared if that is long or if this node has lost its place. */
    private Entry findPlace(InvalidationLog log) throws SQLException {
        logName = "log-" + Long.toHexString(log.first().cursor().stamp());
        stores.values().forEach(StoreProgress::leave);
        Optional<Cursor> start = cursor == null ? log.beginning() : Optional.empty();
        Optional<Entry> replayed = start.isEmpty()
                ? Optional.empty()
                : log.readAfter(start.get(), entries -> relay.apply(changesOf(entries), List.of()));
        if (replayed.isPresent()) {
            return replayed.get();
        }
        if (cursor != null) {
            Follower.LOGGER.log(
                    System.Logger.Level.WARNING,
                    "Clearing memory, because " + Dialect.LOG + " no longer reaches back to what this node last read");
        }
        Entry last = log.last();
        relay.apply(List.of(Change.EVERYTHING), List.of());
        return last;
    }

    private void applyEntries(List<Entry> entries) {
        apply(
                changesOf(entries),
                stores().stream()
                        .filter(store -> !entries.stream().allMatch(store::hasTaken))
                        .toList());
        cursor = entries.get(entries.size() - 1).cursor();
    }

    /** Applies rows that are not in the log yet. */
    Outcome applyRows(List<Change> changes) {
        List<StoreProgress> all = List.copyOf(stores());
        Set<Relay.Store> done = apply(changes, all);
        return new Outcome(
                all.stream()
                        .filter(store -> done.contains(store.store()))
                        .map(StoreProgress::receipt)
                        .toList(),
                done.size() == all.size());
    }

    /** Steps over an entry that this node has written, and so has applied. */
    void pass(Entry own) {
        cursor = own.cursor();
    }

    /** Notes in each store how far it has got. */
    void save() {
        for (StoreProgress store : stores.values()) {
            if (cursor != null) {
                store.save(logName, cursor);
            }
        }
    }

    /** Returns the name of a store that lacks some of what this node has applied, if there is one. */
    Optional<String> storeBehind() {
        return stores.values().stream()
                .filter(store -> !store.isCurrent())
                .map(store -> store.store().name())
                .findFirst();
    }

    private Set<Relay.Store> apply(List<Change> changes, List<StoreProgress> to) {
        Set<Relay.Store> done =
                relay.apply(changes, to.stream().map(StoreProgress::store).toList());
        applied.addAndGet(changes.size());
        if (changes.contains(Change.EVERYTHING)) {
            stores.values().forEach(StoreProgress::doubtNotes);
        }
        return done;
    }

    /** A cache with a store of its own can be declared at any time. */
    private Collection<StoreProgress> stores() {
        relay.stores().forEach(store -> stores.computeIfAbsent(store, first -> new StoreProgress(relay, store)));
        return stores.values();
    }
}
