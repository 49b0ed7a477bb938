package dev.larder.kotlin

import dev.larder.AsyncLoader
import dev.larder.CacheEntry
import dev.larder.CacheEvent
import dev.larder.CacheSettings
import dev.larder.CacheStats
import dev.larder.CompositeKey
import dev.larder.Delivery
import dev.larder.Explanation
import dev.larder.Lookup
import dev.larder.core.LoadContext
import dev.larder.kotlin.internal.Binding
import dev.larder.kotlin.internal.Watch
import dev.larder.kotlin.internal.awaitLoad
import dev.larder.kotlin.internal.awaitOutcome
import dev.larder.kotlin.internal.events
import dev.larder.kotlin.internal.follow
import dev.larder.kotlin.internal.watchLoads
import java.util.concurrent.CompletableFuture
import kotlin.coroutines.CoroutineContext
import kotlin.time.Duration
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.Job
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.withContext

/**
 * A [Cache][dev.larder.Cache] for coroutines, whose reads bring their own loader. Thread-safe; no
 * member blocks its caller's thread.
 *
 * A loader runs in the context of the caller that started it, but not in its job. A cancelled
 * reader leaves the others alone, and the load is cancelled when none is left. Cancelling a write
 * or an invalidation ends the wait for it, and does not take it back.
 */
public open class SuspendCache<K, V> internal constructor(internal val binding: Binding<K, V>) {
    internal val cache = binding.cache
    internal val mapping = binding.keys

    /** The name that the cache was declared with. */
    public val name: String
        get() = cache.name()

    /** Returns the settings in force. */
    public fun settings(): CacheSettings = cache.settings()

    /** Returns a snapshot of this node's statistics, which all declarations of the name share. */
    public fun stats(): CacheStats = cache.stats()

    /** Returns a snapshot of the keys that have a live value in this node's memory. */
    public fun keys(): Set<K> = mapping.owned(cache.keys())

    /** Returns the cached value, or loads it. A hit in memory neither suspends nor dispatches. */
    public suspend inline fun get(key: K, crossinline loader: suspend (K) -> V): V =
        tryGet(key) ?: load(key) { loader(it) }

    /** The same as [get], and tells where the value came from. */
    public suspend fun getEntry(key: K, loader: suspend (K) -> V): CacheEntry<V> =
        binding.read(mapping.toEngine(key), { it.value() == null }) {
            through(key, loader, cache::getEntryAsync)
        }

    /**
     * Returns the values of the keys, in their order. The loader is asked, in one call, for the
     * keys that are neither cached nor being loaded. A key that it leaves out is absent from the
     * result.
     */
    public suspend fun getAll(keys: Iterable<K>, loader: suspend (Set<K>) -> Map<K, V>): Map<K, V> {
        val given = keys.associateBy(mapping::toEngine)
        val bulk: suspend (Set<Any>) -> Map<Any, V> = { missing ->
            loader(missing.mapTo(LinkedHashSet(), given::getValue)).entries.associate {
                mapping.toEngine(it.key) to binding.values.loaded(it.value)
            }
        }
        val values =
            binding
                .readAll({ found -> found.filterValues { it == null }.keys }) {
                    binding.awaitLoad(given.keys, bulk, producer = null) {
                        cache.getAllAsync(given.keys, it)
                    }
                }
                .mapKeys { binding.identify(it.key) }
        return given.keys
            .filter { binding.identify(it) in values }
            .associate { given.getValue(it) to values.getValue(binding.identify(it)) }
    }

    /**
     * Loads the key now and returns the new value. Other readers get the old one until then, and
     * keep it on a failure.
     */
    public suspend fun refresh(key: K, loader: suspend (K) -> V): V =
        through(key, loader, cache::refreshAsync)

    /** Returns the value that memory or the store holds, or null. Never loads. */
    public suspend fun peek(key: K): V? = peekEntry(key)?.value()

    /** The same as [peek], and tells a cached null from no entry. */
    public suspend fun peekEntry(key: K): CacheEntry<V>? = binding.peek(mapping.toEngine(key))

    /** Tells whether memory or the store holds a value for the key. */
    public suspend fun contains(key: K): Boolean = peekEntry(key) != null

    /**
     * Tells which tiers hold the key, since when and until when, and what its entry depends on. It
     * changes and counts nothing, and waits for the store on [Dispatchers.IO].
     */
    public suspend fun explain(key: K): Explanation =
        withContext(Dispatchers.IO) { cache.explain(mapping.toEngine(key)) }

    /**
     * Looks the key up for a caller that does the loading itself. Close the result; see [Lookup].
     */
    public suspend fun lookup(key: K): SuspendLookup<V> {
        val id = mapping.toEngine(key)
        return binding.read(id, { it.entry?.run { value() == null } == true }) { lookUp(id) }
    }

    private suspend fun lookUp(id: Any): SuspendLookup<V> {
        val lookup = cache.lookupAsync(id)
        return try {
            SuspendLookup(lookup.copy().awaitOutcome())
        } catch (e: CancellationException) {
            lookup.thenAccept { it.close() }
            throw e
        }
    }

    /** Invalidates the key and stores this value in its place, for [ttl] if that is given. */
    public suspend fun put(key: K, value: V, ttl: Duration? = null): Delivery {
        val id = mapping.toEngine(key)
        return (if (ttl == null) {
                cache.putAsync(id, value)
            } else {
                cache.putAsync(id, value, ttl.toJava())
            })
            .awaitOutcome()
    }

    /** Invalidates one key. */
    public suspend fun invalidate(key: K): Delivery =
        cache.invalidateAsync(mapping.toEngine(key)).awaitOutcome()

    /** Invalidates several keys. */
    public suspend fun invalidateAll(keys: Iterable<K>): Delivery =
        cache.invalidateAllAsync(keys.map(mapping::toEngine)).awaitOutcome()

    /** Invalidates the whole cache, or with `perInstance` the entries of this instance. */
    public suspend fun invalidateAll(): Delivery =
        if (mapping.instance == null) {
            cache.invalidateAllAsync().awaitOutcome()
        } else {
            binding.invalidateInstance().awaitOutcome()
        }

    /** Invalidates the string keys that start with the prefix. */
    public suspend fun invalidatePrefix(prefix: String): Delivery =
        cache.invalidatePrefixAsync(mapping.scoped(prefix)).awaitOutcome()

    /** Invalidates the string keys that match a glob. */
    public suspend fun invalidatePattern(glob: String): Delivery =
        cache.invalidatePatternAsync(mapping.scoped(glob)).awaitOutcome()

    /** Invalidates the keys whose first arguments, or first components, equal these. */
    public suspend fun invalidateLeading(vararg parts: Any?): Delivery =
        binding.invalidateLeading(parts.asList()).awaitOutcome()

    /**
     * Invalidates the entries of this cache that carry the tag, those of other instances included.
     */
    public suspend fun invalidateTag(tag: String): Delivery =
        cache.invalidateTagAsync(tag).awaitOutcome()

    /**
     * Emits the current value, and a fresh one after each invalidation, put or reload, here or on
     * another node. A slow collector skips to the latest value. The flow fails if a load does, and
     * ends when the manager closes.
     */
    public fun watch(key: K, loader: suspend (K) -> V): Flow<V> = flow {
        Watch(binding, mapping.toEngine(key)) { load(key, loader) }.run(this)
    }

    /**
     * Emits whether a loader of this key is running on this node, now and on each change, until the
     * manager closes.
     */
    public fun watchLoading(key: K): Flow<Boolean> {
        val id = binding.identify(mapping.toEngine(key))
        return cache.watchLoads { running -> running.any { binding.identify(it) == id } }
    }

    /** The same for the loaders of all keys. */
    public fun watchLoading(): Flow<Boolean> = cache.watchLoads { it.any(mapping::owns) }

    /**
     * Emits events of the given types, or of all, from when collection starts until the manager
     * closes. The cache never waits for a collector: one that is [capacity] events behind loses the
     * oldest.
     */
    public fun events(
        vararg types: CacheEvent.Type,
        capacity: Int = 1024,
    ): Flow<CacheEvent<K & Any, V>> {
        require(capacity > 0) { "capacity must be 1 or more, not $capacity" }
        return binding.events(types.toSet().ifEmpty { CacheEvent.Type.entries.toSet() }, capacity)
    }

    /**
     * Invalidates each key that the flow emits, until it ends, the job is cancelled or the manager
     * closes.
     */
    public fun invalidateOn(keys: Flow<K>, scope: CoroutineScope): Job =
        cache.follow(keys, scope) { invalidate(it) }

    /** The same as [invalidateOn], for tags. */
    public fun invalidateTagOn(tags: Flow<String>, scope: CoroutineScope): Job =
        cache.follow(tags, scope) { invalidateTag(it) }

    /** The same as [invalidateOn], for the whole cache on any element. */
    public fun invalidateAllOn(trigger: Flow<*>, scope: CoroutineScope): Job =
        cache.follow(trigger, scope) { invalidateAll() }

    @PublishedApi internal fun tryGet(key: K): V? = cache.tryGet(mapping.toEngine(key))

    @PublishedApi
    internal suspend fun load(key: K, loader: suspend (K) -> V): V =
        binding.read(mapping.toEngine(key), { it == null }) {
            through(key, loader, cache::getAsync)
        }

    private suspend fun <R> through(
        key: K,
        loader: suspend (K) -> V,
        read: (Any, AsyncLoader<Any, V>) -> CompletableFuture<R>,
    ): R =
        binding.awaitLoad<CompositeKey, V, R>(
            listOf(mapping.toEngine(key)),
            { binding.values.loaded(loader(mapping.toLoad(key, it))) },
        ) { start ->
            read(mapping.toEngine(key)) { start.load(CompositeKey.of(it)) }
        }
}

/**
 * A [Lookup] for coroutines: an entry, or the right to store what the caller goes on to load.
 * Thread-safe.
 */
public class SuspendLookup<V> internal constructor(private val lookup: Lookup<V>) : AutoCloseable {
    /** The entry, or null after a miss. */
    public val entry: CacheEntry<V>?
        get() = lookup.entry().orElse(null)

    /**
     * The context in which to compute the value after a miss. If the cache tracks dependencies,
     * what is read in it becomes a dependency of that value.
     */
    public val loadContext: CoroutineContext
        get() = LoadContext.of(lookup).asContextElement()

    /**
     * Stores the value unless the key was invalidated or filled since the lookup, and tells whether
     * it did.
     */
    public suspend fun fill(value: V): Boolean = lookup.fillAsync(value).awaitOutcome()

    /** Gives up the right to fill. */
    override fun close(): Unit = lookup.close()
}
