package dev.larder.kotlin

import dev.larder.Cache
import dev.larder.CacheEvent
import dev.larder.Tiers
import dev.larder.servers.RedisServer
import dev.larder.testkit.FaultyStore
import dev.larder.testkit.InMemoryStore
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import java.util.UUID
import java.util.concurrent.atomic.AtomicInteger
import java.util.concurrent.atomic.AtomicReference
import kotlin.time.Duration.Companion.hours
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.channels.ReceiveChannel
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.produceIn
import kotlinx.coroutines.future.await
import kotlinx.coroutines.isActive
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking

/** A watch may repeat a value, as when a node's subscription begins. */
private suspend fun <T> ReceiveChannel<T>.after(old: T): T {
    var next = receive()
    while (next == old) next = receive()
    return next
}

class TwoNodesTest :
    FunSpec({
        val redis = lazy { RedisServer.start() }
        afterSpec { if (redis.isInitialized()) redis.value.close() }
        val stores =
            mapOf(
                "Redis" to lazy { redis.value.uri() },
                "disk" to lazyOf(tempdir().toPath().toUri().toString()),
            )

        for ((kind, uri) in stores) {
            val store: () -> ManagerOptions.() -> Unit = {
                val namespace = UUID.randomUUID().toString()
                ({
                    namespace(namespace)
                    store(uri.value)
                })
            }

            twoNodes(
                "$kind: callers on two nodes share one load, which sees its starter's context",
                store,
            ) { a, b ->
                val loads = AtomicInteger()
                val users =
                    List(16) { i ->
                        async(Dispatchers.Default + CoroutineName("caller")) {
                            (if (i % 2 == 0) a else b).cached("users", UserId(1)) {
                                User(
                                    loads.incrementAndGet().toLong(),
                                    "${currentCoroutineContext()[CoroutineName]?.name}",
                                )
                            }
                        }
                    }
                users.awaitAll().toSet() shouldBe setOf(User(1, "caller"))
            }

            twoNodes(
                "$kind: a watch follows the other node's invalidations, puts and refreshes",
                store,
            ) { a, b ->
                val source = AtomicReference("first")
                val (here, there) =
                    listOf(a, b).map { node ->
                        node
                            .cache<Long, String>("names") { tags { _, _ -> setOf("all") } }
                            .withLoader { source.get() }
                    }
                val seen = here.watch(1).produceIn(this)
                seen.receive() shouldBe "first"
                source.set("invalidated")
                there.invalidate(1)
                seen.after("first") shouldBe "invalidated"
                there.put(1, "put")
                seen.after("invalidated") shouldBe "put"
                source.set("refreshed")
                there.refresh(1)
                seen.after("put") shouldBe "refreshed"
                source.set("tag")
                b.awaitInvalidateTag("all")
                seen.after("refreshed") shouldBe "tag"
                seen.cancel()
            }

            twoNodes("$kind: the last caller to leave releases the lease", store) { a, b ->
                val started = CompletableDeferred<Unit>()
                val caller = launch {
                    a.cached<String>("c") {
                        started.complete(Unit)
                        awaitCancellation()
                    }
                }
                started.await()
                caller.cancelAndJoin()
                b.cached("c") { "other node" } shouldBe
                    "other node" // long before the lease would end
            }
        }

        twoNodes("a value that a new collector finds in the store reaches the others") { a, b ->
            val (here, there) =
                listOf(a, b).map { it.cache<Int, String>("c") { tiers(Tiers.STORE_ONLY) } }
            val unstored =
                a.cache<Int, String>("c") {
                    tiers(Tiers.STORE_ONLY)
                    storeIf { _, _ -> false }
                }
            val seen = unstored.watch(1) { "old" }.produceIn(this)
            seen.receive() shouldBe "old"
            there.get(1) { "filled without a message" }
            here.watch(1) { error("is stored") }.first()
            seen.after("old") shouldBe "filled without a message"
            seen.cancel()
        }

        twoNodes(
            "a watch sees a tag's invalidation although another reader has fetched the new value first"
        ) { a, b ->
            val (here, there) =
                listOf(a, b).map {
                    it.cache<Int, String>("c") { tags { _, value -> setOf(value) } }
                }
            // Added before the watch's listener, so it runs between the removal and the watch's
            // turn.
            @Suppress("UNCHECKED_CAST") val java = a.find("c").get() as Cache<Int, String>
            val fetched = CompletableDeferred<String?>()
            java.addListener(
                {
                    if (java.peek(1) == null && java.stats().loads() > 0) {
                        runBlocking { there.get(1) { "new" } }
                        fetched.complete(java.peek(1))
                    }
                },
                CacheEvent.Type.INVALIDATION,
            )
            val seen = here.watch(1) { "old" }.produceIn(this)
            seen.receive() shouldBe "old"
            a.awaitInvalidateTag("old")
            fetched.await() shouldBe "new"
            seen.after("old") shouldBe "new"
            seen.cancel()
        }

        test("no operation blocks its thread while the store has not answered") {
            val store = FaultyStore(InMemoryStore())
            larder {
                store(store)
                storeTimeout(1.hours)
            }
                .use { caches ->
                    val cache = caches.cache<String, String>("c").withLoader { it }
                    store.stall()
                    val operations: List<suspend () -> Any?> =
                        listOf(
                            { cache("a") },
                            { cache.getAll(listOf("b")) },
                            { cache.peek("c") },
                            { cache.put("d", "") },
                            { cache.refresh("e") },
                            { cache.lookup("f") },
                            { cache.invalidate("g") },
                            { cache.invalidateTag("h") },
                            { caches.awaitInvalidateTag("i") },
                        )
                    // Each launch returns only when its operation has suspended.
                    val waiting = operations.map {
                        launch(start = CoroutineStart.UNDISPATCHED) { it() }
                    }
                    waiting.map { it.isActive } shouldBe operations.map { true }
                    waiting.forEach { it.cancelAndJoin() }
                    store.heal()
                }
        }
    })
