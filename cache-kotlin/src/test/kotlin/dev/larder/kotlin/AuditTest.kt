package dev.larder.kotlin

import dev.larder.CacheEvent
import dev.larder.CacheManager
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.util.concurrent.CompletableFuture
import java.util.concurrent.CountDownLatch
import java.util.concurrent.TimeUnit
import java.util.concurrent.atomic.AtomicInteger
import kotlin.coroutines.EmptyCoroutineContext
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.produceIn
import kotlinx.coroutines.future.await
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeout

class AuditTest :
    FunSpec({
        fun audited(name: String, body: suspend CoroutineScope.(CacheManager) -> Unit) =
            test(name) {
                larder { settings(mapOf("caches.c.audit" to "1")) }
                    .use { withTimeout(45.seconds) { body(it) } }
            }

        val forms: Map<String, suspend CacheManager.(() -> Int) -> Int> =
            mapOf(
                "a delegate" to
                    { load ->
                        val f by cached(name = "c") { load() }
                        f()
                    },
                "a call" to { load -> cached("c", 1) { load() } },
                "a plain call" to { load -> memoized("c", 1) { load() } },
                "a bulk read" to
                    { load ->
                        cache<Int, Int>("c").getAll(listOf(1)) { mapOf(1 to load()) }.getValue(1)
                    },
            )

        for ((form, read) in forms) {
            for (dispatcher in listOf(EmptyCoroutineContext, Dispatchers.Unconfined)) {
                audited("$form under runBlocking with $dispatcher is audited, and does not wait") {
                    caches ->
                    caches.read { 1 } shouldBe 1
                    val mismatch = CompletableFuture<Any?>()
                    caches
                        .find("c")
                        .get()
                        .addListener(
                            { mismatch.complete(it.value()) },
                            CacheEvent.Type.AUDIT_MISMATCH,
                        )
                    val returned = CountDownLatch(1)
                    runBlocking(dispatcher) {
                        caches.read { if (returned.await(20, TimeUnit.SECONDS)) 2 else 1 }
                    } shouldBe 1
                    returned.countDown()
                    mismatch.await() shouldBe 1
                    caches.read { 2 } shouldBe 2
                }
            }
        }

        audited("flows of events and of loading see an audit to its end") { caches ->
            val changed = CompletableDeferred<Int>()
            val cache = caches.cache<Int?, Int>("c").withLoader { changed.await() }
            cache.put(null, 1)
            val event =
                async(start = CoroutineStart.UNDISPATCHED) {
                    cache.events(CacheEvent.Type.AUDIT_MISMATCH).first()
                }
            val loading = cache.watchLoading().produceIn(this)
            loading.receive() shouldBe false
            cache(null) shouldBe 1
            loading.receive() shouldBe true
            changed.complete(2)
            loading.receive() shouldBe false
            loading.cancel()
            event.await().age().isZero shouldBe false
        }

        audited("a failed Result is no mismatch") { caches ->
            val cache = caches.cache<Int, Result<Int>>("c")
            cache.get(1) { Result.success(1) }
            cache.get(1) { Result.failure(IllegalStateException()) } shouldBe Result.success(1)
            cache.watchLoading().first { !it }
            cache.stats().auditMismatches() shouldBe 0
            cache.peek(1) shouldBe Result.success(1)
        }

        audited("an audit leaves a cached flow alone") { caches ->
            val runs = AtomicInteger()
            val quotes by caches.cachedFlow(name = "c") { flow { emit(runs.incrementAndGet()) } }
            warningsOf {
                repeat(2) { quotes().first() }
                while (caches.find("c").get().loadingKeys().isNotEmpty()) delay(2.milliseconds)
            } shouldBe emptyList()
            quotes().first() shouldBe 1
            quotes.stats().auditMismatches() shouldBe 0
        }
    })
