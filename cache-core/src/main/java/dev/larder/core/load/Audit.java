package dev.larder.core.load;

import dev.larder.core.derived.Tracker;
import dev.larder.core.events.Counter;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.Target;
import dev.larder.core.memory.Entry;
import dev.larder.core.options.CacheOptions;
import dev.larder.core.store.Envelope;
import dev.larder.core.support.Log;
import dev.larder.core.tiers.Sources;
import dev.larder.core.tiers.StoreTier;
import dev.larder.spi.Codec;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The comparison of one hit with what its loader gives now. It watches the entry as a derived load would.
 *
 * <p>A value that the codec cannot encode is compared only if it has an {@code equals}, and so have the parts of its
 * records and collections. The wait for a late invalidation is skipped on a fake clock.
 */
final class Audit {
    /** A writer invalidates a moment after its commit, and a message takes a moment too. */
    private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(100);

    private final ReadRequest request;
    private final LoadServices services;
    private final CacheKey key;
    private final Entry entry;
    private final @Nullable Object served;
    private final long age;
    private final Tracker changes;
    private final Log log;

    Audit(ReadRequest request, Sources.Reading reading, CacheKey key, Entry entry, Log log) {
        this.request = request;
        this.services = request.services();
        this.key = key;
        this.entry = entry;
        this.log = log;
        entry.forbidOverwrites(); // so that the value and its age belong together
        this.served = entry.value();
        this.age = Math.max(0, services.freshness().now() - entry.writtenAt());
        this.changes = new Tracker(services.sources().dependencies());
        reading.trackedBy(changes).got(key, entry);
    }

    Object id() {
        return entry.id;
    }

    /** Compares, and tells in the end whether that was a mismatch. */
    CompletableFuture<Boolean> judge(@Nullable Object loaded) {
        Optional<Boolean> same = Read.ABSENT.equals(loaded)
                ? Optional.of(false)
                : request.rules().isFailure(loaded)
                        ? Optional.empty()
                        : compare(loaded, request.rules().codec());
        if (same.isEmpty()) {
            return CompletableFuture.completedFuture(false);
        }
        CompletableFuture<Boolean> repaired = same.get() || changes.isOutdated()
                ? CompletableFuture.completedFuture(false)
                : request.call().compose(pause(), over -> request.call().compose(isStillStored(), this::repair));
        return repaired.thenApply(mismatch -> {
            services.events().statistics().add(Counter.AUDITS);
            if (mismatch) {
                report();
            }
            return mismatch;
        });
    }

    /** Returns nothing if neither {@code equals} nor the codec can tell. */
    private Optional<Boolean> compare(@Nullable Object loaded, Codec<Object> codec) {
        if (served == null || loaded == null || Objects.deepEquals(served, loaded)) {
            return Optional.of(Objects.deepEquals(served, loaded));
        }
        try {
            // The served value may have been through the codec, and may hold objects that have no equals.
            byte[] servedBytes = codec.encode(served, CacheOptions.MAX_VALUE_BYTES);
            byte[] loadedBytes = codec.encode(loaded, CacheOptions.MAX_VALUE_BYTES);
            if (Arrays.equals(servedBytes, loadedBytes)) {
                return Optional.of(true);
            }
            Object copy = codec.decode(loadedBytes);
            return Optional.of(Objects.deepEquals(served, copy)
                    || Arrays.equals(servedBytes, codec.encode(copy, CacheOptions.MAX_VALUE_BYTES)));
        } catch (Exception | StackOverflowError e) {
            if (Equality.isByContent(served)) {
                return Optional.of(false);
            }
            log.warn(
                    "Cache \"" + Log.show(services.name()) + "\" cannot audit a "
                            + served.getClass().getName() + ". Give that class an equals, or the cache a codec for it.",
                    null);
            return Optional.empty();
        }
    }

    private CompletableFuture<Boolean> pause() {
        CompletableFuture<Boolean> over = new CompletableFuture<>();
        if (services.environment().hasSimulatedTime()) {
            over.complete(true);
        } else {
            services.environment().threads().after(PATIENCE, () -> over.complete(true));
        }
        return over;
    }

    /** Another node's invalidation is in the store before its message is here. */
    private CompletableFuture<Boolean> isStillStored() {
        StoreTier store = services.store();
        long stamp = entry.extras.stamp();
        if (store == null || stamp == Envelope.NO_STAMP) {
            return CompletableFuture.completedFuture(true);
        }
        return store.link()
                .read(List.of(key.requireStoreKey()))
                .thenApply(values -> values.flatMap(found -> found.get(0))
                        .filter(value -> Envelope.stampOf(value.bytes()) == stamp)
                        .isPresent());
    }

    /**
     * Removes the entry, and tells whether no invalidation explains the difference. The loaded value is not put in its place,
     * since it was loaded without a lease.
     */
    private CompletableFuture<Boolean> repair(boolean stillStored) {
        if (services.running().isRefreshing(entry.id)
                || changes.isOutdated()
                || (services.memory().holdsEntries()
                        && !entry.equals(services.memory().peek(entry.id)))) {
            return CompletableFuture.completedFuture(false);
        } else if (!stillStored) {
            services.invalidations().applyHere(Target.key(key.id(), key.storeKey()));
            return CompletableFuture.completedFuture(false);
        }
        return services.invalidations().invalidate(key, request.call()).thenApply(delivery -> true);
    }

    private void report() {
        log.warn(
                "An audit of cache \"" + Log.show(services.name()) + "\" found a wrong value for the key "
                        + Log.show(key.given()) + ", at the age of "
                        + Duration.ofNanos(age).toMillis()
                        + " ms, and removed it. Look for a write that does not invalidate that key.",
                null);
        services.events().auditMismatch(key.given(), served, age);
    }

    void close() {
        changes.close();
    }
}
