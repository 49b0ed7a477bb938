package dev.larder.kotlin

import dev.larder.CacheEntry
import dev.larder.kotlin.internal.Binding
import dev.larder.kotlin.internal.follow
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Job
import kotlinx.coroutines.async
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.launch
import kotlinx.coroutines.sync.Semaphore

/**
 * A [SuspendCache] that has its own loader, which makes it a cached function of one argument.
 * Thread-safe.
 */
public open class SuspendLoadingCache<K, V>
internal constructor(
    binding: Binding<K, V>,
    private val loader: suspend (K) -> V,
    private val bulkLoader: (suspend (Set<K>) -> Map<K, V>)? = null,
) : SuspendCache<K, V>(binding) {
    /** Returns the cached value, or loads it. A hit in memory neither suspends nor dispatches. */
    public suspend fun get(key: K): V = tryGet(key) ?: load(key, loader)

    /** The same as [get]. */
    public suspend operator fun invoke(key: K): V = get(key)

    /** The same as [get], and tells where the value came from. */
    public suspend fun getEntry(key: K): CacheEntry<V> = getEntry(key, loader)

    /**
     * Returns the values of the keys, in their order, through the bulk loader if there is one, else
     * concurrently.
     */
    public suspend fun getAll(keys: Iterable<K>): Map<K, V> =
        if (bulkLoader != null) {
            getAll(keys, bulkLoader)
        } else {
            coroutineScope {
                keys
                    .toSet()
                    .associateWith { async(start = CoroutineStart.UNDISPATCHED) { get(it) } }
                    .mapValues { it.value.await() }
            }
        }

    /**
     * Loads the key now and returns the new value. Other readers get the old one until then, and
     * keep it on a failure.
     */
    public suspend fun refresh(key: K): V = refresh(key, loader)

    /** Emits the current value and each later one; see [SuspendCache.watch]. */
    public fun watch(key: K): Flow<V> = watch(key, loader)

    /**
     * Refreshes each key that the flow emits, one after another, until it ends, the job is
     * cancelled or the manager closes. A refresh that fails is logged and leaves the old value.
     */
    public fun refreshOn(keys: Flow<K>, scope: CoroutineScope): Job =
        cache.follow(keys, scope) { key -> eachOf(listOf(key)) { refresh(it) } }

    /**
     * The same as [refreshOn] for tags: invalidates the tag, and loads again those of its keys that
     * were in memory.
     */
    public fun refreshTagOn(tags: Flow<String>, scope: CoroutineScope): Job =
        cache.follow(tags, scope) { tag ->
            val before = keys()
            invalidateTag(tag)
            eachOf(before - keys()) { get(it) }
        }

    /**
     * The same as [refreshOn] for every key that this node holds in memory or is loading, on any
     * element.
     */
    public fun refreshAllOn(trigger: Flow<*>, scope: CoroutineScope): Job =
        cache.follow(trigger, scope) { eachOf(knownKeys()) { refresh(it) } }

    internal open fun knownKeys(): Set<K> = mapping.owned(cache.loadingKeys()) + keys()

    private suspend fun eachOf(keys: Collection<K>, reload: suspend (K) -> Unit) = coroutineScope {
        val permits = Semaphore(CONCURRENT_RELOADS)
        for (key in keys) {
            permits.acquire()
            launch {
                runCatching { reload(key) }
                    .onFailure {
                        ensureActive()
                        if (it is Error) throw it
                        System.getLogger("dev.larder")
                            .log(System.Logger.Level.WARNING, "A refresh of $cache failed", it)
                    }
                permits.release()
            }
        }
    }
}

private const val CONCURRENT_RELOADS = 16
