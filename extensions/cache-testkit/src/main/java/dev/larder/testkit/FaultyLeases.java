package dev.larder.testkit;

import dev.larder.spi.Leases;
import dev.larder.testkit.FaultyStore.Operation;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Leases at the far end of a wire. */
record FaultyLeases(Leases leases, FaultyWire wire) implements Leases {

    @Override
    public CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return wire.call(Operation.READ, () -> leases.read(keys));
    }

    @Override
    public CompletableFuture<List<Claim>> acquire(List<String> keys, Mode mode, String token, Duration leaseTime) {
        return wire.call(Operation.ACQUIRE, () -> leases.acquire(keys, mode, token, leaseTime));
    }

    @Override
    public CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        return wire.call(Operation.COMMIT, () -> leases.commit(writes));
    }

    @Override
    public boolean checksSources() {
        return leases.checksSources();
    }

    @Override
    public CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        return wire.call(Operation.RENEW, () -> leases.renew(keys, token, leaseTime));
    }

    @Override
    public CompletableFuture<Void> release(List<String> keys, String token) {
        return wire.call(Operation.RELEASE, () -> leases.release(keys, token));
    }

    @Override
    public CompletableFuture<Void> extend(String key, Duration ttl) {
        return wire.call(Operation.EXTEND, () -> leases.extend(key, ttl));
    }

    @Override
    public Optional<Value> tryRead(String key) {
        Optional<Value> value = wire.isClear() ? leases.tryRead(key) : Optional.empty();
        if (value.isPresent()) {
            wire.count(Operation.READ);
        }
        return value;
    }
}
