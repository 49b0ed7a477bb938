package dev.larder.core.load;

import dev.larder.LoadCycleException;
import dev.larder.RetryPolicy;
import dev.larder.core.flight.Flight;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.load.ReadRequest.Purpose;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Handles;
import dev.larder.core.support.Threads;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Calls a loader on the right thread and through the interceptors, until it succeeds or the retry policy gives up. */
abstract class LoaderCalls implements Runnable {
    private static final Object ENDED = new Object();
    private static final VarHandle STATE = Handles.of(MethodHandles.lookup(), "state", Object.class);

    final LoadBatch batch;
    final List<Flight> flights;

    /** The future of an attempt that can be cancelled, or {@link #ENDED}. Otherwise it is null. */
    private volatile @Nullable Object state;

    private int attempt;

    LoaderCalls(LoadBatch batch, List<Flight> flights) {
        this.batch = batch;
        this.flights = flights;
    }

    abstract void succeeded(@Nullable Object result);

    abstract void failed(Throwable failure);

    /** The failure is the interrupt of the caller who lent its thread, and so nobody else's. */
    abstract void interrupted(Throwable failure);

    /** Lets other nodes load, since the executor has not begun to. */
    abstract void giveUpLease();

    /** Picks the thread of the next attempt. */
    final void attempt() {
        if (hasEnded()) {
            return;
        }
        attempt++;
        ReadRequest request = batch.request;
        if (request.purpose == Purpose.AUDIT) {
            runOnExecutor(); // even a loader that returns a future may take its time to do so
        } else if (!request.loader.blocks()) {
            ExecutorHandoff handoff = batch.existingHandoff();
            if (handoff == null || handoff.callsOnStarter()) {
                request.call().resume(this);
            } else {
                handoff.execute(this, this);
            }
        } else if (request.isOnBlockedCallersThread() && request.purpose.isAlone()) {
            request.call().resume(this::runUntilTimeout);
        } else if (request.isOnBlockedCallersThread() && !mustLetCallerGo()) {
            request.call().resume(this);
        } else {
            runOnExecutor();
        }
    }

    /** A caller cannot be let go at a timeout while its thread runs the loader. */
    private boolean mustLetCallerGo() {
        ReadRequest request = batch.request;
        LoadRules rules = request.view.loads();
        return rules.timeout() > 0
                || (rules.softTimeout() > 0
                        && request.purpose == Purpose.READ
                        && flights.stream().anyMatch(request.services().running()::hasFallback));
    }

    private void runOnExecutor() {
        FutureTask<Boolean> task = interruptibleTask();
        ExecutorHandoff handoff = batch.handoff();
        if (handoff != null) {
            handoff.execute(this, task);
        } else {
            batch.request.services().environment().executor().execute(task);
        }
    }

    private void runUntilTimeout() {
        FutureTask<Boolean> task = interruptibleTask();
        task.run();
        if (task.isCancelled()) {
            Thread.interrupted(); // the timeout's, and not the caller's
        }
    }

    private FutureTask<Boolean> interruptibleTask() {
        FutureTask<Boolean> task = new FutureTask<>(this, true) {
            @Override
            protected void setException(Throwable failure) {
                batch.crash(failure);
            }
        };
        track(task);
        return task;
    }

    /** One attempt. */
    @Override
    public final void run() {
        if (hasEnded()) {
            return;
        }
        Object result = null;
        Throwable failure = null;
        LoadScope outer = WaitGraph.enter(batch);
        try {
            result = isIntercepted() ? new InterceptedCall(this, 0).proceed() : batch.request.loader.call(argument());
        } catch (Throwable e) {
            failure = e;
        }
        returned(outer, result, failure);
    }

    /** Tells whether {@link #run()} would only call the function, which {@link ReadDriver} then does in its place. */
    final boolean isPlainCall() {
        return !hasEnded() && !isIntercepted();
    }

    private boolean isIntercepted() {
        return !batch.request.view.loads().interceptors().isEmpty();
    }

    final Object argument() {
        if (!batch.request.loader.bulk()) {
            return keyToLoad(flights.get(0).key);
        }
        Set<Object> keys = batch.request.services().newKeySet();
        flights.forEach(flight -> keys.add(keyToLoad(flight.key)));
        return Collections.unmodifiableSet(keys);
    }

    /** A loader can run after its call has returned, and the caller may have changed its list by then. */
    @SuppressWarnings("ReferenceEquality") // most keys are their own id
    private Object keyToLoad(CacheKey key) {
        KeySpace keys = batch.request.services().keys();
        return key.id() == key.given() || keys.idOf(key.given()).equals(key.id())
                ? key.given()
                : Objects.requireNonNull(keys.keyOf(key.id()));
    }

    /** The call is over, and this thread works for the outer batch again. */
    final void returned(@Nullable LoadScope outer, @Nullable Object result, @Nullable Throwable failure) {
        WaitGraph.enter(outer);
        if (failure != null || (batch.request.loader.blocks() && !isIntercepted())) {
            attemptEnded(result, failure);
            return;
        }
        try {
            Threads threads = batch.request.services().environment().threads();
            CompletableFuture<@Nullable Object> pending = isIntercepted() ? futureOf(result) : track(futureOf(result));
            pending.whenComplete((value, thrown) ->
                    threads.runShallow(() -> attemptEnded(value, thrown == null ? null : Futures.unwrap(thrown))));
        } catch (Throwable e) {
            attemptEnded(null, e);
        }
    }

    @SuppressWarnings("unchecked")
    static CompletableFuture<@Nullable Object> futureOf(@Nullable Object stage) {
        Objects.requireNonNull(stage, "A loader or interceptor returned null instead of a future");
        return ((CompletionStage<@Nullable Object>) stage).toCompletableFuture();
    }

    @SuppressWarnings("NullAway") // a handle takes null
    private void attemptEnded(@Nullable Object result, @Nullable Throwable failure) {
        for (Object running = state; running != null; running = state) {
            if (ENDED.equals(running)) {
                return;
            }
            STATE.compareAndSet(this, running, (Object) null); // there is nothing left to cancel
        }
        try {
            if (failure == null) {
                succeeded(result);
            } else if (batch.request.loader.blocks()
                    && batch.request.isOnBlockedCallersThread()
                    && isInterrupt(failure)) {
                interrupted(failure);
            } else {
                retryOrFail(failure);
            }
        } catch (Throwable e) {
            batch.crash(e); // one of the user's functions has failed, and the waiters must hear of it
        }
    }

    private void retryOrFail(Throwable failure) {
        RetryPolicy retry = batch.request.view.loads().retry();
        Optional<Duration> pause = retry == null || failure instanceof LoadCycleException
                ? Optional.empty()
                : retry.delayAfter(attempt, failure);
        Runnable next = () -> batch.request.call().resume(this::attempt);
        if (pause.isEmpty()) {
            failed(failure);
        } else if (pause.get().isZero()) {
            batch.request.services().environment().threads().runShallow(next);
        } else {
            Optional.ofNullable(batch.existingHandoff()).ifPresent(ExecutorHandoff::stayForRetry);
            batch.schedule(pause.get(), next::run);
        }
    }

    private static boolean isInterrupt(Throwable failure) {
        return Thread.currentThread().isInterrupted()
                || Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                        .limit(10)
                        .anyMatch(InterruptedException.class::isInstance);
    }

    /** Has the work cancelled when the load is. */
    final <F extends Future<?>> F track(F work) {
        for (Object present = state; !ENDED.equals(present); present = state) {
            if (STATE.compareAndSet(this, present, work)) {
                return work;
            }
        }
        work.cancel(true);
        return work;
    }

    private boolean hasEnded() {
        return ENDED.equals(state);
    }

    /** Ends the load and cancels its attempt, if one is running. Tells whether it was this call that ended it. */
    final boolean end() {
        Object before = STATE.getAndSet(this, ENDED);
        if (before instanceof Future<?> running) {
            running.cancel(true);
        }
        return !ENDED.equals(before);
    }
}
