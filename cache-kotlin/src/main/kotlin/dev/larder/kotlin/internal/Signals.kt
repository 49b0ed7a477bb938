package dev.larder.kotlin.internal

import dev.larder.Cache
import dev.larder.CacheEvent
import kotlin.time.Duration.Companion.milliseconds
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Job
import kotlinx.coroutines.channels.BufferOverflow
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.buffer
import kotlinx.coroutines.flow.channelFlow
import kotlinx.coroutines.flow.conflate
import kotlinx.coroutines.flow.distinctUntilChanged
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.launch

/**
 * The cache's events until it closes. The listener never waits: a full buffer loses its oldest
 * event.
 */
internal fun <K, V> Binding<K, V>.events(
    types: Set<CacheEvent.Type>,
    capacity: Int,
): Flow<CacheEvent<K & Any, V>> =
    cache.listen(types, capacity, first = null) { event ->
        val key = event.key()
        if (event.type() in types && (key == null || keys.owns(key))) {
            CallersEvent(event, keys)
        } else {
            null
        }
    }

/** The answer to a question about running loads, now and whenever it changes. */
internal fun Cache<Any, *>.watchLoads(question: (Set<Any>) -> Boolean): Flow<Boolean> {
    val changes =
        listen(setOf(CacheEvent.Type.LOAD_START, CacheEvent.Type.LOAD_END), 1, first = Unit) {}
    // An audit goes on for a moment after its load, and then ends without an event.
    val looks =
        if (settings().auditShare() > 0) changes.alsoAfter { question(loadingKeys()) } else changes
    return looks.map { question(loadingKeys()) }.distinctUntilChanged()
}

/** Follows each element by another, once the condition has ceased to hold. */
private fun Flow<Unit>.alsoAfter(condition: () -> Boolean): Flow<Unit> = channelFlow {
    var polling: Job? = null
    collect {
        polling?.cancel()
        send(Unit)
        polling = launch {
            while (condition()) delay(AUDIT_POLL)
            send(Unit)
        }
    }
    polling?.cancel()
}
    .conflate()

private val AUDIT_POLL = 50.milliseconds

private fun <V, T : Any> Cache<Any, V>.listen(
    types: Set<CacheEvent.Type>,
    capacity: Int,
    first: T?,
    pick: (CacheEvent<Any, V>) -> T?,
): Flow<T> = flow {
    val buffer = Channel<T>(capacity, BufferOverflow.DROP_OLDEST)
    val listener = { event: CacheEvent<Any, V> ->
        pick(event)?.let(buffer::trySend)
        if (event.type() == CacheEvent.Type.CLOSE) buffer.close()
    }
    addListener(listener, *(types + CacheEvent.Type.CLOSE).toTypedArray()).use {
        first?.let(buffer::trySend)
        for (item in buffer) emit(item)
    }
}

/** Acts on each element, until the flow ends, the scope is cancelled or the cache closes. */
internal fun <T> Cache<Any, *>.follow(
    trigger: Flow<T>,
    scope: CoroutineScope,
    action: suspend (T) -> Unit,
): Job {
    val closed = Job()
    val listener = addListener({ closed.complete() }, CacheEvent.Type.CLOSE)
    // Undispatched, so that what a hot flow emits right after this call is not missed.
    val job =
        scope.launch(start = CoroutineStart.UNDISPATCHED) {
            trigger.collect {
                unlessClosed { action(it) }
                    ?: throw CancellationException("The cache manager is closed")
            }
        }
    closed.invokeOnCompletion { job.cancel() }
    job.invokeOnCompletion { listener.close() }
    return job
}

/**
 * Returns null if the block fails because the cache is closed. Asks the cache, which refuses calls
 * before it tells its listeners.
 */
internal inline fun <T> Cache<Any, *>.unlessClosed(block: () -> T): T? =
    try {
        block()
    } catch (e: IllegalStateException) {
        if (e !is CancellationException && isClosed()) null else throw e
    }

internal fun Cache<Any, *>.isClosed(): Boolean = runCatching {
    addListener({}, CacheEvent.Type.CLOSE).close()
}
    .isFailure

private class CallersEvent<K, V>(
    private val event: CacheEvent<Any, V>,
    private val keys: KeyMapping<K>,
) : CacheEvent<K & Any, V> {
    override fun type() = event.type()

    override fun cacheName() = event.cacheName()

    override fun key() = event.key()?.let(keys::fromEngine)

    override fun value() = event.value()

    override fun cause() = event.cause()

    override fun failure() = event.failure()

    override fun loadTime() = event.loadTime()

    override fun age() = event.age()

    override fun affects(key: K & Any) = event.affects(keys.toEngine(key))

    override fun toString() = event.toString()
}
