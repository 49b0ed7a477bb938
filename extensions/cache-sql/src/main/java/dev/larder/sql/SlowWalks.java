package dev.larder.sql;

import dev.larder.spi.Leases.Write;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The tags and prefixes whose invalidation has grown slow beside an old transaction. Such a walk passes every removed entry
 * that it covers, and no statement can make PostgreSQL skip those. So this node stores nothing more under the tag or prefix
 * until the transaction has ended, which keeps the walk within the store timeout. Thread-safe.
 *
 * <p>A walk is slow once three of its batches in a row have each taken over 50 ms or a quarter of the store timeout. A
 * node learns this only from its own invalidations, so its first one can still exceed that timeout.
 */
final class SlowWalks {
    private static final Duration SLOW = Duration.ofMillis(50);
    private static final int SLOW_STEPS_IN_A_ROW = 3;
    private static final int MAX_WATCHED = 256;

    /** With fewer writes beside the transaction, a slow step has another cause. */
    private static final int MIN_WRITES = 10_000;

    private record Walk(String prefix, @Nullable String tag) {}

    private final String store;
    private final HotKeys hotKeys;
    private final long slowNanos;
    private final Map<Walk, Integer> slowSteps = new HashMap<>();
    private long transaction;
    private volatile List<Walk> stopped = List.of();

    SlowWalks(String store, HotKeys hotKeys, Duration timeout) {
        this.store = store;
        this.hotKeys = hotKeys;
        this.slowNanos = Math.min(SLOW.toNanos(), timeout.toNanos() / 4);
    }

    /** Times a step that has just been started, of a walk over a prefix or over a tag within it. */
    <T> CompletableFuture<T> time(String prefix, @Nullable String tag, CompletableFuture<T> step) {
        if (hotKeys.writesBesideOldTransaction() < MIN_WRITES) {
            return step;
        }
        long start = System.nanoTime();
        return step.whenComplete((result, failure) -> took(new Walk(prefix, tag), System.nanoTime() - start));
    }

    /** Tells whether the key should get no lease, since a walk over a prefix passes removed leases too. */
    boolean covers(String key) {
        List<Walk> walks = current();
        return !walks.isEmpty() && walks.stream().anyMatch(walk -> walk.tag() == null && key.startsWith(walk.prefix()));
    }

    /** Tells whether the value should be dropped as it is written. */
    boolean covers(Write write) {
        return current().stream()
                .anyMatch(walk -> walk.tag() != null
                        && write.key().startsWith(walk.prefix())
                        && write.tags().contains(walk.tag()));
    }

    private List<Walk> current() {
        if (!stopped.isEmpty()) {
            forgetEndedTransaction();
        }
        return stopped;
    }

    private synchronized void forgetEndedTransaction() {
        long now = hotKeys.oldTransaction();
        if (now != transaction) {
            transaction = now;
            slowSteps.clear();
            stopped = List.of();
        }
    }

    private synchronized void took(Walk walk, long nanos) {
        forgetEndedTransaction();
        if (transaction == 0 || stopped.contains(walk)) {
            return;
        }
        if (nanos < slowNanos) {
            slowSteps.remove(walk);
        } else if ((slowSteps.size() < MAX_WATCHED || slowSteps.containsKey(walk))
                && slowSteps.merge(walk, 1, Integer::sum) == SLOW_STEPS_IN_A_ROW) {
            stopped = Stream.concat(stopped.stream(), Stream.of(walk)).toList();
            System.getLogger("dev.larder")
                    .log(
                            System.Logger.Level.WARNING,
                            store + " must keep so many removed entries for a transaction that is still open that"
                                    + " invalidating a " + (walk.tag() == null ? "prefix or a whole cache" : "tag")
                                    + " has grown slow. What it covers is cached in memory alone until that ends");
        }
    }
}
