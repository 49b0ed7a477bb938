package dev.larder.core.load;

import dev.larder.CacheEntry.Source;
import dev.larder.core.events.Counter;
import dev.larder.core.flight.Flight;
import dev.larder.core.flight.Waiter;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.EntrySnapshot;
import dev.larder.core.support.Handles;
import dev.larder.core.tiers.Sources;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** One caller's read of one key, as a future. It counts once, as a hit or a miss, however often it joins a flight. */
public final class Read extends Waiter {
    /** The result for a key that a bulk loader left out. */
    public static final Object ABSENT = new Object();

    private static final VarHandle COUNTED = Handles.of(MethodHandles.lookup(), "counted", boolean.class);

    final ReadRequest request;

    @SuppressWarnings("UnusedVariable") // set through COUNTED
    private volatile boolean counted;

    /** Read only by whoever has seen the future complete. */
    private boolean answered;

    Read(ReadRequest request, CacheKey key) {
        super(key);
        this.request = request;
    }

    /** Makes it count as the caller's leaving if the future is completed in any way from outside, as by a timeout. */
    Read watched() {
        if (!isDone()) {
            whenComplete((result, failure) -> {
                if (!answered && !isCancelled()) {
                    Reads.leave(this);
                }
            });
        }
        return this;
    }

    @Override
    public boolean cancel(boolean mayInterrupt) {
        boolean waiting = !isDone();
        boolean cancelled = super.cancel(mayInterrupt);
        if (waiting && cancelled) {
            Reads.leave(this);
        }
        return cancelled;
    }

    /** A refresh is no read. */
    private boolean count() {
        return request.purpose == ReadRequest.Purpose.READ && !counted && COUNTED.compareAndSet(this, false, true);
    }

    @Override
    public void countMiss() {
        if (count()) {
            request.services().events().miss(key.given());
        }
    }

    /** Tells whether an old entry will do for it, in place of the one that is being loaded. */
    boolean takesOldEntry() {
        return request.purpose == ReadRequest.Purpose.READ && !isDone();
    }

    void answer(Entry entry, Source source, boolean stale) {
        LoadServices services = request.services();
        Sources.Reading reading = request.reading();
        if (reading != null && (source != Source.LOADER || !request.purpose.isAlone())) {
            reading.got(key, entry);
        }
        if (source == Source.LOADER || stale) {
            countMiss();
        } else if (count()) {
            services.events().hit(key.given(), entry.valueUnlessFailed(), source);
        }
        if (stale) {
            services.events().statistics().add(Counter.STALE_SERVES);
        }
        if (entry.failed) {
            fail(entry.failure());
            return;
        }
        if (request.wantsEntry) {
            entry.forbidOverwrites(); // so that the value and its times belong together
        }
        try {
            Object value = request.rules().copy(entry.value(), services.warnings());
            finish(request.wantsEntry ? EntrySnapshot.of(value, entry, source, stale, services.environment()) : value);
        } catch (Throwable e) {
            fail(e);
        }
    }

    /** Tells the caller's trackers that it has to wait. */
    void noteWait() {
        request.noteTrace();
        Sources.Reading reading = request.reading();
        if (reading != null && !request.purpose.isAlone()) {
            reading.awaits(key);
        }
    }

    /** A caller may build on a failure or an absence too, and so on whatever its loader had read. */
    private void noteNothing() {
        Sources.Reading reading = request.reading();
        Flight flight = flight();
        if (reading == null || request.purpose.isAlone()) {
            return;
        }
        reading.gotNothing(key, flight == null ? null : LoadBatch.of(flight).tracker());
        Entry remembered = request.services().memory().peek(key.id());
        if (remembered != null && remembered.failed) {
            reading.got(key, remembered);
        }
    }

    /** Ends a bulk read of a key that the loader left out. */
    void findAbsent() {
        noteNothing();
        finish(ABSENT);
    }

    private void finish(@Nullable Object result) {
        answered = true;
        complete(result);
    }

    void fail(Throwable failure) {
        noteNothing();
        countMiss();
        answered = true;
        completeExceptionally(failure);
    }
}
