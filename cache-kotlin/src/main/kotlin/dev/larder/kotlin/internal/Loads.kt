package dev.larder.kotlin.internal

import dev.larder.AsyncLoader
import dev.larder.CacheException
import dev.larder.LoadTimeoutException
import dev.larder.core.LoadContext
import java.util.concurrent.CompletableFuture
import java.util.concurrent.CompletionException
import kotlin.coroutines.AbstractCoroutineContextElement
import kotlin.coroutines.ContinuationInterceptor
import kotlin.coroutines.CoroutineContext
import kotlin.coroutines.EmptyCoroutineContext
import kotlin.coroutines.resume
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.Job
import kotlinx.coroutines.ThreadContextElement
import kotlinx.coroutines.TimeoutCancellationException
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.future.future
import kotlinx.coroutines.suspendCancellableCoroutine
import kotlinx.coroutines.withContext
import kotlinx.coroutines.yield

/**
 * The one way from a suspend loader to the engine: [start] is given the loader in the engine's
 * form, and its future is awaited. The engine decides who loads, and cancels the loader's future
 * when the last caller has left.
 *
 * @param keys the engine's keys that are read
 * @param producer what the load is to a cached flow, if it is the load of one key
 */
internal suspend fun <K : Any, V, R> Binding<*, *>.awaitLoad(
    keys: Collection<Any>,
    loader: suspend (K) -> V,
    producer: Producer? = Producer.ofLoad(this, keys.single()),
    start: (AsyncLoader<K, V>) -> CompletableFuture<R>,
): R {
    val caller = currentCoroutineContext()
    caller.ensureActive()
    // Without the job, so that the load can outlive its starter for the sake of other callers.
    val inherited = caller.minusKey(Job).minusKey(CurrentLoad) + (producer ?: EmptyCoroutineContext)
    val virtual = if (caller.runsOnVirtualTime()) VirtualRead(this, keys) else null
    val outcome = start { key ->
        val load = LoadContext.current()
        CoroutineScope(if (load.isBackground) inherited.apartFromCaller() else inherited).future {
            // A dispatcher may run this at once, within the hit that has started the refresh.
            if (load.isBackground) yield()
            virtual?.loaderStarts()
            // The future completes outside the load's context, or the engine would answer
            // the waiters on its own threads, which virtual time does not wait for.
            withContext(CurrentLoad(load)) { runCatching { loader(key) } }
                .onSuccess { virtual?.loaderSucceeded() }
                .getOrElse {
                    ensureActive()
                    throw it.asFailure()
                }
        }
    }
    suspend fun receive(): R {
        virtual?.await(outcome)
        return outcome.awaitOutcome()
    }
    return try {
        if (producer == null) receive() else producer.awaitedWhile({ !outcome.isDone }, ::receive)
    } finally {
        outcome.cancel(false)
    }
}

/**
 * Returns the context for a refresh that nobody waits for. Two dispatchers have no thread but the
 * caller's: the unconfined one, and the event loop that `runBlocking` drains before it returns.
 */
private fun CoroutineContext.apartFromCaller(): CoroutineContext {
    val dispatcher = this[ContinuationInterceptor]
    val borrowsThread =
        dispatcher === Dispatchers.Unconfined ||
            dispatcher?.javaClass?.simpleName?.endsWith("EventLoop") == true
    return minusKey(Producer).let { if (borrowsThread) it + Dispatchers.IO else it }
}

/**
 * Waits for the engine. Unlike `await`, it throws the very exception of the loader, and never a
 * foreign cancellation.
 */
internal suspend fun <T> CompletableFuture<T>.awaitOutcome(): T {
    if (!isDone) {
        try {
            if (currentCoroutineContext().runsOnVirtualTime()) holdVirtualTimeUntil(::isDone)
            awaitDone()
        } finally {
            // Here and not in a cancellation handler, where a long chain of recursive loads would
            // unwind on one stack.
            cancel(false)
        }
    }
    if (isCompletedExceptionally) {
        val thrown: Throwable = handle { _, failure -> failure }.join()
        throw ((thrown as? CompletionException)?.cause ?: thrown).asFailure()
    }
    return join()
}

internal suspend fun CompletableFuture<*>.awaitDone() {
    if (!isDone) {
        suspendCancellableCoroutine { waiter -> whenComplete { _, _ -> waiter.resume(Unit) } }
    }
}

/**
 * A cancellation that is thrown at another coroutine would end that one silently, so it travels as
 * a cause.
 */
internal fun Throwable.asFailure(): Throwable =
    when (this) {
        is TimeoutCancellationException ->
            LoadTimeoutException("A loader's own timeout ran out: $message").initCause(this)
        is CancellationException ->
            CacheException("A loader was cancelled while its callers still waited", this)
        else -> this
    }

/**
 * Tells the engine which load a coroutine works for, on whichever thread it runs, so that its reads
 * are tracked and cycles are found.
 */
internal class CurrentLoad(private val load: LoadContext) :
    AbstractCoroutineContextElement(CurrentLoad), ThreadContextElement<LoadContext> {
    override fun updateThreadContext(context: CoroutineContext): LoadContext = load.attach()

    override fun restoreThreadContext(context: CoroutineContext, oldState: LoadContext) {
        oldState.attach()
    }

    companion object Key : CoroutineContext.Key<CurrentLoad>
}
