package dev.larder.core.cache;

import dev.larder.CacheEntry;
import dev.larder.Lookup;
import dev.larder.core.memory.Entry;
import dev.larder.core.tiers.Sources;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A lookup that found an entry.
 *
 * @param held that entry, and {@code reading} the call that found it, for an audit
 */
record LookupHit(Optional<CacheEntry<@Nullable Object>> entry, Entry held, Sources.Reading reading)
        implements Lookup<@Nullable Object> {
    @Override
    public boolean fill(@Nullable Object value) {
        return false;
    }

    @Override
    public CompletableFuture<Boolean> fillAsync(@Nullable Object value) {
        return CompletableFuture.completedFuture(false);
    }

    @Override
    public void close() {}
}
