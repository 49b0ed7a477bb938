package dev.larder.core.store;

import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;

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
        return calls.tryRead(key)
                .filter(value -> Derived.sourcesIn(value.bytes()).stream()
                        .allMatch(source -> calls.tryRead(source.key())
                                .filter(now -> Envelope.stampOf(now.bytes()) == source.stamp())
                                .isPresent()));
    }

    CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        if (backend.checksSources()) {
            return calls.read(keys);
        }
        return calls.read(keys)
                .thenCompose(values ->
                        outdated(values).thenApply(outdated -> with(values, outdated, i -> Optional.empty())));
    }

    CompletableFuture<List<Claim>> acquire(Lease lease, Mode mode, Duration leaseTime) {
        if (backend.checksSources()) {
            return calls.acquire(lease, mode, leaseTime);
        }
        return calls.acquire(lease, mode, leaseTime)
                .thenCompose(claims -> outdated(claims.stream()
                                .map(claim -> Optional.ofNullable(claim.value()))
                                .toList())
                        .thenCompose(outdated -> {
                            if (outdated.isEmpty() || mode != Mode.IF_ABSENT) {
                                return CompletableFuture.completedFuture(with(
                                        claims,
                                        outdated,
                                        i -> new Claim(
                                                null,
                                                claims.get(outdated.get(i)).holder())));
                            }
                            // The value has stood in the way of the lease.
                            Lease again = new Lease(
                                    outdated.stream().map(lease.keys()::get).toList(), lease.token());
                            return acquire(again, Mode.IF_FREE, leaseTime)
                                    .thenApply(second -> with(claims, outdated, second::get));
                        }));
    }

    /** Returns the indexes of the outdated values. */
    private CompletableFuture<List<Integer>> outdated(List<Optional<Value>> values) {
        Map<Integer, List<Derived.Witness>> derived = new LinkedHashMap<>();
        for (int i = 0; i < values.size(); i++) {
            List<Derived.Witness> sources =
                    values.get(i).map(value -> Derived.sourcesIn(value.bytes())).orElse(List.of());
            if (!sources.isEmpty()) {
                derived.put(i, sources);
            }
        }
        if (derived.isEmpty()) {
            return CompletableFuture.completedFuture(List.of());
        }
        List<String> keys = derived.values().stream()
                .flatMap(List::stream)
                .map(Derived.Witness::key)
                .distinct()
                .toList();
        return calls.read(keys).thenApply(found -> {
            Map<String, Long> stamps = new HashMap<>();
            for (int i = 0; i < keys.size(); i++) {
                stamps.put(
                        keys.get(i),
                        found.get(i)
                                .map(value -> Envelope.stampOf(value.bytes()))
                                .orElse(Envelope.NO_STAMP));
            }
            derived.values()
                    .removeIf(sources -> sources.stream()
                            .allMatch(source -> Objects.equals(stamps.get(source.key()), source.stamp())));
            return List.copyOf(derived.keySet());
        });
    }

    /** Returns the items with those at the indexes replaced, the first by what the function gives for 0, and so on. */
    private static <T> List<T> with(List<T> items, List<Integer> indexes, IntFunction<T> replacement) {
        if (indexes.isEmpty()) {
            return items;
        }
        List<T> changed = new ArrayList<>(items);
        for (int i = 0; i < indexes.size(); i++) {
            changed.set(indexes.get(i), replacement.apply(i));
        }
        return changed;
    }
}
