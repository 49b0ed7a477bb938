package dev.larder.kotlin.internal

import dev.larder.Cache
import dev.larder.CacheEvent
import dev.larder.CompositeKey
import dev.larder.kotlin.Replay
import dev.larder.spi.CacheClock
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.atomic.AtomicInteger
import java.util.concurrent.atomic.AtomicReference
import kotlin.coroutines.CoroutineContext
import kotlin.time.Duration.Companion.nanoseconds
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Job
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.FlowCollector
import kotlinx.coroutines.launch

internal const val FLOWS_CANNOT_TRACK =
    "cannot track dependencies, because its entry is made before the flow has read anything. " +
        "Cache the flow's toList() with `cached`, or give the flow and its sources a tag."

/** The running upstreams of one cache of flows. */
internal class Upstreams(cache: Cache<Any, Broadcast<Any?>>) {
    val running: MutableSet<Upstream<*>> = ConcurrentHashMap.newKeySet()

    @Volatile
    var closed = false
        private set

    init {
        if (cache.settings().tracksDependencies()) {
            System.getLogger("dev.larder")
                .log(
                    System.Logger.Level.WARNING,
                    "The cached flow \"${cache.name()}\" $FLOWS_CANNOT_TRACK",
                )
        }
        cache.addListener({ it.value()?.retire() }, CacheEvent.Type.REMOVAL)
        cache.addListener(
            {
                closed = true
                running.forEach { it.end(closedFailure()) }
            },
            CacheEvent.Type.CLOSE,
        )
    }

    fun closedFailure() = IllegalStateException("The cache manager is closed")
}

/**
 * The entry of one key in a cache of flows. It holds an upstream, and replaces one that cannot be
 * joined any more.
 */
internal class Broadcast<T> {
    private var upstream: Upstream<T>? = null
    private var retired = false

    @Synchronized
    fun join(create: () -> Upstream<T>): Upstream<T>.Member =
        upstream?.join()
            ?: create().let {
                upstream = it
                val first = checkNotNull(it.join())
                if (retired) it.stopWhenIdle()
                first
            }

    /** The entry has left the cache, so its upstream is only for those who collect it already. */
    fun retire() {
        synchronized(this) {
                retired = true
                upstream
            }
            ?.stopWhenIdle()
    }
}

/**
 * One collection of a flow, passed on to its members and kept for late ones. No lock is held while
 * user code runs.
 */
internal class Upstream<T>(
    /** A snapshot, whose one part is the engine's key. */
    val key: CompositeKey,
    private val producer: Producer,
    private val replay: Replay,
    private val clock: CacheClock,
    private val upstreams: Upstreams,
    source: Flow<T>,
) {
    /** The end of a collection that was cut off on purpose. */
    private class Restart : Exception(null, null, false, false)

    private class Element<T>(val value: T, val at: Long)

    inner class Member(private val missed: List<T>, private val complete: Boolean) {
        val inbox = Channel<T>(maxOf(replay.elements, MIN_LEAD))

        /** Rises before an element is sent and falls after the wait for it has ended. */
        val unread = AtomicInteger()

        /** Passes the elements on, and tells whether the key is to be collected anew. */
        suspend fun collect(collector: FlowCollector<T>): Boolean {
            try {
                start(currentCoroutineContext())
                missed.forEach { collector.emit(it) }
                while (!complete && failure !is Restart) {
                    val next =
                        producer.awaitedWhile({ unread.get() == 0 && !ended }) {
                            inbox.receiveCatching()
                        }
                    if (next.isClosed) break
                    unread.decrementAndGet()
                    collector.emit(next.getOrThrow())
                }
                return failure?.let { it is Restart || throw it } ?: false
            } finally {
                inbox.cancel()
                leave(this)
            }
        }
    }

    private val job = Job()

    /** Let go of at the start, since it may hold the instance that made it. */
    private val unstarted = AtomicReference(source)
    private val window = ArrayDeque<Element<T>>()
    private var members = emptyList<Member>()
    private var joinable = true
    private var needsMembers = false

    @Volatile private var ended = false

    @Volatile private var failure: Throwable? = null

    @Synchronized
    fun join(): Member? {
        if (!joinable) return null
        dropOld()
        return Member(window.map { it.value }, complete = ended).also { if (!ended) members += it }
    }

    fun stopWhenIdle() {
        synchronized(this) { needsMembers = true }
        leave(null)
    }

    fun restart() = end(Restart())

    /** Ends the collection. Only one that has ended without a failure is replayed afterwards. */
    fun end(cause: Throwable?) {
        val told =
            synchronized(this) {
                if (ended) return
                ended = true
                failure = cause
                if (cause != null) forget()
                members
            }
        upstreams.running -= this
        job.cancel()
        told.forEach { it.inbox.close() }
    }

    private fun start(starter: CoroutineContext) {
        val source = unstarted.getAndSet(null) ?: return
        upstreams.running += this
        if (upstreams.closed) end(upstreams.closedFailure())
        var outcome: Result<Unit>? = null
        CoroutineScope(starter + job + producer)
            .launch { outcome = runCatching { source.collect { pass(it) } } }
            .invokeOnCompletion { cancelled ->
                end((cancelled ?: outcome?.exceptionOrNull())?.asFailure())
            }
    }

    private suspend fun pass(value: T) {
        val receivers =
            synchronized(this) {
                if (joinable) keep(value)
                members
            }
        if (receivers.isEmpty()) leave(null)
        receivers.forEach { it.unread.incrementAndGet() }
        for (member in receivers) {
            // A member that has left has cancelled its inbox.
            runCatching { member.inbox.send(value) }
        }
        currentCoroutineContext().ensureActive()
    }

    private fun keep(value: T) {
        window += Element(value, clock.nanoTime())
        dropOld()
        if (window.size > replay.elements) {
            if (replay.whole) forget() else window.removeFirst()
        }
    }

    private fun dropOld() {
        val now = clock.nanoTime()
        while (window.isNotEmpty() && (now - window.first().at).nanoseconds >= replay.maxAge) {
            window.removeFirst()
        }
    }

    private fun forget() {
        joinable = false
        needsMembers = true
        window.clear()
    }

    private fun leave(member: Member?) {
        synchronized(this) {
            if (member != null) members -= member
            if (ended || !needsMembers || members.isNotEmpty()) return
            forget()
        }
        restart()
    }

    private companion object {
        /** How far the upstream may at least get ahead of its slowest member. */
        const val MIN_LEAD = 64
    }
}
