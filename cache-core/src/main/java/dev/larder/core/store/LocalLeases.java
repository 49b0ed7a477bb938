package dev.larder.core.store;

import dev.larder.core.support.Futures;
import dev.larder.spi.CacheClock;
import dev.larder.spi.CacheStore;
import dev.larder.spi.Feed;
import dev.larder.spi.Leases;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives a store without leases ones that hold within this node. */
final class LocalLeases implements CacheStore, Leases {
    /** A write that has hung this long no longer holds up those after it. */
    private static final long LOST_WRITE_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final String STORE_START = "";
    private static final String STORE_CURSOR = "+";

    private record Lease(String token, long until) {
        boolean isLive() {
            return until - System.nanoTime() > 0;
        }
    }

    private record Turn(CompletableFuture<Void> over, long since) {}

    private final CacheStore store;
    private final CacheClock clock;
    private final Map<String, Lease> leases = new HashMap<>();
    private final Map<String, Turn> turns = new HashMap<>();
    private int pruneAt = 1024;

    LocalLeases(CacheStore store, CacheClock clock) {
        this.store = store;
        this.clock = clock;
    }

    @Override
    public CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return store.getAll(keys)
                .thenApply(found -> found.stream()
                        .map(bytes -> bytes.flatMap(this::valueOf))
                        .toList());
    }

    private Optional<Value> valueOf(byte[] bytes) {
        long remaining = Envelope.parse(bytes)
                .map(envelope -> envelope.remainingAt(clock.millis()))
                .orElse(1L);
        return remaining > 0 ? Optional.of(new Value(bytes, Duration.ofMillis(remaining))) : Optional.empty();
    }

    @Override
    public CompletableFuture<List<Claim>> acquire(List<String> keys, Mode mode, String token, Duration leaseTime) {
        if (mode != Mode.IF_ABSENT) {
            return Futures.all(keys.stream()
                    .map(key -> leaseThenRead(key, mode, token, leaseTime))
                    .toList());
        }
        return read(keys)
                .thenApply(values -> IntStream.range(0, keys.size())
                        .mapToObj(i -> values.get(i).isPresent()
                                ? new Claim(values.get(i).get(), null)
                                : new Claim(null, grant(keys.get(i), false, token, leaseTime)))
                        .toList());
    }

    private CompletableFuture<Claim> leaseThenRead(String key, Mode mode, String token, Duration leaseTime) {
        String holder = grant(key, mode != Mode.IF_FREE, token, leaseTime);
        return inTurn(
                key,
                () -> mode == Mode.REPLACE
                        ? store.delete(key).thenApply(deleted -> new Claim(null, holder))
                        : store.get(key)
                                .thenApply(bytes ->
                                        new Claim(bytes.flatMap(this::valueOf).orElse(null), holder)));
    }

    private synchronized String grant(String key, boolean force, String token, Duration leaseTime) {
        if (leases.size() >= pruneAt) {
            leases.values().removeIf(lease -> !lease.isLive());
            pruneAt = Math.max(1024, 2 * leases.size());
        }
        Lease granted = new Lease(token, System.nanoTime() + leaseTime.toNanos());
        return leases.merge(key, granted, (held, mine) -> held.isLive() && !force ? held : mine)
                .token();
    }

    private synchronized boolean holds(String key, String token) {
        Lease lease = leases.get(key);
        return lease != null && lease.token().equals(token);
    }

    @Override
    public CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        return Futures.all(writes.stream()
                .map(write -> inTurn(write.key(), () -> putIfHeld(write)))
                .toList());
    }

    private CompletableFuture<Boolean> putIfHeld(Write write) {
        if (!holds(write.key(), write.token())) {
            return CompletableFuture.completedFuture(false);
        }
        return store.put(write.key(), write.bytes(), write.ttl())
                .thenCompose(stored -> release(List.of(write.key()), write.token()))
                .thenApply(released -> true);
    }

    @Override
    public synchronized CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        keys.stream().filter(key -> holds(key, token)).forEach(key -> grant(key, true, token, leaseTime));
        return Futures.done();
    }

    @Override
    public synchronized CompletableFuture<Void> release(List<String> keys, String token) {
        keys.stream().filter(key -> holds(key, token)).forEach(leases::remove);
        return Futures.done();
    }

    @Override
    public CompletableFuture<Void> extend(String key, Duration ttl) {
        return inTurn(
                key,
                () -> store.get(key).thenCompose(bytes -> {
                    long now = clock.millis();
                    return bytes.flatMap(Envelope::parse)
                            .filter(envelope ->
                                    envelope.remainingAt(now) > 0 && envelope.remainingAt(now) < ttl.toMillis())
                            .map(envelope -> store.put(
                                    key, envelope.endingAt(now + ttl.toMillis()).toBytes(), ttl))
                            .orElseGet(Futures::done);
                }));
    }

    @Override
    public CompletableFuture<Void> delete(String key) {
        return deleteAll(List.of(key));
    }

    @Override
    public CompletableFuture<Void> deleteAll(List<String> keys) {
        synchronized (this) {
            keys.forEach(leases::remove);
        }
        return inTurn(keys, () -> store.deleteAll(keys));
    }

    /** The first page is of the keys that are leased or being written, which the store may not show yet. */
    @Override
    public CompletableFuture<Page> scan(String prefix, @Nullable String cursor) {
        if (cursor == null) {
            synchronized (this) {
                Stream<String> busy = Stream.concat(leases.keySet().stream(), turns.keySet().stream());
                return CompletableFuture.completedFuture(
                        new Page(busy.filter(key -> key.startsWith(prefix)).toList(), STORE_START));
            }
        }
        return store.scan(prefix, cursor.equals(STORE_START) ? null : cursor.substring(STORE_CURSOR.length()))
                .thenApply(page -> new Page(page.keys(), page.cursor() == null ? null : STORE_CURSOR + page.cursor()));
    }

    private <T extends @Nullable Object> CompletableFuture<T> inTurn(
            String key, Supplier<CompletableFuture<T>> operation) {
        return inTurn(List.of(key), operation);
    }

    /** Runs the changes to a key one after another, so that a slow put cannot land after the delete that followed it. */
    private <T extends @Nullable Object> CompletableFuture<T> inTurn(
            List<String> keys, Supplier<CompletableFuture<T>> operation) {
        long now = System.nanoTime();
        List<Turn> ahead = new ArrayList<>();
        Turn mine;
        synchronized (this) {
            keys.stream()
                    .map(turns::get)
                    .filter(turn -> turn != null && now - turn.since() < LOST_WRITE_NANOS)
                    .forEach(ahead::add);
            // A turn is as old as the oldest that it waits for, so that retries behind a lost write give up on it too.
            long waited =
                    ahead.stream().mapToLong(turn -> now - turn.since()).max().orElse(0);
            mine = new Turn(new CompletableFuture<>(), now - waited);
            keys.forEach(key -> turns.put(key, mine));
        }
        return Futures.allDone(ahead.stream().map(Turn::over).toList())
                .thenCompose(ready -> Futures.attempt(operation))
                .whenComplete((result, failure) -> {
                    synchronized (this) {
                        keys.forEach(key -> turns.remove(key, mine));
                    }
                    mine.over().complete(null);
                });
    }

    @Override
    public CompletableFuture<Optional<byte[]>> get(String key) {
        return store.get(key);
    }

    @Override
    public CompletableFuture<Void> put(String key, byte[] value, Duration ttl) {
        return inTurn(key, () -> store.put(key, value, ttl));
    }

    @Override
    public Optional<Leases> leases() {
        return Optional.of(this);
    }

    @Override
    public Optional<Feed> feed() {
        return store.feed();
    }

    @Override
    public String name() {
        return store.name();
    }
}
