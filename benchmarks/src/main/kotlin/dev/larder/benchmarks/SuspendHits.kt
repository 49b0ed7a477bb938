package dev.larder.benchmarks

import com.github.benmanes.caffeine.cache.AsyncLoadingCache
import dev.larder.CacheManager
import dev.larder.kotlin.cached
import kotlin.coroutines.Continuation
import kotlin.coroutines.EmptyCoroutineContext
import kotlin.coroutines.intrinsics.startCoroutineUninterceptedOrReturn
import kotlin.time.Duration.Companion.minutes
import kotlinx.coroutines.future.await
import kotlinx.coroutines.runBlocking

/** The Kotlin half of `SuspendBenchmark`. */
internal class SuspendHits(
    style: String,
    private val caches: CacheManager,
    private val caffeine: AsyncLoadingCache<Long, String>,
    private val value: String,
    private val keys: Array<Long>,
) {
    private val find by caches.cached<Long, String>(ttl = 10.minutes) { value }
    private var next = 0

    private val reads: suspend Int.() -> Int =
        when (style) {
            "delegate" -> {
                { repeated(this) { find(keys[it]) } }
            }
            "call" -> {
                { repeated(this) { caches.cached("call", keys[it], ttl = 10.minutes) { value } } }
            }
            else -> {
                { repeated(this) { caffeine.get(keys[it]).await() } }
            }
        }

    init {
        runBlocking { keys.size.reads() }
        System.gc() // for the reason given at Contenders.readEach
    }

    private inline fun repeated(count: Int, read: (Int) -> String): Int {
        var length = 0
        repeat(count) { length += read(next++ and (keys.size - 1)).length }
        return length
    }

    /** Has no dispatcher to offer, and fails if a read suspends. */
    fun run(count: Int): Int =
        checkNotNull(
            reads.startCoroutineUninterceptedOrReturn(count, Continuation(EmptyCoroutineContext) {})
                as? Int
        ) {
            "A hit suspended"
        }
}
