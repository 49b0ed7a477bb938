package dev.larder.sql;

import dev.larder.CacheException;
import dev.larder.spi.CommandFailedException;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one store. Reads have their own, so that they never queue behind a write that waits for a lock.
 *
 * <p>At most 10,000 reads and 10,000 writes wait for these threads, and none starts after the store timeout.
 */
final class Workers {
    private static final int QUEUE_LENGTH = 10_000;
    private static final Duration LONGEST_GOODBYE = Duration.ofSeconds(5);

    interface Work<T extends @Nullable Object> {
        T run(Deadline deadline) throws SQLException;
    }

    private final Database database;
    private final Duration timeout;
    private final List<Thread> threads = new CopyOnWriteArrayList<>();
    private final ExecutorService readers;
    private final ExecutorService writers;
    private final ScheduledThreadPoolExecutor timer;
    private final AtomicBoolean refused = new AtomicBoolean();

    Workers(Database database, Duration timeout) {
        this.database = database;
        this.timeout = timeout;
        readers = pool("reader", database.limits().readers());
        writers = pool("writer", database.limits().writers());
        timer = new ScheduledThreadPoolExecutor(1, task -> thread("feed", task));
    }

    Duration timeout() {
        return timeout;
    }

    /** Tells whether a write has been refused since the last call. */
    boolean takeRefusal() {
        return refused.getAndSet(false);
    }

    /** Returns the deadline of an operation that starts now. */
    Deadline deadline() {
        return Deadline.after(timeout);
    }

    CompletableFuture<List<Row>> read(Sql query, Deadline deadline) {
        return submit(readers, deadline, timely(due -> database.read(query, due)));
    }

    CompletableFuture<List<Row>> write(Script script, Deadline deadline) {
        return onWriter(deadline, due -> database.write(script, due));
    }

    /** Runs statements that concern these keys alone and give no result. */
    CompletableFuture<Void> update(Collection<String> keys, Sql... statements) {
        return keys.isEmpty()
                ? CompletableFuture.allOf()
                : write(Script.onKeys(keys, List.of(statements)), deadline()).thenAccept(rows -> {});
    }

    /** A write that runs out of time is no outage, since reads may well go on. */
    <T> CompletableFuture<T> onWriter(Deadline deadline, Work<T> work) {
        return submit(writers, deadline, due -> {
            try {
                return timely(work).run(due);
            } catch (SQLTimeoutException e) {
                refused.set(true);
                throw new CommandFailedException(database.name() + " did not take a write in time: " + e.getMessage());
            } catch (CommandFailedException e) {
                refused.set(true);
                throw e;
            }
        });
    }

    /** Runs the work on the one thread that also runs what {@link #repeat} is given. */
    <T> CompletableFuture<T> onTimer(Deadline deadline, Work<T> work) {
        return submit(timer, deadline, timely(work));
    }

    void repeat(Duration pause, Runnable task) {
        timer.scheduleWithFixedDelay(task, pause.toNanos(), pause.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** Gives accepted work, such as the release of a lease, the time to finish, then ends it and the database. */
    void close() {
        List<ExecutorService> pools = List.of(timer, readers, writers);
        pools.forEach(ExecutorService::shutdown);
        join(timeout.compareTo(LONGEST_GOODBYE) < 0 ? timeout : LONGEST_GOODBYE);
        database.close();
        // What is still queued now fails at once. A thread that waits for a pool's connection must be woken.
        others().forEach(Thread::interrupt);
        join(LONGEST_GOODBYE);
    }

    private static <T> Work<T> timely(Work<T> work) {
        return deadline -> {
            deadline.check();
            return work.run(deadline);
        };
    }

    private <T> CompletableFuture<T> submit(ExecutorService pool, Deadline deadline, Work<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        try {
            pool.execute(() -> {
                try {
                    result.complete(work.run(deadline));
                } catch (SQLException | RuntimeException | Error e) {
                    result.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException e) {
            result.completeExceptionally(
                    pool.isShutdown()
                            ? new CacheException(database.name() + " is closed")
                            : new CommandFailedException(
                                    database.name() + " has " + QUEUE_LENGTH + " operations waiting already"));
        }
        return result;
    }

    private ExecutorService pool(String role, int size) {
        return new ThreadPoolExecutor(
                size, size, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(QUEUE_LENGTH), task -> thread(role, task));
    }

    private Thread thread(String role, Runnable task) {
        Thread thread = new Thread(null, task, "larder-sql-" + role, 0, false);
        thread.setDaemon(true);
        threads.add(thread);
        return thread;
    }

    private List<Thread> others() {
        return threads.stream().filter(t -> !t.equals(Thread.currentThread())).toList();
    }

    private void join(Duration patience) {
        Deadline deadline = Deadline.after(patience);
        try {
            for (Thread thread : others()) {
                TimeUnit.NANOSECONDS.timedJoin(thread, deadline.nanosLeft());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
