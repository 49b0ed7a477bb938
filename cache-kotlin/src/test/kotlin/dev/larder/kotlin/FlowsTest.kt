package dev.larder.kotlin

import dev.larder.CacheEvent
import dev.larder.CacheManager
import dev.larder.LoadTimeoutException
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kotlin.time.Duration.Companion.hours
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.Job
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.MutableSharedFlow
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.onEach
import kotlinx.coroutines.flow.take
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.launch
import kotlinx.coroutines.test.TestScope
import kotlinx.coroutines.test.runTest
import kotlinx.coroutines.withTimeout

class FlowsTest :
    FunSpec({
        virtual("watchers share each load, and see each change once") { caches ->
            var loads = 0
            val f by
                caches.cached<String, Int>(options = { tags { key, _ -> setOf(key) } }) { ++loads }
            val watchers = List(2) { record(f.watch("k")) }
            val changes: List<suspend () -> Unit> =
                listOf(
                    { f.invalidate("k") },
                    { f.put("k", 50) },
                    { f.put("k", 50) },
                    { f.refresh("k") },
                    { f.invalidateTag("k") },
                    { f.invalidateAll() },
                    { f.invalidate("other") },
                    { f.invalidateTag("other") },
                )
            for (change in changes) {
                change()
                settle()
            }
            watchers.forEach { it shouldBe listOf(1, 2, 50, 50, 3, 4, 5) }
        }

        virtual("a reload for a new collector reaches the others") { caches ->
            var loads = 0
            val f by caches.cached(ttl = 1.minutes) { ++loads }
            val old = record(f.watch())
            delay(2.minutes)
            old shouldBe listOf(1)
            record(f.watch()) shouldBe listOf(2)
            old shouldBe listOf(1, 2)
        }

        virtual("a slow collector skips to the last change") { caches ->
            val f by caches.cached<Int, Int> { 0 }
            val seen = record(f.watch(1).onEach { delay(1.minutes) })
            (1..100).forEach { f.put(1, it) }
            delay(1.hours)
            seen shouldBe listOf(0, 100)
        }

        virtual("an invalidation during the first load is not missed") { caches ->
            var source = "v1"
            val f by caches.cached { source.also { delay(1.seconds) } }
            val seen = record(f.watch())
            source = "v2"
            f.invalidate()
            delay(1.minutes)
            seen shouldBe listOf("v1", "v2")
        }

        virtual("collectors slower than the ttl do not keep each other loading") { caches ->
            var loads = 0
            val f by caches.cached(ttl = 1.seconds) { ++loads }
            val first = record(f.watch().onEach { delay(1.minutes) })
            delay(30.seconds)
            record(f.watch().onEach { delay(1.minutes) })
            delay(1.hours)
            first shouldBe listOf(1, 2)
            loads shouldBe 2
        }

        virtual("closing the manager ends watches, events and triggers") { caches ->
            val f by caches.cached { 1 }
            val flows =
                listOf(f.watch(), f.events(CacheEvent.Type.WRITE), f.watchLoading()).map {
                    async { it.toList() }
                }
            val trigger = f.invalidateAllOn(MutableSharedFlow<Unit>(), this)
            settle()
            caches.close()
            flows.awaitAll().first() shouldBe listOf(1)
            trigger.join()
            trigger.isCancelled shouldBe true
        }

        virtual("a trigger that is at work when the manager closes does not fail its scope") {
            caches ->
            val f by caches.cached<Int, Int> { it }
            val keys = flowOf(1, 2).onEach { if (it == 2) caches.close() }
            val trigger = f.invalidateOn(keys, this)
            trigger.join()
            trigger.isCancelled shouldBe true
        }

        virtual("a watch that reads before it has heard of the close completes") { caches ->
            val f by caches.cached { 1 }
            val closing = Job()
            f.cache.addListener({ closing.complete() }, CacheEvent.Type.CLOSE)
            val seen =
                async(Dispatchers.Unconfined) { f.watch().onEach { closing.join() }.toList() }
            f.invalidate()
            caches.close()
            seen.await() shouldBe listOf(1)
        }

        virtual("triggers invalidate and refresh keys, tags and all") { caches ->
            var version = 0
            val f by
                caches.cached<Int, Int>(options = { tags { key, _ -> setOf("t$key") } }) {
                    version.also { check(it >= 0) }
                }
            suspend fun after(trigger: () -> Job): List<Int?> {
                (1..2).forEach { f.put(it, 0) }
                trigger().join()
                return (1..2).map { f.peek(it) }
            }
            version = 1
            after { f.invalidateOn(flowOf(1), this) } shouldBe listOf(null, 0)
            after { f.invalidateTagOn(flowOf("t2"), this) } shouldBe listOf(0, null)
            after { f.invalidateAllOn(flowOf(Unit), this) } shouldBe listOf(null, null)
            after { f.refreshOn(flowOf(1), this) } shouldBe listOf(1, 0)
            after { f.refreshTagOn(flowOf("t2"), this) } shouldBe listOf(0, 1)
            after { f.refreshAllOn(flowOf(Unit), this) } shouldBe listOf(1, 1)
            version = -1
            after { f.refreshOn(flowOf(1, 2), this) } shouldBe listOf(0, 0)
            f.stats().loadFailures() shouldBe 2

            val hot = MutableSharedFlow<Int>()
            f.invalidateOn(hot, backgroundScope)
            hot.emit(1)
            settle()
            f.keys() shouldBe setOf(2)
        }

        virtual("a collector of events that falls behind loses the oldest") { caches ->
            val cache = caches.cache<Int, Int>("c")
            val seen =
                record(
                    cache.events(CacheEvent.Type.WRITE, capacity = 2).onEach { delay(1.seconds) }
                )
            (1..10).forEach { cache.put(it, it) }
            delay(1.minutes)
            seen.map { it.key() } shouldBe listOf(1, 9, 10)
        }

        virtual("loading state follows loads of a key and of the cache") { caches ->
            val f by caches.cached<Int, Int> { n -> n.also { delay(n.seconds) } }
            val (one, two, any) =
                listOf(f.watchLoading(1), f.watchLoading(2), f.watchLoading()).map { record(it) }
            launch { f(1) }
            val abandoned = launch { f(100) }
            delay(2.seconds)
            any shouldBe listOf(false, true)
            abandoned.cancel()
            settle()
            one shouldBe listOf(false, true, false)
            two shouldBe listOf(false)
            any shouldBe listOf(false, true, false)
        }

        context("a cached flow") {
            class Source {
                var starts = 0
                var running = 0

                fun of(count: Int) = flow {
                    val run = ++starts
                    running++
                    try {
                        repeat(count) {
                            emit("$run:$it")
                            delay(1.seconds)
                        }
                    } finally {
                        running--
                    }
                }
            }

            suspend fun withSource(
                name: String,
                body: suspend TestScope.(CacheManager, Source) -> Unit,
            ) =
                test(name) {
                    runTest {
                        larder { clock(testScheduler.timeSource, backgroundScope) }
                            .use { body(it, Source()) }
                    }
                }

            withSource("is collected once, also when empty or first cut short") { caches, source ->
                val f by caches.cachedFlow(ttl = 1.minutes) { count: Int -> source.of(count) }
                f(3).take(1).toList() shouldBe listOf("1:0")
                repeat(2) { f(3).toList() shouldBe listOf("1:0", "1:1", "1:2") }
                repeat(2) { f(0).toList() shouldBe emptyList() }
                source.starts shouldBe 2
                delay(1.minutes)
                f(3).first() shouldBe "3:0"
            }

            withSource("that stops when idle is not replayed as whole") { caches, source ->
                val f by caches.cachedFlow(stopWhenIdle = true) { source.of(2) }
                f().first() shouldBe "1:0"
                settle()
                source.running shouldBe 0
                val leaver = async { f().first() }
                repeat(2) { f().toList() shouldBe listOf("2:0", "2:1") }
                leaver.await() shouldBe "2:0"
            }

            withSource("replays a window by count and by age") { caches, source ->
                val f by
                    caches.cachedFlow(replay = Replay.last(2, maxAge = 1.minutes)) { source.of(5) }
                f().toList().size shouldBe 5
                f().toList() shouldBe listOf("1:3", "1:4")
                delay(1.minutes)
                f().toList() shouldBe emptyList()
            }

            withSource("shares its name only with flows of the same elements") { caches, _ ->
                val numbers by caches.cachedFlow(name = "f") { flowOf(1, null) }
                val same by caches.cachedFlow(name = "f") { flowOf(2, null) }
                numbers().first() shouldBe same().first()
                shouldThrow<IllegalArgumentException> {
                        val words by caches.cachedFlow(name = "f") { flowOf("one") }
                        words().first()
                    }
                    .message shouldContain "value type"
            }

            withSource("that is over the limit is never cut") { caches, source ->
                val f by caches.cachedFlow(replay = Replay.all(limit = 2)) { source.of(200) }
                repeat(2) { f().onEach { delay(5.seconds) }.toList().size shouldBe 200 }
                source.starts shouldBe 2
            }

            withSource("that fails reaches each collector and is not replayed") { caches, source ->
                val f by caches.cachedFlow {
                    source.of(2).onEach {
                        if (it == "1:1") withTimeout(1.seconds) { awaitCancellation() }
                    }
                }
                List(2) { async { shouldThrow<LoadTimeoutException> { f().toList() } } }.awaitAll()
                f().toList() shouldBe listOf("2:0", "2:1")
            }

            withSource("moves its collectors on a refresh, and leaves them on an invalidation") {
                caches,
                source ->
                val f by caches.cachedFlow(replay = Replay.last(1)) { _: String -> source.of(1000) }
                val seen = record(f("k"))
                f.refreshOn(flowOf("k"), this).join()
                settle()
                f.refreshAllOn(flowOf(Unit), this).join()
                settle()
                source.running shouldBe 1
                f.invalidate("k")
                delay(1500.milliseconds)
                seen shouldBe listOf("1:0", "2:0", "3:0", "3:1")
                f("k").first() shouldBe "4:0"
            }

            withSource("runs without collectors until it expires or the manager closes") {
                caches,
                source ->
                val f by caches.cachedFlow(ttl = 1.minutes) { source.of(Int.MAX_VALUE) }
                f().first()
                delay(30.seconds)
                source.running shouldBe 1
                delay(1.minutes)
                source.running shouldBe 0
                val collector = async { shouldThrow<IllegalStateException> { f().toList() } }
                settle()
                caches.close()
                collector.await().message shouldContain "closed"
                settle()
                source.running shouldBe 0
            }

            withSource("gets the key as it was, although its caller has changed the list") {
                caches,
                _ ->
                val f by caches.cachedFlow { list: List<Int> -> flowOf(list.sum()) }
                val list = mutableListOf(1)
                launch(start = CoroutineStart.UNDISPATCHED) { f(list).first() }
                list += 2
                f(listOf(1)).first() shouldBe 1
            }

            withSource("that the cache does not keep stops with its collector") { caches, source ->
                val f by
                    caches.cachedFlow(options = { enabled(false) }) { source.of(Int.MAX_VALUE) }
                f().first()
                settle()
                source.running shouldBe 0
            }
        }
    })
