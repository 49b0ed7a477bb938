package dev.larder.core.store;

import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.Selector;
import dev.larder.core.support.Futures;
import dev.larder.spi.CommandFailedException;
import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Value;
import dev.larder.spi.Leases.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A link's reads and commits, kept from passing an invalidation that the store does not have: one that is queued, or
 * one that a new server may have lost. Keys that no such invalidation covers are served as usual. Thread-safe.
 */
final class SafeCalls {
    private static final Claim UNSERVED = new Claim(null, null);

    private final Supplier<Backend> backend;
    private final Outbox outbox;
    private final LossCheck losses;
    private final HeldLeases leases;

    SafeCalls(Supplier<Backend> backend, Outbox outbox, LossCheck losses, HeldLeases leases) {
        this.backend = backend;
        this.outbox = outbox;
        this.losses = losses;
        this.leases = leases;
    }

    Optional<Value> tryRead(String key) {
        long repairs = losses.repairs();
        if (!losses.isSettled() || outbox.size() > 0) {
            return Optional.empty();
        }
        Optional<Value> found = backend.get().tryRead(key);
        return isStillSettled(repairs) ? found : Optional.empty();
    }

    CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return settled(() -> {
            long repairs = losses.repairs();
            Coverage queued = outbox.coverage();
            return backend.get().read(keys).thenCompose(values -> {
                if (!isStillSettled(repairs)) {
                    return read(keys);
                }
                return CompletableFuture.completedFuture(queued == null ? values : uncovered(keys, values, queued));
            });
        });
    }

    private static List<Optional<Value>> uncovered(List<String> keys, List<Optional<Value>> values, Coverage queued) {
        return IntStream.range(0, keys.size())
                .mapToObj(i -> values.get(i).filter(value -> !queued.covers(keys.get(i), value.bytes())))
                .toList();
    }

    /** A key that is held back gets a claim with neither value nor holder. */
    CompletableFuture<List<Claim>> acquire(Lease lease, Mode mode, Duration leaseTime) {
        return settled(() -> {
            long generation = losses.generation();
            long repairs = losses.repairs();
            Coverage queued = outbox.coverage();
            if (queued != null && lease.keys().stream().allMatch(queued::covers)) {
                return CompletableFuture.completedFuture(
                        lease.keys().stream().map(key -> UNSERVED).toList());
            }
            return backend.get()
                    .acquire(lease.keys(), mode, lease.token(), leaseTime)
                    .thenCompose(claims -> {
                        boolean settled = isStillSettled(repairs);
                        if (mode == Mode.REPLACE) {
                            // A put ends the old value here, some steps before it is announced.
                            lease.keys().forEach(key -> losses.saw(selectorOf(key), generation));
                        }
                        if (settled && queued == null) {
                            return CompletableFuture.completedFuture(claims);
                        }
                        if (!settled
                                && claims.stream()
                                        .noneMatch(claim -> lease.token().equals(claim.holder()))) {
                            return acquire(lease, mode, leaseTime);
                        }
                        return CompletableFuture.completedFuture(holdBack(lease, claims, queued, settled));
                    });
        });
    }

    private List<Claim> holdBack(Lease lease, List<Claim> claims, @Nullable Coverage queued, boolean settled) {
        List<Claim> allowed = new ArrayList<>(claims);
        List<String> leasedInVain = new ArrayList<>();
        for (int i = 0; i < claims.size(); i++) {
            String key = lease.keys().get(i);
            Value value = claims.get(i).value();
            boolean covered = value == null
                    ? queued != null && queued.covers(key)
                    : !settled || (queued != null && queued.covers(key, value.bytes()));
            if (covered) {
                allowed.set(i, UNSERVED);
                if (lease.token().equals(claims.get(i).holder())) {
                    leasedInVain.add(key);
                }
            }
        }
        if (!leasedInVain.isEmpty()) {
            leases.release(new Lease(leasedInVain, lease.token()));
        }
        return allowed;
    }

    /** Commits the writes that nothing covers, and fails if there are others, whose leases the store has yet to void. */
    CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        return settled(() -> {
            Coverage queued = outbox.coverage();
            List<Write> free = queued == null
                    ? writes
                    : writes.stream()
                            .filter(write -> !queued.covers(write.key(), write.tags()))
                            .toList();
            return free.size() == writes.size()
                    ? backend.get().commit(writes)
                    : backend.get().commit(free).thenApply(stored -> {
                        throw new CommandFailedException("A queued invalidation covers the value");
                    });
        });
    }

    private <T> CompletableFuture<T> settled(Supplier<CompletableFuture<T>> call) {
        return losses.isSettled() ? Futures.attempt(call) : losses.check().thenCompose(checked -> call.get());
    }

    private boolean isStillSettled(long repairs) {
        return losses.isSettled() && losses.repairs() == repairs;
    }

    private static Selector selectorOf(String key) {
        return new Selector(Selector.Kind.KEYS, KeySpace.scopeOf(key), List.of(key));
    }
}
