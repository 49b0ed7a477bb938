package dev.larder;

/** A listener or scheduled task that can be withdrawn. Thread-safe. */
@FunctionalInterface
public interface Subscription extends AutoCloseable {

    /** Withdraws it. A call that has begun may still finish. Closing again does nothing. */
    @Override
    void close();
}
