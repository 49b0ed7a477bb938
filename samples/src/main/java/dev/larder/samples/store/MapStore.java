package dev.larder.samples.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.larder.spi.CacheStore;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The least that makes a store: get, put, delete and scan, here on a sorted map. Thread-safe. */
// snippet: map-store
public final class MapStore implements CacheStore {
    private static final int PAGE_SIZE = 100;

    private record Stored(ByteBuffer bytes, Instant deadline) {}

    private final ConcurrentNavigableMap<String, Stored> entries = new ConcurrentSkipListMap<>();

    @Override
    public CompletableFuture<Optional<byte[]>> get(String key) {
        Stored live = entries.computeIfPresent(key, (k, old) -> Instant.now().isBefore(old.deadline()) ? old : null);
        return completedFuture(
                Optional.ofNullable(live).map(stored -> stored.bytes().array().clone()));
    }

    @Override
    public CompletableFuture<Void> put(String key, byte[] value, Duration ttl) {
        entries.put(
                key, new Stored(ByteBuffer.wrap(value.clone()), Instant.now().plus(ttl)));
        return CompletableFuture.allOf();
    }

    @Override
    public CompletableFuture<Void> delete(String key) {
        entries.remove(key);
        return CompletableFuture.allOf();
    }

    @Override
    public CompletableFuture<Page> scan(String prefix, @Nullable String cursor) {
        // The cursor is the last key given. Unlike an offset, that stays right while keys are deleted.
        String first = cursor == null ? entries.ceilingKey(prefix) : entries.higherKey(cursor);
        List<String> keys = Stream.iterate(first, key -> key != null && key.startsWith(prefix), entries::higherKey)
                .limit(PAGE_SIZE)
                .toList();
        return completedFuture(new Page(keys, keys.size() < PAGE_SIZE ? null : keys.get(PAGE_SIZE - 1)));
    }
}
// end snippet
