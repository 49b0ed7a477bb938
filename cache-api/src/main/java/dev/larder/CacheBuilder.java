package dev.larder;

import dev.larder.spi.Codec;
import dev.larder.spi.CodecProvider;
import dev.larder.spi.EvictionPolicy;
import dev.larder.spi.EvictionProvider;
import dev.larder.spi.ExpiryProvider;
import dev.larder.spi.KeyStrategy;
import dev.larder.spi.StoreFactory;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntBiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The options of one cache, starting from its manager's defaults. Setting an option again replaces it. A bad value is
 * rejected at once, and options that conflict when the cache is built. Not thread-safe.
 *
 * <p>The functions given here may be called from any thread, and with a null value if the loader returns one.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
public interface CacheBuilder<K, V extends @Nullable Object> {

    /** Returns the name of the cache, so that a manager's defaults can depend on it. */
    default String name() {
        throw new UnsupportedOperationException(getClass().getName() + " does not implement name");
    }

    /** Switches caching off: each read then calls its loader, while invalidations still reach other nodes. */
    CacheBuilder<K, V> enabled(boolean enabled);

    /** Bounds the number of entries in memory. The default is 10,000. */
    CacheBuilder<K, V> maxSize(long entries);

    /** Bounds the total weight in memory instead of the number of entries. An entry weighs at least 1. */
    CacheBuilder<K, V> maxWeight(long weight, ToIntBiFunction<? super K, ? super V> weigher);

    /** Removes the bound on memory. */
    CacheBuilder<K, V> unbounded();

    /** Picks an {@link EvictionProvider} by name: "adaptive", the default, "tinylfu" or "lru". */
    CacheBuilder<K, V> eviction(String name);

    /** Uses a policy of your own; the supplier is asked once. */
    CacheBuilder<K, V> eviction(Supplier<? extends EvictionPolicy> policy);

    /** Compares keys by identity and drops an entry when its key is collected. Such a cache cannot use a store. */
    CacheBuilder<K, V> weakKeys();

    /** Expires entries this long after they are written; zero stores nothing. By default they never expire. */
    CacheBuilder<K, V> ttl(Duration ttl);

    /** Computes each entry's lifetime; short for {@code expiry(Expiry.computed(ttl))}. */
    default CacheBuilder<K, V> ttl(BiFunction<? super K, ? super V, Duration> ttl) {
        return expiry(Expiry.<K, V>computed(ttl));
    }

    /** Picks the {@link ExpiryProvider} that applies the {@link #ttl(Duration)}: "fixed", the default, or "sliding". */
    CacheBuilder<K, V> expiry(String name);

    /** Decides lifetimes by this policy instead of a {@link #ttl(Duration)}. */
    CacheBuilder<K, V> expiry(Expiry<? super K, ? super V> expiry);

    /** Shortens each lifetime by a random share of up to this fraction, from 0 to below 1, to spread reloads. */
    CacheBuilder<K, V> jitter(double fraction);

    /** Whether expired entries are freed without being read. On by default. */
    CacheBuilder<K, V> backgroundExpiry(boolean enabled);

    /** Makes a read of an entry this old reload it in the background, and return the old value. Zero is off. */
    CacheBuilder<K, V> refreshAfter(Duration age);

    /** Serves an entry for this long past its expiry when its load fails or times out. Zero is off. */
    CacheBuilder<K, V> staleIfError(Duration window);

    /**
     * Serves an expired entry once its load has taken this long, and lets the load finish. Needs {@link #staleIfError},
     * which says how long expired entries are kept. Zero is off.
     */
    CacheBuilder<K, V> softTimeout(Duration timeout);

    /** Cancels a load, retries included, after this long and fails it with {@link LoadTimeoutException}. Zero is off. */
    CacheBuilder<K, V> timeout(Duration timeout);

    /** Repeats a load that fails. */
    CacheBuilder<K, V> retry(RetryPolicy policy);

    /** Stores only the values that pass the test; the others are just returned. */
    CacheBuilder<K, V> storeIf(BiPredicate<? super K, ? super V> condition);

    /** Remembers failures of the loader for this long, in this node's memory. Zero, the default, is off. */
    default CacheBuilder<K, V> cacheFailures(Duration ttl) {
        return cacheFailures(ttl, failure -> true);
    }

    /** The same as {@link #cacheFailures(Duration)}, for the failures that pass the test. */
    CacheBuilder<K, V> cacheFailures(Duration ttl, Predicate<? super Throwable> condition);

    /**
     * Tags each entry, with at most 256 tags of at most 1,024 characters. For a cached null or failure the function
     * gets a null value; if it throws {@link NullPointerException} then, the entry has no tags.
     */
    CacheBuilder<K, V> tags(BiFunction<? super K, ? super V, ? extends Collection<String>> tags);

    /** Gives each caller its own copy, made by the codec. Without this, callers share one object. */
    CacheBuilder<K, V> copyOnRead();

    /** Gives each caller its own copy, made by this function, which is not called for null. */
    CacheBuilder<K, V> copyOnRead(UnaryOperator<V> copier);

    /** Adds an interceptor around each call of the loader. The first one added is the outermost. */
    CacheBuilder<K, V> interceptor(Interceptor interceptor);

    /** Says where entries are kept. The default is {@link Tiers#MEMORY_AND_STORE}. */
    CacheBuilder<K, V> tiers(Tiers tiers);

    /** Uses the store at this URI instead of the manager's; several form a chain, nearest first. */
    CacheBuilder<K, V> store(String... uris);

    /** Uses these stores instead of the manager's; several form a chain, nearest first. */
    CacheBuilder<K, V> store(StoreFactory... stores);

    /** Picks a {@link CodecProvider} by name instead of by the value type. */
    CacheBuilder<K, V> codec(String name);

    /** Turns values into bytes with this codec. */
    CacheBuilder<K, V> codec(Codec<V> codec);

    /** Makes stored entries of any other version misses. Raise it when values change their meaning. Starts at 0. */
    CacheBuilder<K, V> schemaVersion(int version);

    /** Bounds a stored value, 8 MiB by default. A larger one is cached in memory alone. */
    CacheBuilder<K, V> maxValueBytes(int bytes);

    /**
     * Makes it an error when a value or key cannot go into the store, which is meant for tests. By default such an
     * entry is cached in this node's memory alone, with one warning.
     */
    default CacheBuilder<K, V> strict(boolean strict) {
        throw new UnsupportedOperationException(getClass().getName() + " does not implement strict");
    }

    /** Picks a {@link KeyStrategy} by name: "readable", the default, "sha256-parts" or "sha256". */
    CacheBuilder<K, V> keyStrategy(String name);

    /** Names entries in the store by this strategy. */
    CacheBuilder<K, V> keyStrategy(KeyStrategy strategy);

    /** Names entries in the store by this function, which must give different keys different text. */
    CacheBuilder<K, V> keyText(Function<? super K, String> text);

    /**
     * Declares a cache whose reads bring their own loader.
     *
     * @throws IllegalArgumentException if options conflict with each other or with an earlier declaration of the name
     */
    Cache<K, V> build();

    /** Declares a cache with a blocking loader. */
    LoadingCache<K, V> build(Loader<? super K, ? extends V> loader);

    /** Declares a cache with a blocking loader, and a bulk loader for {@code getAll}. */
    LoadingCache<K, V> build(
            Loader<? super K, ? extends V> loader, Loader<Set<K>, ? extends Map<? extends K, ? extends V>> bulkLoader);

    /** Declares a cache with a loader that returns a future. */
    LoadingCache<K, V> buildAsync(AsyncLoader<? super K, ? extends V> loader);

    /** Declares a cache with a loader and a bulk loader that return futures. */
    LoadingCache<K, V> buildAsync(
            AsyncLoader<? super K, ? extends V> loader,
            AsyncLoader<Set<K>, ? extends Map<? extends K, ? extends V>> bulkLoader);

    /**
     * Makes whatever a loader reads from the manager's caches a dependency of its result. When one of those entries is
     * invalidated or replaced, or expires, the result goes too, on every node and in the store. The caches that are read
     * need no option.
     */
    default CacheBuilder<K, V> trackDependencies() {
        throw new UnsupportedOperationException("This builder cannot track dependencies");
    }

    /**
     * Loads this share of hits again in the background, from 0, the default, to 1. An entry that differs from the loader's
     * value is counted in {@link CacheStats#auditMismatches()}, reported, logged and repaired.
     */
    default CacheBuilder<K, V> audit(double share) {
        throw new UnsupportedOperationException("This builder cannot audit");
    }

    /** Compresses stored values of more than this many bytes. Zero, the default, compresses none. */
    default CacheBuilder<K, V> compressAbove(int bytes) {
        throw new UnsupportedOperationException("This builder cannot compress");
    }
}
