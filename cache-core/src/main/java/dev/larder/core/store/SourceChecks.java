package dev.larder.core.store;

import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A link's reads, with each derived entry left out whose sources the store no longer holds as they were. Unless the store
 * checks that itself, it takes a second read. Thread-safe.
 */
final class SourceChecks {
    private final Backend backend;
    private final SafeCalls calls;

    SourceChecks(Backend backend, SafeCalls calls) {
        this.backend = backend;
        this.calls = calls;
    }

    Optional<Value> tryRead(String key) {
        return calls.tryRead(key).flatMap(value -> checked(value, Derived.sourcesIn(value.bytes()), calls::tryRead));
    }

    CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return backend.checksSources() ? calls.read(keys) : calls.read(keys).thenCompose(this::checked);
    }

    CompletableFuture<List<Claim>> acquire(Lease lease, Mode mode, Duration leaseTime) {
        if (backend.checksSources()) {
            return calls.acquire(lease, mode, leaseTime);
        }
        return calls.acquire(lease, mode, leaseTime)
                .thenCompose(found -> checked(found.stream()
                                .map(claim -> Optional.ofNullable(claim.value()))
                                .toList())
                        .thenCompose(values -> {
                            List<Claim> claims = new ArrayList<>(found.size());
                            List<Integer> outdated = new ArrayList<>();
                            for (int i = 0; i < found.size(); i++) {
                                claims.add(new Claim(
                                        values.get(i).orElse(null), found.get(i).holder()));
                                if (values.get(i).isEmpty() && found.get(i).value() != null) {
                                    outdated.add(i);
                                }
                            }
                            return outdated.isEmpty() || mode != Mode.IF_ABSENT
                                    ? CompletableFuture.completedFuture(claims)
                                    : acquireAgain(lease, leaseTime, claims, outdated);
                        }));
    }

    /** Replaces the claims at these indexes, where an outdated value has stood in the way of the lease. */
    private CompletableFuture<List<Claim>> acquireAgain(
            Lease lease, Duration leaseTime, List<Claim> claims, List<Integer> indexes) {
        Lease again = new Lease(indexes.stream().map(lease.keys()::get).toList(), lease.token());
        return acquire(again, Mode.IF_FREE, leaseTime).thenApply(second -> {
            for (int i = 0; i < indexes.size(); i++) {
                claims.set(indexes.get(i), second.get(i));
            }
            return claims;
        });
    }

    private CompletableFuture<List<Optional<Value>>> checked(List<Optional<Value>> values) {
        List<List<Derived.Witness>> sources = values.stream()
                .map(each -> each.map(value -> Derived.sourcesIn(value.bytes())).orElse(List.of()))
                .toList();
        List<String> keys = sources.stream()
                .flatMap(List::stream)
                .map(Derived.Witness::key)
                .distinct()
                .toList();
        if (keys.isEmpty()) {
            return CompletableFuture.completedFuture(values);
        }
        return calls.read(keys).thenApply(found -> {
            Map<String, Value> held = new HashMap<>();
            for (int i = 0; i < keys.size(); i++) {
                String key = keys.get(i);
                found.get(i).ifPresent(value -> held.put(key, value));
            }
            return IntStream.range(0, values.size())
                    .mapToObj(i -> values.get(i)
                            .flatMap(
                                    value -> checked(value, sources.get(i), key -> Optional.ofNullable(held.get(key)))))
                    .toList();
        });
    }

    /** A store counts a lifetime from the arrival of its write, so a slow write would let the value outlive its sources. */
    private static Optional<Value> checked(
            Value value, List<Derived.Witness> sources, Function<String, Optional<Value>> store) {
        if (sources.isEmpty()) {
            return Optional.of(value);
        }
        Duration left = value.remaining();
        for (Derived.Witness witness : sources) {
            Value source = store.apply(witness.key()).orElse(null);
            if (source == null || Envelope.stampOf(source.bytes()) != witness.stamp()) {
                return Optional.empty();
            }
            Duration bound =
                    source.remaining().minus(Envelope.graceOf(source.bytes())).plus(Envelope.graceOf(value.bytes()));
            if (bound.compareTo(left) < 0 && !Envelope.isEternal(value.bytes())) {
                left = bound;
            }
        }
        return left.isNegative() || left.isZero() ? Optional.empty() : Optional.of(new Value(value.bytes(), left));
    }
}
