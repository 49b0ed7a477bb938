package dev.larder.jdbc.follow;

import dev.larder.internal.Relay;
import dev.larder.internal.Relay.Change;
import dev.larder.jdbc.follow.InvalidationLog.Entry;
import dev.larder.sql.Deadline;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How far one store has got in the log. Two notes in the store itself say that, since a store's name does not tell which
 * nodes share it.
 *
 * <p>One is the store's cursor. A node that opens the store applies the log from there, so nothing is missed while all of
 * the store's nodes are down, or when they die with invalidations still queued.
 *
 * <p>The other bears this object's id, which is also the receipt in the entries that this node has applied to the store. A
 * node that finds that note in its own store shares it, and need not apply those entries to it again.
 *
 * <p>A store that has never been followed is brought up to date from the start of the log. If the namespace has had
 * more than 1,000 rows, it is cleared instead, and so is the memory of a node that starts to follow.
 */
final class StoreProgress {
    private static final Duration CURSOR_LIFE = Duration.ofDays(3650);
    private static final Duration PRESENCE_LIFE = Duration.ofSeconds(30);
    private static final Duration REFRESH = PRESENCE_LIFE.dividedBy(3);

    private final Relay relay;
    private final Relay.Store store;
    private final String id = UUID.randomUUID().toString();
    private final Map<String, Boolean> sharers = new HashMap<>();

    private boolean joined;
    private @Nullable Cursor saved;
    private Deadline nextRefresh = Deadline.after(Duration.ZERO);

    StoreProgress(Relay relay, Relay.Store store) {
        this.relay = relay;
        this.store = store;
    }

    Relay.Store store() {
        return store;
    }

    String receipt() {
        return id;
    }

    /** Tells whether the store has all that this node has applied. */
    boolean isCurrent() {
        return joined && store.isCaughtUp();
    }

    /** Tells whether the entry's author has applied it to this very store. */
    boolean hasTaken(Entry entry) {
        return entry.changes().isEmpty()
                || entry.receipts().stream()
                        .anyMatch(receipt -> sharers.computeIfAbsent(
                                receipt,
                                note -> !store.readNote(note).orElse("").isEmpty()));
    }

    /** Has the next {@link #join} begin at the store's own cursor, because this node has lost its place. */
    void leave() {
        joined = false;
        saved = null;
    }

    /** Brings the store from its own cursor to the end of the log, unless that is done or the store is down. */
    void join(InvalidationLog log, String logName) throws SQLException {
        Optional<String> note = joined ? Optional.empty() : store.readNote(logName);
        if (note.isEmpty()) {
            return;
        }
        Optional<Cursor> own = Cursor.parse(note.get());
        Optional<Cursor> start = own.isPresent() ? own : log.beginning();
        if (start.isEmpty()
                || log.readAfter(start.get(), entries -> apply(Applier.changesOf(entries)))
                        .isEmpty()) {
            Follower.LOGGER.log(
                    System.Logger.Level.INFO,
                    () -> "Clearing the store " + store.name() + ", which may have missed database invalidations");
            apply(List.of(Change.EVERYTHING));
        }
        joined = true;
        nextRefresh = Deadline.after(Duration.ZERO);
    }

    /** Tells whether the notes should be written now, even if the cursor has not moved. */
    boolean needsRefresh() {
        return isCurrent() && nextRefresh.nanosLeft() <= 0;
    }

    /** Writes the notes. They are repeated now and then, since clearing the namespace removes them too. */
    void save(String logName, Cursor cursor) {
        sharers.clear();
        if (needsRefresh()) {
            store.writeNote(id, "here", PRESENCE_LIFE);
            nextRefresh = Deadline.after(REFRESH);
            saved = null;
        }
        if (isCurrent() && !cursor.equals(saved) && store.writeNote(logName, cursor.toText(), CURSOR_LIFE)) {
            saved = cursor;
        }
    }

    /** Has the next {@link #save} write both notes. */
    void doubtNotes() {
        nextRefresh = Deadline.after(Duration.ZERO);
    }

    private void apply(List<Change> changes) {
        relay.apply(changes, List.of(store));
    }
}
