package dev.larder.testkit;

import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;

/** An executor that queues its tasks until a test runs them. Thread-safe. */
public final class FakeExecutor implements Executor {
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

    /** Creates an executor with an empty queue. */
    public FakeExecutor() {}

    @Override
    public void execute(Runnable task) {
        tasks.add(Objects.requireNonNull(task, "task"));
    }

    /** Runs the oldest task on this thread, and tells whether there was one. What it throws is thrown here. */
    public boolean runNext() {
        Runnable task = tasks.poll();
        if (task == null) {
            return false;
        }
        task.run();
        return true;
    }

    /** Runs tasks on this thread until none is left, those queued meanwhile too, and returns how many ran. */
    public int runAll() {
        int count = 0;
        while (runNext()) {
            count++;
        }
        return count;
    }

    /** Returns the number of queued tasks. */
    public int pending() {
        return tasks.size();
    }
}
