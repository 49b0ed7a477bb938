package dev.larder.kotlin.internal

import java.util.concurrent.CompletableFuture
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.locks.LockSupport
import kotlin.coroutines.ContinuationInterceptor
import kotlin.coroutines.CoroutineContext
import kotlin.time.Duration.Companion.seconds
import kotlin.time.TimeSource
import kotlinx.coroutines.yield

// runTest skips ahead whenever no coroutine is ready to run, but a store answers in real time, so
// every timeout would fire while a call waits for it. Under runTest, such a call stays ready.

/** Ends the hold if the call turns out to wait for something else, such as another node's load. */
private val LONGEST_HOLD = 2.seconds
private const val PAUSE_NANOS = 50_000L

/** By name, because kotlinx-coroutines-test is no dependency. */
internal fun CoroutineContext.runsOnVirtualTime(): Boolean =
    this[ContinuationInterceptor]?.javaClass?.name?.startsWith("kotlinx.coroutines.test.") == true

internal suspend fun holdVirtualTimeUntil(done: () -> Boolean) {
    val end = TimeSource.Monotonic.markNow() + LONGEST_HOLD
    while (!done() && end.hasNotPassedNow()) {
        yield()
        if (!done()) LockSupport.parkNanos(PAUSE_NANOS)
    }
}

/** A read under `runTest`. Virtual time passes while a loader of its keys runs, and only then. */
internal class VirtualRead(binding: Binding<*, *>, keys: Collection<Any>) {
    private val cacheName = binding.cache.name()
    private val ids = keys.mapTo(HashSet(), binding::identify)
    private val loaded = CompletableFuture<Unit>()

    @Volatile
    private var isLoading = binding.cache.loadingKeys().any { binding.identify(it) in ids }

    /** Tells all who wait for these keys, whether on this node or on another one of the test. */
    fun loaderStarts() {
        isLoading = true
        for (other in waiting) {
            if (other.cacheName == cacheName && other.ids.any { it in ids }) other.isLoading = true
        }
    }

    fun loaderSucceeded() {
        loaded.complete(Unit)
    }

    /** Holds the time while the store is asked, and again while it takes the loader's value. */
    suspend fun await(outcome: CompletableFuture<*>) {
        waiting += this
        try {
            holdVirtualTimeUntil { outcome.isDone || isLoading }
        } finally {
            waiting -= this
        }
        CompletableFuture.anyOf(outcome, loaded).awaitDone()
        holdVirtualTimeUntil(outcome::isDone)
    }

    private companion object {
        val waiting: MutableSet<VirtualRead> = ConcurrentHashMap.newKeySet()
    }
}
