package dev.larder.core.store;

import dev.larder.core.support.Futures;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Renews a link's leases while their loads run, and gives back those whose fate a failure has hidden. Thread-safe.
 *
 * <p>A bulk load gets the lease time again for every 20,000 keys.
 */
final class HeldLeases {
    private static final int MAX_STRANDED = 10_000;
    private static final int KEYS_PER_LEASE_TIME = 20_000;

    private final Backend backend;
    private final Availability availability;
    private final Duration leaseTime;
    private final Set<Lease> held = ConcurrentHashMap.newKeySet();
    private final Set<Lease> renewing = ConcurrentHashMap.newKeySet();
    private final Queue<Lease> stranded = new ArrayDeque<>();

    HeldLeases(Backend backend, Availability availability, Duration leaseTime) {
        this.backend = backend;
        this.availability = availability;
        this.leaseTime = leaseTime;
    }

    /** Granting or renewing very many keys takes seconds, in which the first of them must not run out. */
    Duration timeFor(Lease lease) {
        int factor = 1 + lease.keys().size() / KEYS_PER_LEASE_TIME;
        return factor == 1 ? leaseTime : leaseTime.multipliedBy(factor);
    }

    void hold(Lease lease) {
        held.add(lease);
    }

    void forget(Lease lease) {
        held.remove(lease);
    }

    /** A lease on very many keys can take longer to renew than the pause between renewals, which must not pile up. */
    void renew() {
        for (Lease lease : held) {
            if (availability.isInUse() && renewing.add(lease)) {
                Futures.attempt(() -> backend.renew(lease.keys(), lease.token(), timeFor(lease)))
                        .whenComplete((done, failure) -> {
                            renewing.remove(lease);
                            if (failure != null) {
                                availability.isOutage(failure);
                            }
                        });
            }
        }
    }

    /** Tells whether the store took the release. In an outage it is made later, to spare others the wait for expiry. */
    CompletableFuture<Boolean> release(Lease lease) {
        if (!availability.isInUse()) {
            strand(lease);
            return CompletableFuture.completedFuture(false);
        }
        return Futures.attempt(() -> backend.release(lease.keys(), lease.token()))
                .handle((done, failure) -> {
                    if (failure != null && availability.isOutage(failure)) {
                        strand(lease);
                    }
                    return failure == null;
                });
    }

    CompletableFuture<Void> releaseStranded() {
        return Futures.until(() -> {
            Lease next = availability.isInUse() ? nextStranded() : null;
            return next == null
                    ? CompletableFuture.completedFuture(true)
                    : release(next).thenApply(released -> false);
        });
    }

    private synchronized void strand(Lease lease) {
        if (stranded.size() < MAX_STRANDED) {
            stranded.add(lease);
        }
    }

    private synchronized @Nullable Lease nextStranded() {
        return stranded.poll();
    }
}
