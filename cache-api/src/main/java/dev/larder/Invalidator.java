package dev.larder;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The ways to invalidate entries of one cache. Thread-safe.
 *
 * <p>Once an invalidation has returned, or its future has completed, no value whose load began earlier is stored, or
 * given to a read that starts afterwards on this node. It never waits for a load, and does not throw when a store is
 * down: the result tells whether the store has it yet. Cancelling a future does not take an invalidation back.
 *
 * @param <K> the type of keys
 */
public interface Invalidator<K> {

    /** Invalidates one key. */
    Delivery invalidate(K key);

    /** The same as {@link #invalidate}, without blocking. */
    CompletableFuture<Delivery> invalidateAsync(K key);

    /** Invalidates several keys. */
    Delivery invalidateAll(Iterable<? extends K> keys);

    /** The same as {@link #invalidateAll(Iterable)}, without blocking. */
    CompletableFuture<Delivery> invalidateAllAsync(Iterable<? extends K> keys);

    /** Invalidates the whole cache. */
    Delivery invalidateAll();

    /** The same as {@link #invalidateAll()}, without blocking. */
    CompletableFuture<Delivery> invalidateAllAsync();

    /**
     * Invalidates the string keys that start with the prefix.
     *
     * @throws UnsupportedOperationException if keys cannot be strings, or the key strategy hides their text
     */
    Delivery invalidatePrefix(String prefix);

    /** The same as {@link #invalidatePrefix}, without blocking. */
    CompletableFuture<Delivery> invalidatePrefixAsync(String prefix);

    /**
     * Invalidates the string keys that match a glob: {@code *} is any text, {@code ?} one character, {@code [a-z]} and
     * {@code [!a-z]} one in or outside a set, and a backslash makes the next character plain.
     *
     * @throws UnsupportedOperationException if keys cannot be strings, or the key strategy hides their text
     */
    Delivery invalidatePattern(String glob);

    /** The same as {@link #invalidatePattern}, without blocking. */
    CompletableFuture<Delivery> invalidatePatternAsync(String glob);

    /**
     * Invalidates the keys whose first parts equal these. The parts of a key are those of a {@link CompositeKey}, or,
     * where that is the declared key type, the components of a record or the elements of a list.
     *
     * @throws UnsupportedOperationException if keys have no parts, or the key strategy hides them
     */
    Delivery invalidateLeading(@Nullable Object... parts);

    /** The same as {@link #invalidateLeading}, without blocking. */
    CompletableFuture<Delivery> invalidateLeadingAsync(@Nullable Object... parts);

    /** Invalidates the entries of this cache that carry the tag. */
    Delivery invalidateTag(String tag);

    /** The same as {@link #invalidateTag}, without blocking. */
    CompletableFuture<Delivery> invalidateTagAsync(String tag);
}
