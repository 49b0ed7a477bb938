package dev.larder.core.engine;

import dev.larder.Delivery;
import dev.larder.core.engine.Request.Purpose;
import dev.larder.core.keys.Target;
import dev.larder.core.support.Futures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** Unlike a fill, a refresh replaces a value that other nodes, and other flights here, may have copied. */
final class Refreshes {
    private Refreshes() {}

    static CompletableFuture<Void> spread(Request request, List<Result> results) {
        Engine engine = request.engine();
        List<CompletableFuture<Delivery>> deliveries = new ArrayList<>();
        for (Result result : results) {
            Slot slot = result.flight.slot;
            boolean valid = result.landing != null && result.landing.valid();
            if (result.committed) {
                deliveries.add(valid ? engine.announce(slot) : dropCopies(engine, slot));
            } else if (request.purpose() == Purpose.REFRESH && (valid || !engine.enabled)) {
                deliveries.add(dropOldValue(request, result));
            }
        }
        return Futures.allDone(deliveries);
    }

    /** The store does not have the new value, so it must not keep the old one. A write that overtook it stays. */
    private static CompletableFuture<Delivery> dropOldValue(Request request, Result result) {
        Engine engine = request.engine();
        Slot slot = result.flight.slot;
        if (result.keep) {
            return engine.invalidateElsewhere(slot);
        } else if (!result.refused) {
            return invalidate(request, slot);
        }
        return request.lane()
                .compose(
                        Objects.requireNonNull(engine.link).read(List.of(slot.requireStoreKey())),
                        stored -> stored.flatMap(values -> values.get(0))
                                        .filter(value -> !Arrays.equals(value.bytes(), result.flight.replaces))
                                        .isPresent()
                                ? dropCopies(engine, slot)
                                : invalidate(request, slot));
    }

    private static CompletableFuture<Delivery> dropCopies(Engine engine, Slot slot) {
        engine.invalidateHere(Target.key(slot.id(), slot.storeKey()));
        return engine.announce(slot);
    }

    private static CompletableFuture<Delivery> invalidate(Request request, Slot slot) {
        return request.engine().invalidate(request.engine().keys.keys(List.of(slot.key())), request.lane());
    }
}
