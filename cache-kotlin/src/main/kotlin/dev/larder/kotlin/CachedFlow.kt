package dev.larder.kotlin

import dev.larder.CacheManager
import dev.larder.CacheStats
import dev.larder.CompositeKey
import dev.larder.Delivery
import dev.larder.Tiers
import dev.larder.core.LoadContext
import dev.larder.kotlin.internal.Binding
import dev.larder.kotlin.internal.Broadcast
import dev.larder.kotlin.internal.Declarer
import dev.larder.kotlin.internal.KeyMapping
import dev.larder.kotlin.internal.ManagerState
import dev.larder.kotlin.internal.Producer
import dev.larder.kotlin.internal.Upstream
import dev.larder.kotlin.internal.awaitOutcome
import dev.larder.kotlin.internal.constant
import dev.larder.kotlin.internal.follow
import java.util.concurrent.CompletableFuture
import kotlin.reflect.KType
import kotlin.reflect.KTypeProjection
import kotlin.reflect.typeOf
import kotlin.time.Duration
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Job
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.emitAll
import kotlinx.coroutines.flow.flow

/** What a late collector of a cached flow is given first. Immutable. */
public class Replay
private constructor(
    internal val elements: Int,
    internal val maxAge: Duration,
    internal val whole: Boolean,
) {
    init {
        require(elements >= 0 && maxAge.isPositive()) {
            "A replay needs zero or more elements and a positive age, not $elements and $maxAge"
        }
    }

    /** The kinds of replay. */
    public companion object {
        /**
         * Every element. A flow that emits more than [limit] is not cached: a later collector
         * starts it anew.
         */
        public fun all(limit: Int = 10_000): Replay = Replay(limit, Duration.INFINITE, whole = true)

        /** The last [elements], without those that have reached [maxAge]. */
        public fun last(elements: Int, maxAge: Duration = Duration.INFINITE): Replay =
            Replay(elements, maxAge, whole = false)
    }
}

/**
 * A cached function that returns a flow: all collectors of a key share one collection of it.
 * Thread-safe.
 *
 * That collection runs in the context of the first collector, but not in its job. One that fails or
 * is stopped is never replayed. Elements stay in this node's memory, while invalidations reach
 * other nodes. A flow that waits for its own elements fails with a
 * [LoadCycleException][dev.larder.LoadCycleException].
 */
public open class CachedFlow<K, T>
internal constructor(
    private val manager: CacheManager,
    private val binding: Binding<K, Broadcast<Any?>>,
    private val sharing: Sharing,
    private val function: (K) -> Flow<T>,
) {
    private val entries = SuspendCache(binding)
    private val upstreams = ManagerState.of(manager).upstreamsOf(binding.cache)

    /** The name of its cache. */
    public val name: String
        get() = entries.name

    /** Returns the shared flow of the key. Nothing starts until it is collected. */
    public operator fun invoke(key: K): Flow<T> = flow {
        do {
            val restart = join(key).collect(this)
        } while (restart)
    }

    /**
     * Makes later collectors start the key's flow anew. Those who are collecting it go on
     * undisturbed.
     */
    public suspend fun invalidate(key: K): Delivery = entries.invalidate(key)

    /** The same as [invalidate], for all keys. */
    public suspend fun invalidateAll(): Delivery = entries.invalidateAll()

    /**
     * Invalidates the key, and moves this node's collectors over to a new collection of its flow.
     */
    public suspend fun refresh(key: K) {
        val id = binding.identify(entries.mapping.toEngine(key))
        restart({ binding.identify(it) == id }) { invalidate(key) }
    }

    /**
     * Calls [invalidate] for each key that the flow emits, until it ends, the job is cancelled or
     * the manager closes.
     */
    public fun invalidateOn(keys: Flow<K>, scope: CoroutineScope): Job =
        entries.invalidateOn(keys, scope)

    /** The same as [invalidateOn], with [refresh]. */
    public fun refreshOn(keys: Flow<K>, scope: CoroutineScope): Job =
        entries.cache.follow(keys, scope) { refresh(it) }

    /** The same as [refreshOn], for all keys on any element. */
    public fun refreshAllOn(trigger: Flow<*>, scope: CoroutineScope): Job =
        entries.cache.follow(trigger, scope) {
            restart(entries.mapping::owns) { invalidateAll() }
        }

    /** Returns a snapshot of this node's statistics, in which each collection is a read. */
    public fun stats(): CacheStats = entries.stats()

    private suspend fun restart(covers: (Any) -> Boolean, invalidate: suspend () -> Unit) {
        val old = upstreams.running.filter { covers(checkNotNull(it.key.parts()[0])) }
        try {
            invalidate()
        } finally {
            old.forEach { it.restart() }
        }
    }

    /** An audit, which settings can ask for, is given the entry that it checks: it is no value. */
    private fun entryOf(id: Any): CompletableFuture<Broadcast<Any?>> =
        if (LoadContext.current().isBackground) {
            entries.cache.peekEntryAsync(id).thenApply { it.orElse(null)?.value() ?: Broadcast() }
        } else {
            CompletableFuture.completedFuture(Broadcast())
        }

    @Suppress("UNCHECKED_CAST")
    private suspend fun join(key: K): Upstream<T>.Member {
        val id = entries.mapping.toEngine(key)
        val snapshot = CompositeKey.of(id)
        val broadcast = entries.cache.getAsync(id, ::entryOf).awaitOutcome() as Broadcast<T>
        // An entry that the cache did not keep gets no removal event.
        if (sharing.stopWhenIdle || entries.peek(key) !== broadcast) broadcast.retire()
        return broadcast.join {
            Upstream(
                snapshot,
                Producer.ofFlow(name, entries.mapping.toLoad(key, snapshot)),
                sharing.replay,
                manager.clock(),
                upstreams,
                flow { emitAll(function(entries.mapping.toLoad(key, snapshot))) },
            )
        }
    }
}

/** A [CachedFlow] without arguments. Thread-safe. */
public class CachedFlow0<T>
internal constructor(
    manager: CacheManager,
    binding: Binding<Unit, Broadcast<Any?>>,
    sharing: Sharing,
    function: () -> Flow<T>,
) : CachedFlow<Unit, T>(manager, binding, sharing, { function() }) {
    /** Returns the shared flow. Nothing starts until it is collected. */
    public operator fun invoke(): Flow<T> = invoke(Unit)

    /** Makes later collectors start the flow anew. */
    public suspend fun invalidate(): Delivery = invalidate(Unit)

    /** Invalidates the flow, and moves this node's collectors over to a new collection of it. */
    public suspend fun refresh(): Unit = refresh(Unit)
}

/**
 * Delegates to a cached function that returns a flow. The [ttl] counts from the first collection of
 * a key. With [stopWhenIdle], a flow is cancelled when its last collector leaves; otherwise it runs
 * on until its entry leaves the cache. The other parameters are those of [cached].
 */
public inline fun <reified K, reified T> CacheManager.cachedFlow(
    ttl: Duration? = null,
    name: String? = null,
    perInstance: Boolean = false,
    replay: Replay = Replay.all(),
    stopWhenIdle: Boolean = false,
    noinline options: CacheOptions<K, *>.() -> Unit = {},
    function: PlainLoader<K, Flow<T>>,
): CacheDelegate<CachedFlow<K, T>> =
    flowDelegate(
        typeOf<K>(),
        DelegateSpec(typeOf<T>(), ttl, name, perInstance, options),
        Sharing(replay, stopWhenIdle),
        function,
    )

/** The same for a function without arguments. */
public inline fun <reified T> CacheManager.cachedFlow(
    ttl: Duration? = null,
    name: String? = null,
    perInstance: Boolean = false,
    replay: Replay = Replay.all(),
    stopWhenIdle: Boolean = false,
    noinline options: CacheOptions<Unit, *>.() -> Unit = {},
    noinline function: () -> Flow<T>,
): CacheDelegate<CachedFlow0<T>> =
    flowDelegate0(
        DelegateSpec(typeOf<T>(), ttl, name, perInstance, options),
        Sharing(replay, stopWhenIdle),
        function,
    )

@PublishedApi internal class Sharing(val replay: Replay, val stopWhenIdle: Boolean)

@PublishedApi
internal fun <K, T> CacheManager.flowDelegate(
    keyType: KType,
    spec: DelegateSpec<K, Any>,
    sharing: Sharing,
    function: PlainLoader<K, Flow<T>>,
): CacheDelegate<CachedFlow<K, T>> =
    Declarer(this, spec.ofBroadcasts(), KeyMapping.of(keyType)) {
        constant(CachedFlow(this, it, sharing, function::load))
    }

@PublishedApi
internal fun <T> CacheManager.flowDelegate0(
    spec: DelegateSpec<Unit, Any>,
    sharing: Sharing,
    function: () -> Flow<T>,
): CacheDelegate<CachedFlow0<T>> =
    Declarer(this, spec.ofBroadcasts(), KeyMapping.none()) {
        constant(CachedFlow0(this, it, sharing, function))
    }

/** Names the element type, so that declarations of one name must agree on it. */
private fun broadcastOf(element: KType): KType =
    object : KType by typeOf<Broadcast<*>>() {
        override val arguments = listOf(KTypeProjection.invariant(element))
    }

@Suppress("UNCHECKED_CAST")
internal fun <K> DelegateSpec<K, Any>.ofBroadcasts() =
    DelegateSpec<K, Broadcast<Any?>>(broadcastOf(valueType), ttl, name, perInstance) {
        tiers(Tiers.MEMORY_ONLY)
        // The manager's defaults are meant for values, and would copy an entry or replace it behind
        // its collectors.
        refreshAfter(Duration.ZERO)
        audit(0.0)
        copyOnRead { it }
        holdsFlows = true
        options(this as CacheOptions<K, Any>)
    }
