package dev.larder.core.load;

import dev.larder.Delivery;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.Target;
import dev.larder.core.support.Futures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Unlike a fill, a refresh replaces a value that other nodes, and other flights here, may have copied. */
final class RefreshDelivery {
    private RefreshDelivery() {}

    static CompletableFuture<Boolean> spread(ReadRequest request, List<LoadResult> results, @Nullable HeldLease held) {
        LoadServices services = request.services();
        List<CompletableFuture<Delivery>> deliveries = new ArrayList<>();
        for (LoadResult result : results) {
            CacheKey key = result.flight.key;
            boolean valid = result.landed && result.flight.isValid();
            if (result.committed) {
                deliveries.add(valid ? services.invalidations().announce(key) : dropCopies(services, key));
            } else if (request.purpose == ReadRequest.Purpose.REFRESH && !valid && isOutdated(result)) {
                // The change has spared the old value if that was put, or was derived from other entries.
                deliveries.add(services.invalidations().invalidate(key, request.call()));
            } else if (request.purpose == ReadRequest.Purpose.REFRESH
                    && (valid || !services.gate().isEnabled())
                    && !isLeftToLaterRefresh(result)) {
                deliveries.add(dropOldValue(request, result, held == null ? null : held.replaced()));
            }
        }
        return request.call().then(Futures.allDone(deliveries), delivered -> {
            results.stream()
                    .filter(result -> request.purpose == ReadRequest.Purpose.REFRESH
                            || result.committed
                            || (result.landed && result.keep && result.flight.isValid()))
                    .forEach(result -> services.sources().replaced(result.flight.key));
            return true;
        });
    }

    private static boolean isOutdated(LoadResult result) {
        return result.landed && result.entry != null && result.entry.isOutdated();
    }

    /**
     * Dropping the old value would void the lease of the later refresh, which is about to replace it anyway. But where
     * refreshes keep overlapping, none ever commits, and other nodes get a newer value only by missing.
     */
    private static boolean isLeftToLaterRefresh(LoadResult result) {
        return result.keep && result.flight.isSuperseded() && !result.flight.overlapsEarlier();
    }

    /** The store does not have the new value, so it must not keep the old one. A write that overtook it stays. */
    private static CompletableFuture<Delivery> dropOldValue(
            ReadRequest request, LoadResult result, byte @Nullable [] replaced) {
        LoadServices services = request.services();
        CacheKey key = result.flight.key;
        if (result.keep) {
            return services.invalidations().invalidateElsewhere(key);
        } else if (!result.refused) {
            return services.invalidations().invalidate(key, request.call());
        }
        return request.call()
                .compose(
                        Objects.requireNonNull(services.store()).link().read(List.of(key.requireStoreKey())),
                        stored -> stored.flatMap(values -> values.get(0))
                                        .filter(value -> !Arrays.equals(value.bytes(), replaced))
                                        .isPresent()
                                ? dropCopies(services, key)
                                : services.invalidations().invalidate(key, request.call()));
    }

    private static CompletableFuture<Delivery> dropCopies(LoadServices services, CacheKey key) {
        services.invalidations().applyHere(Target.key(key.id(), key.storeKey()));
        return services.invalidations().announce(key);
    }
}
