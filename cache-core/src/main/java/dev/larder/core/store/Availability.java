package dev.larder.core.store;

import dev.larder.core.support.Futures;
import dev.larder.core.support.Log;
import dev.larder.spi.CommandFailedException;
import java.lang.System.Logger.Level;

/** Whether a link uses its store, and what a failure means for that. Thread-safe. */
final class Availability {
    private enum State {
        /** Calls do not wait for the store, and invalidations queue. */
        DOWN,
        /** Calls use the store while the queue is replayed. */
        CATCHING_UP,
        UP,
        CLOSED
    }

    private final String store;
    private final Log outages = new Log();
    private final Log commands = new Log();
    private volatile State state = State.DOWN;
    private boolean copiesInDoubt;
    private boolean wasDown;
    private boolean closing;

    Availability(Backend backend) {
        store = backend.name();
        copiesInDoubt = backend.keepsCopies(); // they missed every message while this node was not running
    }

    boolean isInUse() {
        State now = state;
        return now == State.UP || now == State.CATCHING_UP;
    }

    boolean isUp() {
        return state == State.UP;
    }

    /** Takes note of a failure, and tells whether it is an outage and not only a failed command. */
    boolean isOutage(Throwable failure) {
        if (Futures.unwrap(failure) instanceof CommandFailedException failed) {
            if (state != State.CLOSED) { // closing fails whatever is still under way
                commands.warn(
                        "A command of the store " + store + " failed, which affects only its keys: "
                                + failed.getMessage(),
                        null);
            }
            return false;
        }
        goDown(failure);
        return true;
    }

    synchronized void goDown(Throwable failure) {
        if ((isUp() || !wasDown) && !closing) {
            outages.warn(
                    "The store " + store + " is unavailable; memory and loaders serve until it returns",
                    Futures.unwrap(failure));
        }
        if (state != State.CLOSED) {
            state = State.DOWN;
        }
        wasDown = true;
    }

    /** Keeps a chain out of use until its nearer stores have been cleared. */
    synchronized void doubtCopies(Throwable failure) {
        copiesInDoubt = true;
        goDown(failure);
    }

    /** Tells whether the nearer stores need clearing, which the caller then does. */
    synchronized boolean takeDoubt() {
        boolean doubt = copiesInDoubt;
        copiesInDoubt = false;
        return doubt;
    }

    synchronized void resume() {
        if (state == State.DOWN && !copiesInDoubt) {
            state = State.CATCHING_UP;
        }
    }

    synchronized void caughtUp() {
        if (state == State.CATCHING_UP) {
            if (wasDown && !closing) {
                Log.LOGGER.log(Level.INFO, () -> "The store " + store + " is available again");
            }
            state = State.UP;
        }
    }

    synchronized void beginClose() {
        closing = true;
    }

    synchronized void close() {
        state = State.CLOSED;
    }
}
