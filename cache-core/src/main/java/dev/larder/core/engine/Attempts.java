package dev.larder.core.engine;

import dev.larder.Interceptor;
import dev.larder.LoadCycleException;
import dev.larder.RetryPolicy;
import dev.larder.core.engine.Request.Purpose;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.support.Futures;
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
abstract class Attempts {
    final Job job;
    final Request request;
    final List<Flight> flights;

    private volatile @Nullable Future<?> running;
    private volatile boolean cancelled;
    private int attempt;

    Attempts(Job job, List<Flight> flights) {
        this.job = job;
        this.request = job.request;
        this.flights = flights;
    }

    abstract void succeeded(@Nullable Object result);

    abstract void failed(Throwable failure);

    /** The failure is the interrupt of the caller who lent its thread, and so nobody else's. */
    abstract void interrupted(Throwable failure);

    final void attempt() {
        if (cancelled) {
            return;
        }
        attempt++;
        if (!request.origin().blocks() || canBlockCaller()) {
            call();
            return;
        }
        FutureTask<Boolean> task = new FutureTask<>(this::call, true) {
            @Override
            protected void setException(Throwable failure) {
                job.crash(failure);
            }
        };
        track(task);
        try {
            request.engine().environment.executor().execute(task);
        } catch (Throwable e) {
            failed(e);
        }
    }

    /** A caller cannot be let go at a timeout while its thread runs the loader. */
    private boolean canBlockCaller() {
        Rules rules = request.rules();
        return request.lane().isOnCallersThread()
                && rules.timeout == 0
                && (rules.softTimeout == 0
                        || request.purpose() != Purpose.READ
                        || flights.stream().allMatch(flight -> flight.fallback == null));
    }

    private void call() {
        List<Interceptor> interceptors = request.rules().interceptors;
        CompletableFuture<@Nullable Object> pending = null;
        Object result = null;
        Throwable failure = null;
        Job outer = WaitGraph.enter(job);
        try {
            if (interceptors.isEmpty() && request.origin().blocks()) {
                result = request.origin().loader().load(argument());
            } else {
                pending = new Step(interceptors, 0).proceed();
            }
        } catch (Throwable e) {
            failure = e;
        } finally {
            WaitGraph.enter(outer);
        }
        if (pending == null) {
            ended(result, failure);
        } else {
            pending.whenComplete((value, thrown) -> ended(value, thrown == null ? null : Futures.unwrap(thrown)));
        }
    }

    private Object argument() {
        if (!request.origin().bulk()) {
            return keyToLoad(flights.get(0).slot);
        }
        Set<Object> keys = request.engine().newKeySet();
        flights.forEach(flight -> keys.add(keyToLoad(flight.slot)));
        return Collections.unmodifiableSet(keys);
    }

    /** A loader can run after its call has returned, and the caller may have changed its list by then. */
    private Object keyToLoad(Slot slot) {
        KeySpace keys = request.engine().keys;
        return slot.id() == slot.key() || keys.idOf(slot.key()).equals(slot.id())
                ? slot.key()
                : Objects.requireNonNull(keys.keyOf(slot.id()));
    }

    private void ended(@Nullable Object result, @Nullable Throwable failure) {
        running = null;
        try {
            if (cancelled) {
                return;
            } else if (failure == null) {
                succeeded(result);
                return;
            }
            if (request.origin().blocks() && request.lane().isOnCallersThread() && isInterrupt(failure)) {
                interrupted(failure);
                return;
            }
            RetryPolicy retry = request.rules().retry;
            Optional<Duration> pause = retry == null || failure instanceof LoadCycleException
                    ? Optional.empty()
                    : retry.delayAfter(attempt, failure);
            if (pause.isEmpty()) {
                failed(failure);
            } else if (pause.get().isZero()) {
                request.lane().execute(this::attempt);
            } else {
                job.schedule(pause.get(), () -> request.lane().resume(this::attempt));
            }
        } catch (Throwable e) {
            job.crash(e); // one of the user's functions has failed, and the waiters must hear of it
        }
    }

    private static boolean isInterrupt(Throwable failure) {
        return Thread.currentThread().isInterrupted()
                || Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                        .limit(10)
                        .anyMatch(InterruptedException.class::isInstance);
    }

    private void track(Future<?> work) {
        running = work;
        if (cancelled) {
            work.cancel(true);
        }
    }

    final void stop() {
        cancelled = true;
        Future<?> work = running;
        if (work != null) {
            work.cancel(true);
        }
    }

    private final class Step implements Interceptor.Load {
        private final List<Interceptor> interceptors;
        private final int index;

        Step(List<Interceptor> interceptors, int index) {
            this.interceptors = interceptors;
            this.index = index;
        }

        @Override
        public String cacheName() {
            return request.engine().name;
        }

        @Override
        public List<Object> keys() {
            return flights.stream().map(flight -> flight.slot.key()).toList();
        }

        @Override
        public CompletableFuture<@Nullable Object> proceed() {
            Job outer = WaitGraph.enter(job); // an interceptor may proceed on another thread
            try {
                if (index < interceptors.size()) {
                    return futureOf(interceptors.get(index).intercept(new Step(interceptors, index + 1)));
                }
                Object result = request.origin().loader().load(argument());
                if (request.origin().blocks()) {
                    return CompletableFuture.<@Nullable Object>completedFuture(result);
                }
                CompletableFuture<@Nullable Object> future = futureOf(result);
                track(future);
                return future;
            } catch (Throwable e) {
                return CompletableFuture.<@Nullable Object>failedFuture(e);
            } finally {
                WaitGraph.enter(outer);
            }
        }

        @SuppressWarnings("unchecked")
        private CompletableFuture<@Nullable Object> futureOf(@Nullable Object stage) {
            Objects.requireNonNull(stage, "A loader or interceptor returned null instead of a future");
            return ((CompletionStage<@Nullable Object>) stage).toCompletableFuture();
        }
    }
}
