package dev.larder.testkit;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.larder.Expiry;
import dev.larder.spi.CacheClock;
import dev.larder.spi.CacheStore;
import dev.larder.spi.Leases;
import dev.larder.spi.Tags;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values and leases of an {@link InMemoryStore}, under one lock. */
final class InMemoryKeys implements Leases, Tags {
    private static final int PAGE_SIZE = 100;

    private static final class Stored {
        final byte[] bytes;
        final Set<String> tags;
        long deadline;

        Stored(byte[] bytes, Set<String> tags, long deadline) {
            this.bytes = bytes.clone();
            this.tags = Set.copyOf(tags);
            this.deadline = deadline;
        }
    }

    // A lease remembers the tags invalidated in its time, so that nothing about a tag outlives the leases.
    private record Lease(String token, long deadline, Set<String> invalidatedTags) {}

    private final NavigableMap<String, Stored> values = new TreeMap<>();
    private final NavigableMap<String, Lease> leases = new TreeMap<>();
    private final CacheClock clock;
    private int sweepAt = PAGE_SIZE;

    InMemoryKeys(CacheClock clock) {
        this.clock = clock;
    }

    synchronized Optional<Value> value(String key) {
        Stored stored = values.get(key);
        long remaining = stored == null ? 0 : stored.deadline - clock.nanoTime();
        return stored == null || remaining <= 0
                ? Optional.empty()
                : Optional.of(new Value(stored.bytes.clone(), Duration.ofNanos(remaining)));
    }

    synchronized void put(String key, byte[] bytes, Duration ttl, Set<String> tags) {
        values.put(key, new Stored(bytes, tags, after(ttl)));
        sweepIfGrown();
    }

    synchronized void delete(String key) {
        values.remove(key);
        leases.remove(key);
    }

    synchronized CacheStore.Page scan(String prefix, @Nullable String cursor) {
        List<String> next = Stream.of(values, leases)
                .flatMap(map -> keysOf(map, prefix, cursor).limit(PAGE_SIZE))
                .distinct()
                .sorted()
                .limit(PAGE_SIZE)
                .toList();
        List<String> live = next.stream()
                .filter(key -> lease(key) != null || value(key).isPresent())
                .toList();
        return new CacheStore.Page(live, next.size() < PAGE_SIZE ? null : next.get(PAGE_SIZE - 1));
    }

    synchronized int size() {
        return values.size() + leases.size();
    }

    @Override
    public synchronized CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return completedFuture(keys.stream().map(this::value).toList());
    }

    @Override
    public synchronized CompletableFuture<List<Claim>> acquire(
            List<String> keys, Mode mode, String token, Duration leaseTime) {
        List<Claim> claims = new ArrayList<>();
        for (String key : keys) {
            if (mode == Mode.REPLACE) {
                values.remove(key);
            }
            Value value = value(key).orElse(null);
            Lease lease = lease(key);
            boolean granted = switch (mode) {
                case IF_ABSENT -> lease == null && value == null;
                case IF_FREE -> lease == null;
                case TAKE_OVER, REPLACE -> true;
            };
            if (granted) {
                lease = new Lease(token, after(leaseTime), new HashSet<>());
                leases.put(key, lease);
            }
            claims.add(new Claim(value, lease == null ? null : lease.token()));
        }
        sweepIfGrown();
        return completedFuture(claims);
    }

    @Override
    public synchronized CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        List<Boolean> stored = new ArrayList<>();
        for (Write write : writes) {
            Lease lease = take(write.key(), write.token());
            boolean valid = lease != null && Collections.disjoint(lease.invalidatedTags(), write.tags());
            if (valid) {
                put(write.key(), write.bytes(), write.ttl(), write.tags());
            }
            stored.add(valid);
        }
        return completedFuture(stored);
    }

    @Override
    public synchronized CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        for (String key : keys) {
            Lease lease = take(key, token);
            if (lease != null) {
                leases.put(key, new Lease(token, after(leaseTime), lease.invalidatedTags()));
            }
        }
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<Void> release(List<String> keys, String token) {
        keys.forEach(key -> take(key, token));
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<Void> extend(String key, Duration ttl) {
        Stored stored = values.get(key);
        if (stored != null && !isPast(stored.deadline) && after(ttl) - stored.deadline > 0) {
            stored.deadline = after(ttl);
        }
        return CompletableFuture.allOf();
    }

    @Override
    public synchronized CompletableFuture<Boolean> invalidate(String prefix, String tag) {
        values.tailMap(prefix)
                .entrySet()
                .removeIf(entry -> entry.getKey().startsWith(prefix)
                        && entry.getValue().tags.contains(tag));
        leases.forEach((key, lease) -> {
            if (key.startsWith(prefix)) {
                lease.invalidatedTags().add(tag);
            }
        });
        return completedFuture(true);
    }

    private static Stream<String> keysOf(NavigableMap<String, ?> map, String prefix, @Nullable String after) {
        // A stream of a tail map would count it first.
        return Stream.iterate(
                after == null ? map.ceilingKey(prefix) : map.higherKey(after),
                key -> key != null && key.startsWith(prefix),
                map::higherKey);
    }

    private @Nullable Lease lease(String key) {
        Lease lease = leases.get(key);
        return lease == null || isPast(lease.deadline()) ? null : lease;
    }

    /** Ends and returns the key's lease, if the token holds it. */
    private @Nullable Lease take(String key, String token) {
        Lease lease = lease(key);
        return lease != null && lease.token().equals(token) ? leases.remove(key) : null;
    }

    // Sweeping each time the maps have doubled keeps them in proportion to what is live, at constant cost a write.
    private void sweepIfGrown() {
        if (size() >= sweepAt) {
            values.values().removeIf(stored -> isPast(stored.deadline));
            leases.values().removeIf(lease -> isPast(lease.deadline()));
            sweepAt = Math.max(PAGE_SIZE, 2 * size());
        }
    }

    private long after(Duration time) {
        return clock.nanoTime() + (time.compareTo(Expiry.FOREVER) < 0 ? time : Expiry.FOREVER).toNanos();
    }

    private boolean isPast(long deadline) {
        return deadline - clock.nanoTime() <= 0;
    }
}
