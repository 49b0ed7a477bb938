package dev.larder.core.engine;

import dev.larder.CacheEntry.Source;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** One caller's wait for one key. Completing it from outside, as by cancelling, means that the caller has left. */
final class Waiter extends CompletableFuture<@Nullable Object> {
    /** The result for a key that a bulk loader left out. */
    static final Object ABSENT = new Object();

    private static final AtomicIntegerFieldUpdater<Waiter> COUNTED =
            AtomicIntegerFieldUpdater.newUpdater(Waiter.class, "counted");

    final Request request;
    final Slot slot;

    // Guarded by the gate.
    volatile @Nullable Flight flight;

    @Nullable
    Waiter next;
    /** Joined after a tag was invalidated, and so must not be given a result that has such a tag. */
    boolean late;

    long joinedAt;

    private volatile int counted;
    private volatile boolean answered;

    Waiter(Request request, Slot slot) {
        this.request = request;
        this.slot = slot;
    }

    /** Makes a caller's cancellation count. */
    Waiter cancellable() {
        if (!isDone()) {
            whenComplete((result, failure) -> {
                if (!answered) {
                    request.engine().reads.leave(this);
                }
            });
        }
        return this;
    }

    /** Each read counts once, as a hit or a miss, however often it joins. A refresh is no read. */
    private boolean count() {
        return request.purpose() == Request.Purpose.READ && counted == 0 && COUNTED.compareAndSet(this, 0, 1);
    }

    void countMiss() {
        if (count()) {
            request.engine().events.miss(slot.key());
        }
    }

    void answer(Entry entry, Source source, boolean stale) {
        Engine engine = request.engine();
        if (source == Source.LOADER || stale) {
            countMiss();
        } else if (count()) {
            engine.events.hit(slot.key(), entry, source);
        }
        if (stale) {
            engine.stats.add(Counter.STALE_SERVES);
        }
        if (entry.failed) {
            fail(entry.failure());
            return;
        }
        try {
            Object value = request.rules().copy(entry.value);
            finish(request.wantsEntry() ? Served.of(value, entry, source, stale, engine.environment) : value);
        } catch (Throwable e) {
            fail(e);
        }
    }

    void finish(@Nullable Object result) {
        answered = true;
        complete(result);
    }

    void fail(Throwable failure) {
        countMiss();
        answered = true;
        completeExceptionally(failure);
    }
}
