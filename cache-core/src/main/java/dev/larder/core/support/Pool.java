package dev.larder.core.support;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Threads that grow to a bound before anything queues. A task goes to the thread that was idle last, so that after a
 * burst the others reach their timeout even though work goes on.
 */
final class Pool implements Executor {
    private static final int MAX_RUNNING = 512;

    private final ThreadPoolExecutor threads;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private int running;

    Pool(long idleSeconds, ThreadFactory factory) {
        // After a shutdown the caller runs the task, since someone may still wait for it.
        threads = new ThreadPoolExecutor(
                0,
                Integer.MAX_VALUE,
                idleSeconds,
                TimeUnit.SECONDS,
                new SynchronousQueue<>(),
                factory,
                (task, closed) -> task.run());
    }

    @Override
    public void execute(Runnable task) {
        synchronized (this) {
            if (running == MAX_RUNNING && !threads.isShutdown()) {
                waiting.add(task);
                return;
            }
            running++;
        }
        threads.execute(() -> work(task));
    }

    private void work(Runnable first) {
        for (Runnable task = first; task != null; task = next()) {
            try {
                task.run();
            } catch (Throwable e) {
                Log.LOGGER.log(System.Logger.Level.ERROR, "A background task failed", e);
            }
        }
    }

    private synchronized @Nullable Runnable next() {
        if (waiting.isEmpty()) {
            running--;
            return null;
        }
        Thread.interrupted(); // the cancellation of one load is not the next one's
        return waiting.remove();
    }

    void shutdown() {
        threads.shutdown();
    }
}
