package dev.larder.kotlin

import dev.larder.CacheException
import dev.larder.CacheManager
import dev.larder.LoadCycleException
import dev.larder.LoadTimeoutException
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.common.ExperimentalKotest
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.types.shouldBeInstanceOf
import io.kotest.matchers.types.shouldBeSameInstanceAs
import io.kotest.property.Arb
import io.kotest.property.PropTestConfig
import io.kotest.property.arbitrary.boolean
import io.kotest.property.arbitrary.list
import io.kotest.property.checkAll
import java.util.concurrent.CompletableFuture
import kotlin.coroutines.Continuation
import kotlin.coroutines.EmptyCoroutineContext
import kotlin.coroutines.intrinsics.startCoroutineUninterceptedOrReturn
import kotlin.time.Duration.Companion.hours
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Deferred
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.Job
import kotlinx.coroutines.asContextElement
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.test.runTest
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeout

private typealias Body = suspend () -> String

/** Every way to read one key through a suspend loader. */
private val forms: Map<String, CacheManager.(Body) -> Body> =
    mapOf(
        "get" to { body -> cache<Int, String>("c").let { suspend { it.get(1) { body() } } } },
        "getEntry" to
            { body ->
                cache<Int, String>("c").let { suspend { it.getEntry(1) { body() }.value() } }
            },
        "getAll" to
            { body ->
                cache<Int, String>("c").let {
                    suspend { it.getAll(listOf(1)) { mapOf(1 to body()) }.getValue(1) }
                }
            },
        "getAll by key" to
            { body ->
                cache<Int, String>("c")
                    .withLoader { body() }
                    .let { suspend { it.getAll(listOf(1)).getValue(1) } }
            },
        "watch" to
            { body ->
                cache<Int, String>("c").let { suspend { it.watch(1) { body() }.first() } }
            },
        "call of no parts" to { body -> suspend { cached("c") { body() } } },
        "call of one part" to { body -> suspend { cached("c", 1) { body() } } },
        "call of three parts" to { body -> suspend { cached("c", 1, null, "x") { body() } } },
        "delegate of 0" to
            { body ->
                val f by cached { body() }
                suspend { f() }
            },
        "delegate of 1" to
            { body ->
                val f by cached { _: Int -> body() }
                suspend { f(1) }
            },
        "delegate of 2" to
            { body ->
                val f by cached { _: Int, _: Int -> body() }
                suspend { f(1, 2) }
            },
        "delegate of 3" to
            { body ->
                val f by cached { _: Int, _: Int, _: Int -> body() }
                suspend { f(1, 2, 3) }
            },
        "delegate of 4" to
            { body ->
                val f by cached(perInstance = true) { _: Int, _: Int, _: Int, _: Int -> body() }
                suspend { f(1, 2, 3, 4) }
            },
    )

private class Recursive(caches: CacheManager) {
    val sum: SuspendLoadingCache<Int, Int> by caches.cached { n ->
        if (n == 0) 0 else n + sum(n - 1)
    }
    val endless: SuspendLoadingCache<Int, Int> by caches.cached { n ->
        if (n == 0) awaitCancellation() else endless(n - 1)
    }
    val next: SuspendLoadingCache<Int, Int> by
        caches.cached(name = "next") { n ->
            delay(1.seconds)
            withContext(Dispatchers.Default) { next(1 - n) }
        }
}

@OptIn(ExperimentalKotest::class)
class ConcurrencyTest :
    FunSpec({
        for ((form, reader) in forms) {
            test(
                "$form: whoever is cancelled, survivors get the value, and the load ends with the last caller"
            ) {
                checkAll(
                    PropTestConfig(seed = 4, iterations = 20),
                    Arb.list(Arb.boolean(), 1..3),
                ) { leaves ->
                    runTest {
                        larder().use { caches ->
                            var started = 0
                            var finished = 0
                            val read = caches.reader {
                                started++
                                delay(1.seconds)
                                "v${++finished}"
                            }
                            val callers = leaves.map { async { read() }.also { settle() } }
                            callers.filterIndexed { i, _ -> leaves[i] }.forEach { it.cancel() }
                            delay(2.seconds)

                            started shouldBe 1
                            finished shouldBe if (false in leaves) 1 else 0
                            callers
                                .filterIndexed { i, _ -> !leaves[i] }
                                .forEach { it.await() shouldBe "v1" }
                            read() shouldBe "v1"
                        }
                    }
                }
            }

            virtual(
                "$form: a failure or a timeout of the loader is an ordinary failure of each waiter"
            ) { caches ->
                var fault: Body = { throw IllegalArgumentException("bad id") }
                val read = caches.reader {
                    delay(1.seconds)
                    fault()
                }
                suspend fun failures() =
                    List(2) { async { runCatching { read() }.exceptionOrNull() } }.awaitAll()

                failures().forEach {
                    it.shouldBeInstanceOf<IllegalArgumentException>().message shouldBe "bad id"
                }
                fault = { withTimeout(1.seconds) { awaitCancellation() } }
                failures().forEach { it.shouldBeInstanceOf<LoadTimeoutException>() }
                fault = { throw CancellationException("gave up") }
                failures().forEach { it.shouldBeInstanceOf<CacheException>() }
                fault = { "fine" }
                read() shouldBe "fine"
            }

            virtual("$form: closing the manager cancels the loader") { caches ->
                val loader = CompletableDeferred<Job?>()
                val read = caches.reader {
                    loader.complete(currentCoroutineContext()[Job])
                    awaitCancellation()
                }
                val caller = async { runCatching { read() } }
                val job = checkNotNull(loader.await())
                caches.close()
                job.join()
                job.isCancelled shouldBe true
                caller.await().isFailure shouldBe true
            }

            virtual("$form: a hit does not suspend") { caches ->
                val read = caches.reader { "v" }
                read()
                read.startCoroutineUninterceptedOrReturn(
                    Continuation(EmptyCoroutineContext) { error("resumed") }
                ) shouldBe "v"
            }
        }

        virtual("the loader sees its starter's context, and each caller resumes in its own") {
            caches ->
            val local = ThreadLocal<String>()
            suspend fun here() = "${currentCoroutineContext()[CoroutineName]?.name}/${local.get()}"
            val results =
                listOf("a", "b").map { who ->
                    async(CoroutineName(who) + local.asContextElement(who)) {
                        caches.cached("context") {
                            delay(1.seconds)
                            here()
                        } to here()
                    }
                }
            results.awaitAll() shouldBe listOf("a/a" to "a/a", "a/a" to "b/b")
        }

        virtual(
            "a waiter gets the very exception, and a Java loader's cancellation as a failure"
        ) { caches ->
            val cache = caches.cache<Int, String>("c")
            val failure = IllegalArgumentException()
            shouldThrow<IllegalArgumentException> {
                cache.get(1) { throw failure }
            } shouldBeSameInstanceAs failure

            val future = CompletableFuture<String>()
            caches.cache("c", Int::class.javaObjectType, String::class.java).build().getAsync(1) {
                future
            }
            val waiter = async { runCatching { cache.get(1) { "own" } } }
            settle()
            future.cancel(false)
            waiter.await().exceptionOrNull().shouldBeInstanceOf<CacheException>()
        }

        virtual("callers who joined a load, nested or not, are answered without another thread") {
            caches ->
            val inner by caches.cached { "v".also { delay(1.seconds) } }
            val outer by caches.cached { inner() }
            val callers = List(3) { async { outer() } } + List(3) { async { inner() } }
            delay(1.seconds)
            settle()
            callers.map { it.isCompleted } shouldBe callers.map { true }
        }

        test("a load outlives the runBlocking that started it") {
            larder().use { caches ->
                val cache = caches.cache<Int, String>("c")
                val answer = CompletableDeferred<String>()
                lateinit var second: Deferred<String>
                val outer = this
                runBlocking {
                    val first =
                        launch(start = CoroutineStart.UNDISPATCHED) {
                            cache.get(1) { answer.await() }
                        }
                    second =
                        outer.async(start = CoroutineStart.UNDISPATCHED) {
                            cache.get(1) { "second" }
                        }
                    first.cancelAndJoin()
                }
                answer.complete("first")
                second.await() shouldBe "first"
            }
        }

        virtual("loaders of two keys can wait for each other to start") { caches ->
            val started = List(2) { CompletableDeferred<Unit>() }
            val f by
                caches.cached<Int, Int> {
                    started[it].complete(Unit)
                    started[1 - it].await()
                    it
                }
            f.getAll(listOf(0, 1)) shouldBe mapOf(0 to 0, 1 to 1)
        }

        virtual("deep recursion works, and can be cancelled") { caches ->
            val functions = Recursive(caches)
            functions.sum(3000) shouldBe 3000 * 3001 / 2
            val caller = launch { functions.endless(3000) }
            settle()
            caller.cancel()
            settle()
            functions.endless.stats().loadFailures() shouldBe 3001
        }

        virtual("a cycle across coroutines and dispatchers is named") { caches ->
            val next = Recursive(caches).next
            List(2) { async { shouldThrow<LoadCycleException> { next(it) } } }
                .awaitAll()
                .forEach {
                    it.message shouldContain "next[0] -> next[1]"
                }
            shouldThrow<LoadCycleException> {
                caches.cached("self") { caches.cached("self") { 1 } }
            }
        }

        virtual("a load that overlaps an invalidation is not stored") { caches ->
            var source = "v1"
            val f by caches.cached { source.also { delay(2.seconds) } }
            val early = async { f() }
            delay(1.seconds)
            source = "v2"
            f.invalidate()
            f() shouldBe "v2"
            early.await() shouldBe "v1"
            f() shouldBe "v2"
        }

        virtual("expiry, refresh, timeouts and retries follow virtual time") { caches ->
            var loads = 0
            val f by
                caches.cached(ttl = 10.minutes, options = { refreshAfter(8.minutes) }) { ++loads }
            f() shouldBe 1
            delay(9.minutes)
            f() shouldBe 1
            settle()
            f() shouldBe 2
            delay(11.minutes)
            f.stats().expirations() shouldBe 1
            f() shouldBe 3

            var attempts = 0
            val slow =
                caches.cache<Int, Int>("slow") {
                    timeout(1.hours)
                    retry(attempts = 3, backoff = 1.minutes)
                }
            shouldThrow<LoadTimeoutException> {
                slow.get(1) { if (++attempts < 3) error("down") else awaitCancellation() }
            }
            attempts shouldBe 3
        }
    })
