package dev.larder.jdbc.follow;

import dev.larder.internal.Relay.Change;
import dev.larder.jdbc.follow.InvalidationLog.Entry;
import dev.larder.jdbc.follow.WaitingRows.Row;
import dev.larder.jdbc.follow.WaitingRows.Span;
import dev.larder.sql.Deadline;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** What a follower does on one connection: it reads the log, and moves rows there if it leads or the leader is silent. */
final class Rounds {
    private static final Duration LEADER_SILENCE = Duration.ofMillis(500);
    private static final Duration UPKEEP = Duration.ofSeconds(1);
    private static final Duration LONGEST_WAIT = Duration.ofMillis(50);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(1);
    private static final int PAUSE_PER_POLL = 5;

    /**
     * How far back a notified leader looks for rows that have committed late. Only polls look at all rows, since beside a
     * long transaction PostgreSQL passes over every deleted one.
     */
    private static final long RECENT_IDS = 1_000;

    /** The highest id that waited at some time. Once it is gone, all that had committed by then is in the log. */
    private record Sighting(long nanoTime, long lastId) {}

    private final String id = UUID.randomUUID().toString();
    private final Session session;
    private final WaitingRows rows;
    private final InvalidationLog log;
    private final Applier applier;
    private final Duration pollInterval;
    private final LongConsumer caughtUpAt;

    private Entry last;
    private long lastId;
    private @Nullable Sighting sighting;
    private Deadline nextPoll = Deadline.after(Duration.ZERO);
    private Deadline nextUpkeep = Deadline.after(Duration.ZERO);
    private Deadline takeOver = Deadline.after(Duration.ZERO);

    Rounds(Session session, String namespace, Applier applier, Duration pollInterval, LongConsumer caughtUpAt)
            throws SQLException {
        this.session = session;
        this.rows = new WaitingRows(session, namespace);
        this.log = new InvalidationLog(session, namespace);
        this.applier = applier;
        this.pollInterval = pollInterval;
        this.caughtUpAt = caughtUpAt;
        this.last = applier.catchUp(log);
    }

    /** Does the next piece of work, or waits briefly for one. */
    void next() throws SQLException {
        long untilPoll = nextPoll.nanosLeft();
        if (untilPoll <= 0) {
            poll();
        } else if (session.awaitCommitTo(
                leads() ? Dialect.ROWS : Dialect.LOG, Duration.ofNanos(Math.min(untilPoll, LONGEST_WAIT.toNanos())))) {
            if (leads()) {
                move(lastId - RECENT_IDS);
            } else {
                readLog();
            }
        }
        if (nextUpkeep.nanosLeft() <= 0) {
            applier.save();
            boolean more = applier.storeBehind().isEmpty() && rows.deleteSetAside(last.seq());
            nextUpkeep = Deadline.after(more ? Duration.ZERO : UPKEEP);
        }
    }

    /** Lets the other followers take over at once. */
    void finish() throws SQLException {
        if (last.author().equals(id)) {
            log.append(last, InvalidationLog.NOBODY, List.of(), List.of()).ifPresent(applier::pass);
        }
    }

    private boolean leads() {
        return last.author().equals(id) || last.author().equals(InvalidationLog.NOBODY);
    }

    private void poll() throws SQLException {
        long start = System.nanoTime();
        Span waiting = rows.span().orElse(null);
        long pause = Math.min(PAUSE_PER_POLL * (System.nanoTime() - start), LONGEST_PAUSE.toNanos());
        nextPoll = new Deadline(start + Math.max(pause, pollInterval.toNanos()));

        // In this order, a row that was no longer waiting is in what the log shows.
        readLog();
        if (waiting == null) {
            takeOver = Deadline.after(LEADER_SILENCE);
            sighting = null;
            caughtUpAt.accept(start);
            return;
        }
        if (sighting != null && waiting.first() > sighting.lastId()) {
            caughtUpAt.accept(sighting.nanoTime());
            sighting = null;
        }
        if (sighting == null) {
            sighting = new Sighting(start, waiting.last());
        }
        if ((leads() || takeOver.nanosLeft() <= 0) && move(waiting.first())) {
            sighting = null;
            caughtUpAt.accept(start);
        }
    }

    private void readLog() throws SQLException {
        Entry before = last;
        last = applier.catchUp(log);
        if (!last.cursor().equals(before.cursor())) {
            takeOver = Deadline.after(LEADER_SILENCE);
        }
    }

    /** Moves some rows to the log, and tells whether this node has now applied all from that id on. */
    private boolean move(long fromId) throws SQLException {
        List<Row> batch = rows.from(fromId);
        if (batch.isEmpty()) {
            readLog(); // another follower may have moved them
            return true;
        }
        List<Long> ids = batch.stream().map(Row::id).toList();
        List<Change> changes = batch.stream().map(Row::change).toList();
        Applier.Outcome outcome = applier.applyRows(changes);
        Entry added = log.append(last, id, outcome.receipts(), changes).orElse(null);
        if (added == null) {
            readLog();
            nextPoll = Deadline.after(Duration.ZERO);
            return false;
        }
        applier.pass(added);
        last = added;
        lastId = ids.get(ids.size() - 1);
        if (outcome.done()) {
            rows.delete(ids);
        } else {
            rows.setAside(ids, added.seq());
        }
        if (batch.size() == WaitingRows.BATCH) {
            nextPoll = Deadline.after(Duration.ZERO);
            return false;
        }
        return true;
    }
}
