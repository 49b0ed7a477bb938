package dev.larder.kotlin

import dev.larder.CacheStats
import dev.larder.CompositeKey
import dev.larder.Delivery
import dev.larder.Explanation
import dev.larder.kotlin.internal.Binding

/**
 * A cached plain function, which may call itself. Thread-safe. Its members block, and it runs on
 * the calling thread. [K] is its argument, or the tuple of its arguments.
 */
public open class Memoized<K, V>
internal constructor(private val binding: Binding<K, V>, private val function: (K) -> V) {
    private val cache = binding.cache
    private val keys = binding.keys

    /** The name of its cache. */
    public val name: String
        get() = cache.name()

    /** Returns the cached result, or computes it. */
    public operator fun invoke(key: K): V {
        val id = keys.toEngine(key)
        return cache.tryGet(id) ?: binding.get(id) { compute(key, it) }
    }

    /**
     * Computes the result now. Other callers get the old one until then, and keep it on a failure.
     */
    public fun refresh(key: K): V =
        cache.refresh(keys.toEngine(key)) { binding.values.loaded(compute(key, it)) }

    /** Invalidates one result. */
    public fun invalidate(key: K): Delivery = cache.invalidate(keys.toEngine(key))

    /** Invalidates all results, or with `perInstance` those of this instance. */
    public fun invalidateAll(): Delivery =
        if (keys.instance == null) cache.invalidateAll() else binding.invalidateInstance().join()

    /** Tells which tiers hold a result, since when and until when, and what it depends on. */
    public fun explain(key: K): Explanation = cache.explain(keys.toEngine(key))

    /** Returns a snapshot of this node's statistics, which all declarations of the name share. */
    public fun stats(): CacheStats = cache.stats()

    private fun compute(key: K, id: Any): V = function(keys.toLoad(key, CompositeKey.of(id)))
}
