package dev.larder.spi;

import java.util.concurrent.CompletableFuture;

/** Invalidation by the tags given to {@link Leases#commit}. The rules of {@link CacheStore} apply. */
public interface Tags {

    /**
     * Takes one step, of bounded cost, in invalidating the tag among the keys with the prefix, and tells whether it was
     * the last. The engine repeats it until then. After the last step, no value committed with the tag before the first
     * can be read, and no lease granted before the first can commit a value with the tag. Leases and values without the
     * tag, and values outside the prefix, are left alone.
     *
     * @param prefix {@code namespace:} for all caches, or {@code namespace:cache:} for one; names hold no colon
     */
    CompletableFuture<Boolean> invalidate(String prefix, String tag);
}
