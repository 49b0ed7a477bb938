package dev.larder.core.store;

import dev.larder.core.keys.Selector;
import dev.larder.spi.Feed;
import dev.larder.spi.Leases;
import dev.larder.spi.Marks;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A store or a chain of them, with every capability filled in and a timeout on every step. */
interface Backend extends Leases {

    /** Removes the values that the selector covers, and keeps the loads that it covers from committing. */
    CompletableFuture<Void> erase(Selector selector);

    /** Erases from the stores that are nearer than the one with the feed, which another node cannot reach. */
    CompletableFuture<Void> eraseCopies(Selector selector);

    /** Tells whether a value may come from such a store, and so is only as current as the feed. */
    boolean keepsCopies();

    /** Returns the same stores, with reads that pass over those copies. */
    default Backend ignoringCopies() {
        return this;
    }

    /** Completes if the store answers, even with a refusal. */
    CompletableFuture<Void> probe();

    Optional<Feed> feed();

    Optional<Marks> marks();

    Optional<String> writeProblem();

    String name();
}
