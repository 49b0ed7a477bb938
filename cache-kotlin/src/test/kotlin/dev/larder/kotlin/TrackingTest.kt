package dev.larder.kotlin

import dev.larder.CacheEntry
import dev.larder.core.LoadContext
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.concurrent.atomic.AtomicInteger
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.flowOn
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext

class TrackingTest :
    FunSpec({
        val ways: Map<String, suspend (suspend () -> Int) -> Int> =
            mapOf(
                "at once" to { it() },
                "on another dispatcher" to { withContext(Dispatchers.IO) { it() } },
                "in a child" to { coroutineScope { async(Dispatchers.Default) { it() }.await() } },
                "in a flow" to { flow { emit(it()) }.flowOn(Dispatchers.IO).first() },
                "in another scope" to
                    {
                        CoroutineScope(Dispatchers.IO)
                            .async(LoadContext.current().asContextElement()) { it() }
                            .await()
                    },
            )

        for ((way, run) in ways) {
            twoNodes("a hit or a load $way is a dependency, on every node") { a, b ->
                val origin = AtomicInteger()
                val prices = a.cache<Int, Int>("prices").withLoader { origin.get() }
                val reads: List<suspend (Int) -> Int> =
                    listOf(
                        { prices(it) },
                        { a.cached("prices", it) { origin.get() } },
                        { a.memoized("prices", it) { origin.get() } },
                        { prices.getAll(listOf(it)).getValue(it) },
                    )
                val (here, there) =
                    listOf(a, b).map { it.cache<Int, Int>("pages") { trackDependencies() } }
                for ((key, read) in reads.withIndex()) {
                    for (isHit in listOf(false, true)) {
                        if (isHit) repeat(2) { read(key) }
                        here.get(key) { run { read(key) } } shouldBe origin.get()
                        here.get(-1) { run { read(-1) } }
                        here.explain(key).dependencies() shouldBe listOf("prices:$key")

                        origin.incrementAndGet()
                        prices.invalidate(key)
                        here.peek(key) shouldBe null
                        there.peek(key) shouldBe null
                        here.peek(-1) shouldBe 0
                    }
                }
            }
        }

        virtual("every form of loader tracks") { caches ->
            var origin = 0
            val price by caches.cached { origin }
            val delegate by caches.cached<Int>(options = { trackDependencies() }) { price() }
            val blocking by
                caches.memoized<Int>(options = { trackDependencies() }) {
                    runBlocking(Dispatchers.IO + LoadContext.current().asContextElement()) {
                        price()
                    }
                }
            val cache = caches.cache<Int, Int>("c") { trackDependencies() }
            suspend fun byHand() =
                cache.lookup(2).use { lookup ->
                    lookup.entry?.value()
                        ?: withContext(lookup.loadContext) { price() }.also { lookup.fill(it) }
                }
            repeat(3) {
                setOf(
                    delegate(),
                    blocking(),
                    caches.cached("call", 1, options = { trackDependencies() }) { delegate() },
                    cache.getAll(listOf(1)) { mapOf(1 to price()) }[1],
                    byHand(),
                ) shouldBe setOf(origin)
                cache.keys() shouldBe setOf(1, 2)
                origin++
                price.invalidate()
            }
        }

        virtual("loads that share a thread keep their reads apart") { caches ->
            val prices = caches.cache<Int, Int>("prices").withLoader { it }
            val pages =
                caches
                    .cache<Int, Int>("pages") { trackDependencies() }
                    .withLoader {
                        delay(1.seconds)
                        prices(it).also { delay(1.seconds) }
                    }
            val loading = async { pages.getAll(listOf(1, 2)) }
            delay(1.5.seconds)
            prices(3)
            loading.await()
            prices.invalidateAll(listOf(2, 3))
            pages.keys() shouldBe setOf(1)
        }

        virtual("a watch of a derived value follows its source") { caches ->
            var origin = 1
            val price by caches.cached { origin }
            val page by caches.cached<String>(options = { trackDependencies() }) { "${price()} €" }
            val seen = record(page.watch())
            origin = 2
            price.invalidate()
            settle()
            price.put(Unit, 3)
            settle()
            seen shouldBe listOf("1 €", "2 €", "3 €")
        }

        virtual("a cached flow can be a source, and says that it cannot be derived") { caches ->
            var origin = 1
            val quotes by caches.cachedFlow { flowOf(origin) }
            val page by caches.cached<Int>(options = { trackDependencies() }) { quotes().first() }
            page() shouldBe 1
            origin = 2
            quotes.invalidate()
            page() shouldBe 2

            shouldThrow<IllegalArgumentException> {
                    val derived by
                        caches.cachedFlow<Int>(options = { trackDependencies() }) { flowOf(1) }
                    derived.name
                }
                .message shouldContain "toList()"
        }

        virtual(
            "a cached flow warns of tracking that it inherits",
            { defaults { trackDependencies() } },
        ) { caches ->
            warningsOf {
                val quotes by caches.cachedFlow { flowOf(1) }
                quotes().first() shouldBe 1
            }
                .single() shouldContain "toList()"
        }

        twoNodes("a key is explained, and a large value is compressed") { a, b ->
            val (here, there) =
                listOf(a, b).map {
                    it.cache<String?, String>("c") {
                        ttl(5.minutes)
                        compressAbove(100)
                        tags { _, _ -> setOf("t") }
                    }
                }
            val text = "tea ".repeat(1000)
            here.put(null, text)
            there.explain(null).tiers() shouldBe setOf(CacheEntry.Source.STORE)
            there.peek(null) shouldBe text
            here.explain(null).tags() shouldBe setOf("t")

            val sum by a.memoized { x: Int, y: Int -> x + y }
            sum.explain(1 to 2).tiers() shouldBe emptySet()
            sum(1, 2)
            sum.explain(1 to 2).age().isPresent shouldBe true
        }
    })
