package dev.larder.core.load;

import dev.larder.CacheEntry.Source;
import dev.larder.core.derived.Tracker;
import dev.larder.core.flight.Flight;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Freshness;
import dev.larder.core.tiers.EntryRules;
import dev.larder.core.tiers.Sources;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells the waiters of a flight that has landed what has become of it. */
final class Answers {
    private Answers() {}

    static void give(Flight flight, Entry entry, Source source) {
        for (int i = 0; i < flight.waiterCount(); i++) {
            Read read = (Read) flight.waiter(i);
            if ((flight.isTooOldFor(read, entry) || hasJoinedAfterChange(flight, read, entry))
                    && !read.request.purpose.isAlone()) {
                Reads.again(read);
            } else if (canTellHere(flight, read)) {
                read.answer(entry, source, false);
            } else {
                read.request.call().execute(() -> read.answer(entry, source, false));
            }
        }
        if (entry.isOutdated()) {
            // Memory may never have held it, and then nothing else tells a listener that its readers have an old value.
            LoadBatch.of(flight).request.services().events().outdated(entry.id);
        }
    }

    /** The sources of a stored entry are known only once it has arrived, and by then others may have joined its flight. */
    private static boolean hasJoinedAfterChange(Flight flight, Read read, Entry entry) {
        Sources.Reading reading = read.request.reading();
        return reading != null
                && !read.request.equals(LoadBatch.of(flight).request)
                && reading.isTooLateFor(entry.extras.derivation());
    }

    /** The same for an outcome that is no entry. A load learns of some changes only when its own reads end. */
    private static boolean hasJoinedOutdatedLoad(Flight flight, Read read) {
        LoadBatch batch = LoadBatch.of(flight);
        Tracker tracker = batch.tracker();
        Sources.Reading reading = read.request.reading();
        return tracker != null
                && reading != null
                && !read.request.equals(batch.request)
                && reading.isTooLateFor(tracker.derivation());
    }

    /** For a key that a bulk loader left out. Only a bulk read can do without it; any other loads it itself. */
    static void giveNothing(Flight flight) {
        forEach(flight, read -> {
            if (read.request.loader.bulk() && !read.isLate() && !hasJoinedOutdatedLoad(flight, read)) {
                tell(flight, read, read::findAbsent);
            } else {
                Reads.again(read);
            }
        });
    }

    /** For a loader that has failed, perhaps because of what it read. */
    static void giveFailure(Flight flight, Throwable failure) {
        forEach(flight, read -> {
            if (hasJoinedOutdatedLoad(flight, read)) {
                Reads.again(read);
            } else {
                fail(flight, read, failure);
            }
        });
    }

    /** For a load that was aborted. */
    static void fail(Flight flight, Throwable failure) {
        forEach(flight, read -> fail(flight, read, failure));
    }

    private static void fail(Flight flight, Read read, Throwable failure) {
        Entry old = EntryRules.isOrdinary(failure) ? standInFor(read, flight) : null;
        tell(flight, read, old != null ? () -> giveStale(read, old) : () -> read.fail(failure));
    }

    /** For a load that was skipped because its old entry could stand in, which an invalidation may have ended since. */
    static void giveStandIn(Flight flight) {
        forEach(flight, read -> {
            Entry old = standInFor(read, flight);
            if (old != null) {
                tell(flight, read, () -> giveStale(read, old));
            } else {
                Reads.again(read);
            }
        });
    }

    private static @Nullable Entry standInFor(Read read, Flight flight) {
        if (read.request.purpose != ReadRequest.Purpose.ALONE_WITH_FALLBACK) {
            return read.takesOldEntry() ? flight.standIn() : null;
        }
        Freshness freshness = read.request.services().freshness();
        Entry held = read.request.services().memory().peek(read.key.id());
        return held != null && freshness.canStandIn(held, freshness.now()) ? held : null;
    }

    private static void giveStale(Read read, Entry old) {
        read.answer(old, read.request.services().sourceOf(old), true);
    }

    /** For a loader that was interrupted on its caller's thread, which is nobody else's failure. */
    static void failStarter(Flight flight, Throwable failure) {
        forEach(flight, read -> {
            if (read.request.equals(LoadBatch.of(flight).request)) {
                read.fail(failure);
            } else {
                Reads.again(read);
            }
        });
    }

    static void readAgain(Flight flight) {
        forEach(flight, Reads::again);
    }

    private static void forEach(Flight flight, Consumer<Read> action) {
        for (int i = 0; i < flight.waiterCount(); i++) {
            action.accept((Read) flight.waiter(i));
        }
    }

    private static void tell(Flight flight, Read read, Runnable outcome) {
        if (canTellHere(flight, read)) {
            outcome.run();
        } else {
            read.request.call().execute(outcome);
        }
    }

    /**
     * Ending a wait runs whatever its caller does next. That may need a load which this thread has yet to start or finish,
     * so another caller then goes on in its own call.
     */
    private static boolean canTellHere(Flight flight, Read read) {
        LoadBatch batch = LoadBatch.of(flight);
        return read.request.equals(batch.request) || (WaitGraph.current() == null && batch.isOver());
    }
}
