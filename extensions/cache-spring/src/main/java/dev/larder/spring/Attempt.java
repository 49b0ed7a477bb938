package dev.larder.spring;

import dev.larder.core.LoadContext;
import dev.larder.spring.AsyncCall.Query;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** One run of an {@link AsyncCall}: the only one for a future, and one for each subscriber of a publisher. Thread-safe. */
@SuppressWarnings("NullAway") // on JDK 17 it does not see that the value type is nullable
final class Attempt {
    private static final ThreadLocal<@Nullable Attempt> SETTLING = new ThreadLocal<>();

    final @Nullable Transaction transaction;

    /** The load that will depend on this attempt's result, if it tracks dependencies. */
    final @Nullable LoadContext reader;

    private final AsyncCall call;
    private final Access lookups;
    private final CompletableFuture<?> evictedEarly;
    /** By the position of their query. */
    private final Map<Integer, Read> misses = new ConcurrentHashMap<>(2);

    private final Queue<CompletableFuture<?>> writes = new ConcurrentLinkedQueue<>();
    private volatile boolean closed;
    private volatile boolean putRehearsed;

    Attempt(
            AsyncCall call,
            @Nullable Transaction transaction,
            Access lookups,
            CompletableFuture<?> evictedEarly,
            @Nullable LoadContext reader) {
        this.reader = reader;
        this.call = call;
        this.transaction = transaction;
        this.lookups = lookups;
        this.evictedEarly = evictedEarly;
    }

    /** Returns the attempt of this call for which Spring is making its puts and evictions on this thread, if any. */
    static @Nullable Attempt settling(AsyncCall call) {
        Attempt attempt = SETTLING.get();
        return attempt != null && attempt.call.equals(call) ? attempt : null;
    }

    boolean sharesLoad() {
        return !call.queries.isEmpty() && call.queries.get(0).sharesLoad();
    }

    /** Reads as with {@code sync = true}. The first loader may serve other callers, and the second this one alone. */
    CompletableFuture<@Nullable Object> load(
            Supplier<CompletableFuture<@Nullable Object>> shared, Supplier<CompletableFuture<@Nullable Object>> own) {
        Query query = call.queries.get(0);
        try {
            View view = query.cache().plannedView();
            Object id = SpringKeys.of(query.key());
            return Tracking.within(
                    reader,
                    () -> transaction == null
                            ? Loads.sharedAsync(view, id, shared)
                            : Loads.aloneAsync(view, id, transaction, lookups, shared, own));
        } catch (RuntimeException e) {
            call.errorHandler().handleCacheGetError(e, query.cache(), query.key());
            return own.get();
        }
    }

    /** Looks in the caches in turn, and returns the hit that spares the method, if any. The loader is for audits. */
    CompletableFuture<Optional<ValueWrapper>> lookUp(Supplier<CompletableFuture<@Nullable Object>> loader) {
        return call.queries.isEmpty()
                ? CompletableFuture.completedFuture(Optional.empty())
                : lookups.after(evictedEarly, () -> lookUp(0, loader));
    }

    private CompletableFuture<Optional<ValueWrapper>> lookUp(
            int index, Supplier<CompletableFuture<@Nullable Object>> loader) {
        if (index == call.queries.size() || closed) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        Query query = call.queries.get(index);
        return Futures.attempt(() -> Tracking.within(reader, () -> read(query, index, loader)))
                .exceptionally(failure -> {
                    if (!(Futures.causeOf(failure) instanceof RuntimeException e)) {
                        throw Futures.rethrow(failure);
                    }
                    call.errorHandler().handleCacheGetError(e, query.cache(), query.key());
                    return Optional.empty();
                })
                .thenCompose(hit -> {
                    if (hit.isEmpty()) {
                        return lookUp(index + 1, loader);
                    }
                    close(); // as in Spring, a hit fills none of the earlier caches
                    return CompletableFuture.completedFuture(hit.filter(found -> !call.putsInSpiteOf(found.get())));
                });
    }

    private CompletableFuture<Optional<ValueWrapper>> read(
            Query query, int index, Supplier<CompletableFuture<@Nullable Object>> loader) {
        View view = query.cache().plannedView();
        Object id = SpringKeys.of(query.key());
        ValueWrapper quick = transaction == null ? view.tryGet(id) : null;
        if (quick != null) {
            return CompletableFuture.completedFuture(Optional.of(quick));
        }
        return Read.of(view, id, transaction, lookups).thenApply(read -> {
            if (read.hit == null) {
                misses.put(index, read);
                if (closed) {
                    read.close();
                }
            } else if (!call.signature.hasPut) {
                read.audit(loader);
            }
            return Optional.ofNullable(read.hit);
        });
    }

    /** Returns the context in which the method is to run after the lookups, if anything tracks what it reads. */
    @Nullable
    LoadContext context() {
        LoadContext own = Tracking.within(reader, () -> Tracking.of(misses.values()));
        return own != null ? own : reader;
    }

    /** Makes the puts and evictions that follow this result, and returns it once they have arrived. */
    CompletableFuture<@Nullable Object> settle(@Nullable Object value) {
        Attempt outer = SETTLING.get();
        SETTLING.set(this);
        try {
            writes.add(call.feed(value));
        } finally {
            SETTLING.set(outer);
            close();
        }
        writes.add(evictedEarly);
        return Futures.forAll(writes, write -> write).thenApply(ignored -> value);
    }

    /** The same when the subscriber has left. Its next read waits for the put in its place. */
    CompletableFuture<@Nullable Object> settleUnawaited(Object value) {
        CompletableFuture<@Nullable Object> settled = new CompletableFuture<>();
        call.queries.forEach(query -> query.cache().region.leaveUnawaited(settled));
        Futures.relay(Futures.attempt(() -> settle(value)), settled);
        return settled;
    }

    /** The same for a cached value, which only evictions follow. */
    CompletableFuture<@Nullable Object> settleHit(@Nullable Object value) {
        return call.signature.onlyReads ? CompletableFuture.completedFuture(value) : settle(value);
    }

    /** Tells whether a rehearsal with this result comes to a {@code @CachePut}. */
    boolean wouldPut(@Nullable Object value) {
        settle(value);
        return putRehearsed;
    }

    void rehearsePut() {
        putRehearsed = true;
    }

    /** Returns the right to fill the key of the query at this position, unless that was a hit or has failed. */
    @Nullable
    Read takeMiss(int index) {
        return misses.remove(index);
    }

    void waitFor(CompletableFuture<?> write) {
        writes.add(write);
    }

    /** Gives up the misses that no put has taken. */
    void close() {
        closed = true;
        misses.values().forEach(Read::close);
        misses.clear();
    }
}
