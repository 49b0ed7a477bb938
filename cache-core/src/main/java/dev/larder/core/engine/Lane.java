package dev.larder.core.engine;

import dev.larder.CacheException;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Threads;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where a call goes on after waiting for a store or a timer. A blocking call lends its own thread, so that its loader
 * sees its transaction and thread-locals; any other call, or one whose caller has left, goes on on a worker.
 */
final class Lane implements Executor {
    private final Threads threads;
    private final @Nullable Thread owner;
    private @Nullable Queue<Runnable> tasks;
    private boolean left;

    private Lane(Threads threads, @Nullable Thread owner) {
        this.threads = threads;
        this.owner = owner;
        this.left = owner == null;
    }

    /** The current thread must go on to call {@link #await} or {@link #join}. */
    static Lane blocking(Environment environment) {
        return new Lane(environment.threads(), Thread.currentThread());
    }

    static Lane background(Environment environment) {
        return new Lane(environment.threads(), null);
    }

    boolean isOnCallersThread() {
        return Thread.currentThread().equals(owner) && !left;
    }

    @Override
    public void execute(Runnable task) {
        if (!offer(task)) {
            threads.execute(task);
        }
    }

    /** Goes on from a thread that may run user code itself. */
    void resume(Runnable task) {
        if (!offer(task)) {
            task.run();
        }
    }

    private synchronized boolean offer(Runnable task) {
        if (left) {
            return false;
        } else if (tasks == null) {
            tasks = new ArrayDeque<>();
        }
        tasks.add(task);
        LockSupport.unpark(owner);
        return true;
    }

    /** Applies the step in this lane, even if the result is cancelled, and passes failures on unwrapped. */
    <T extends @Nullable Object, R extends @Nullable Object> CompletableFuture<R> then(
            CompletableFuture<T> future, Function<T, R> step) {
        return compose(future, result -> CompletableFuture.<R>completedFuture(step.apply(result)));
    }

    /** The same as {@link #then}, for a step that waits again. */
    <T extends @Nullable Object, R extends @Nullable Object> CompletableFuture<R> compose(
            CompletableFuture<T> future, Function<T, CompletableFuture<R>> step) {
        return compose(future, step, false);
    }

    /** The same, and if asked to passes a cancellation of the result on to the future of the step. */
    <T extends @Nullable Object, R extends @Nullable Object> CompletableFuture<R> compose(
            CompletableFuture<T> future, Function<T, CompletableFuture<R>> step, boolean cancellable) {
        CompletableFuture<R> result = new CompletableFuture<>();
        Runnable next = () -> {
            try {
                CompletableFuture<R> inner = step.apply(resultOf(future));
                if (cancellable) {
                    result.whenComplete((value, failure) -> inner.cancel(false));
                }
                inner.whenComplete((value, failure) -> {
                    if (failure == null) {
                        result.complete(value);
                    } else {
                        result.completeExceptionally(failure);
                    }
                });
            } catch (Throwable e) {
                result.completeExceptionally(e);
            }
        };
        if (future.isDone()) {
            next.run();
        } else {
            future.whenComplete((value, failure) -> execute(next));
        }
        return result;
    }

    /** Works and waits until the future is done. An interrupt cancels it. */
    <T extends @Nullable Object> T await(CompletableFuture<T> future) {
        return work(future, true);
    }

    /** The same for a wait that the store timeout bounds, which an interrupt does not cut short. */
    <T extends @Nullable Object> T join(CompletableFuture<T> future) {
        return work(future, false);
    }

    private <T extends @Nullable Object> T work(CompletableFuture<T> future, boolean interruptible) {
        boolean interrupted = false;
        try {
            if (!future.isDone()) {
                future.whenComplete((value, failure) -> {
                    if (!Thread.currentThread().equals(owner)) {
                        LockSupport.unpark(owner);
                    }
                });
            }
            while (!future.isDone()) {
                Runnable task = poll();
                if (task != null) {
                    task.run();
                } else if (!Thread.interrupted()) {
                    LockSupport.park(this);
                } else if (interruptible && future.cancel(false)) {
                    interrupted = true;
                    throw new CacheException("Interrupted while waiting for a load", new InterruptedException());
                } else {
                    interrupted = true;
                }
            }
            return resultOf(future);
        } finally {
            leave();
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private synchronized @Nullable Runnable poll() {
        return tasks == null ? null : tasks.poll();
    }

    private void leave() {
        synchronized (this) {
            left = true;
            if (tasks == null) {
                return;
            }
        }
        for (Runnable task = poll(); task != null; task = poll()) {
            threads.execute(task);
        }
    }

    /** Unlike {@code join}, throws exactly what the future was failed with. */
    private static <T extends @Nullable Object> T resultOf(CompletableFuture<T> done) {
        if (done.isCompletedExceptionally()) {
            throw Futures.<RuntimeException>rethrow(
                    done.handle((value, failure) -> failure).join());
        }
        return done.join();
    }
}
