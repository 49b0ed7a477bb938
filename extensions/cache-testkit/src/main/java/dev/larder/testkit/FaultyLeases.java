package dev.larder.testkit;

import dev.larder.spi.Leases;
import dev.larder.testkit.FaultyStore.Operation;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Leases at the far end of a link. */
record FaultyLeases(Leases leases, Link link) implements Leases {

    @Override
    public CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return link.call(Operation.READ, () -> leases.read(keys));
    }

    @Override
    public CompletableFuture<List<Claim>> acquire(List<String> keys, Mode mode, String token, Duration leaseTime) {
        return link.call(Operation.ACQUIRE, () -> leases.acquire(keys, mode, token, leaseTime));
    }

    @Override
    public CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        return link.call(Operation.COMMIT, () -> leases.commit(writes));
    }

    @Override
    public CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        return link.call(Operation.RENEW, () -> leases.renew(keys, token, leaseTime));
    }

    @Override
    public CompletableFuture<Void> release(List<String> keys, String token) {
        return link.call(Operation.RELEASE, () -> leases.release(keys, token));
    }

    @Override
    public CompletableFuture<Void> extend(String key, Duration ttl) {
        return link.call(Operation.EXTEND, () -> leases.extend(key, ttl));
    }

    @Override
    public Optional<Value> tryRead(String key) {
        Optional<Value> value = link.isClear() ? leases.tryRead(key) : Optional.empty();
        if (value.isPresent()) {
            link.count(Operation.READ);
        }
        return value;
    }
}
