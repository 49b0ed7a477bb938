package dev.larder.kotlin.internal

import dev.larder.Cache
import dev.larder.CacheEntry
import dev.larder.CacheException
import dev.larder.CompositeKey
import dev.larder.Delivery
import java.util.concurrent.CompletableFuture

/**
 * A declared cache as this layer sees it: the engine's cache, and the way to its keys and values.
 *
 * Declarations of one name share memory, so one whose values are not nullable can meet a null that
 * another has loaded. The reads here take that for a miss.
 *
 * In memory, Larder does not look for nulls inside a value. A type that Kotlin infers from Java
 * code counts as nullable.
 */
internal class Binding<K, V>(
    val cache: Cache<Any, V>,
    val keys: KeyMapping<K>,
    val values: ValueType,
    val watchers: Watchers,
    private val textOfKey: ((Any) -> String)? = null,
) {
    /** Returns something that is equal for the engine's keys that share an entry. */
    fun identify(key: Any): Any = textOfKey?.invoke(key) ?: CompositeKey.of(key)

    /** Reads on the calling thread. */
    fun get(key: Any, loader: (Any) -> V): V {
        val value = cache.get(key) { values.loaded(loader(it)) }
        return if (values.admits(value)) value else cache.refresh(key) { values.loaded(loader(it)) }
    }

    suspend fun peek(key: Any): CacheEntry<V>? =
        cache.peekEntryAsync(key).awaitOutcome().orElse(null)?.takeIf { values.admits(it.value()) }

    suspend inline fun <R> read(key: Any, isNull: (R) -> Boolean, read: () -> R): R =
        readAll({ if (isNull(it)) setOf(key) else emptySet() }, read)

    suspend inline fun <R> readAll(keysOfNulls: (R) -> Set<Any>, read: () -> R): R {
        repeat(MAX_READS) {
            val result = read()
            val strays = if (values.admits(null)) emptySet() else keysOfNulls(result)
            if (strays.isEmpty()) return result
            cache.invalidateAllAsync(strays).awaitOutcome()
        }
        throw CacheException(
            "Cache \"${cache.name()}\" keeps being filled with null, which ${values.type} cannot hold. " +
                "Declare the value type as nullable."
        )
    }

    fun invalidateLeading(parts: List<Any?>): CompletableFuture<Delivery> {
        val single = parts.singleOrNull()
        return when {
            keys.instance == null -> invalidateParts(parts)
            parts.isEmpty() -> invalidateInstance()
            keys.takesStrings && single is String -> cache.invalidateAsync(keys.scoped(single))
            else -> invalidateParts(parts)
        }
    }

    /**
     * Invalidates the entries of this instance, or those of all if the key strategy hides whose
     * they are.
     */
    fun invalidateInstance(): CompletableFuture<Delivery> {
        val others = invalidateParts(emptyList())
        if (!keys.takesStrings) return others
        return others.thenCombine(cache.invalidatePrefixAsync(keys.scoped(""))) { first, second ->
            if (first == Delivery.DONE) second else first
        }
    }

    private fun invalidateParts(parts: List<Any?>) =
        cache.invalidateLeadingAsync(*keys.leading(parts).toTypedArray())

    companion object {
        /** A read is repeated only if a nullable declaration has won the race for the next load. */
        const val MAX_READS = 16
    }
}
