package dev.larder.kotlin

import dev.larder.CacheBuilder
import dev.larder.CacheEvent
import dev.larder.CacheManager
import dev.larder.LoadCycleException
import dev.larder.core.KeyIndex
import dev.larder.core.Larder
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.lang.ref.WeakReference
import java.math.BigInteger
import kotlin.time.Duration
import kotlin.time.Duration.Companion.hours
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlin.time.TestTimeSource
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.asFlow
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.withContext

private val shared = larder()
private val topLevel by shared.cached { "top" }

private val localOne = run {
    val f by shared.memoized { 1 }
    f
}
private val localTwo = run {
    val f by shared.memoized { 2 }
    f
}

private open class Repository(caches: CacheManager, private val answer: String) {
    val find by caches.cached<Int, String> { answer }
}

private class Orders(caches: CacheManager) : Repository(caches, "order")

private class Session(caches: CacheManager, private val who: String) {
    var reads = 0
    val greet by
        caches.cached<String?, String>(
            perInstance = true,
            options = { tags { word, _ -> setOf("$word", who) } },
        ) {
            "$it $who"
        }
    val token by caches.cachedLazy(ttl = 1.minutes) { "$who${++reads}" }
    val fibonacci: Memoized<Int, BigInteger> by caches.memoized { n ->
        if (n < 2) n.toBigInteger() else fibonacci(n - 1) + fibonacci(n - 2)
    }
    val letters by caches.cachedFlow(perInstance = true) { who.asIterable().asFlow() }
    val loop: Memoized0<Int> by caches.memoized { loop() }
}

class FunctionsTest :
    FunSpec({
        afterSpec { shared.close() }

        virtual("delegates are named after class and property, and share by name alone") { caches ->
            Repository(caches, "first").find(1) shouldBe "first"
            Repository(caches, "second").find(1) shouldBe "first"
            Orders(caches).find(1) shouldBe "order"
            Repository(caches, "").find.name shouldBe "dev.larder.kotlin.Repository.find"
            topLevel.name shouldBe "dev.larder.kotlin.FunctionsTestKt.topLevel"
            suspend fun one(): Int {
                val f by caches.cached { 1 }
                return f()
            }
            suspend fun two(): Int {
                val f by caches.cached { 2 }
                return f()
            }
            one() + two() shouldBe 3
            localOne() + localTwo() shouldBe 3
        }

        virtual("perInstance keeps entries, keys, events and invalidations apart") { caches ->
            val (ada, bob) = listOf("Ada", "Bob").map { Session(caches, it).greet }
            val writes = record(ada.events(CacheEvent.Type.WRITE))
            listOf(ada("Hi"), bob("Hi"), ada(null)) shouldBe listOf("Hi Ada", "Hi Bob", "null Ada")
            ada.keys() shouldBe setOf("Hi", null)
            settle()
            writes.map { it.key() } shouldBe listOf("Hi", null)
            ada.invalidateAll()
            ada.keys() shouldBe emptySet()
            bob.keys() shouldBe setOf("Hi")
            bob.invalidateTag("Hi")
            bob.keys() shouldBe emptySet()
        }

        test("a cache does not keep an instance alive, nor this layer a manager") {
            suspend fun used(caches: CacheManager) =
                WeakReference(Session(caches, "Ada").apply { greet(token + letters().toList()) })
            larder().use { collected(used(it)) shouldBe true }
            suspend fun dropped() =
                WeakReference(larder().apply { cached("c", 1) { 1 } shouldBe 1 })
            val manager = withContext(Dispatchers.Default) { dropped() }
            collected(manager) shouldBe true
        }

        virtual("functions of several arguments have typed operations and options") { caches ->
            var loads = 0
            val f by
                caches.cached<String, Int?, String>(
                    options = { tags { (team, _), _ -> setOf(team) } }
                ) { a, b ->
                    "$a$b${++loads}"
                }
            listOf(f("a", 1), f("a", 1), f("a", null), f("b", 1)) shouldBe
                listOf("a11", "a11", "anull2", "b13")
            f.refresh("b", 1) shouldBe "b14"
            f.invalidate("a", 1)
            f.keys() shouldBe setOf("a" to null, "b" to 1)
            f.invalidateTag("a")
            f.keys() shouldBe setOf("b" to 1)
            f.invalidateLeading("b")
            f.keys() shouldBe emptySet()
            f.stats().hits() shouldBe 1

            val g by caches.cached { a: Int, b: Int, c: Int, d: Int -> listOf(a, b, c, d, ++loads) }
            g(1, 2, 3, 4) shouldBe listOf(1, 2, 3, 4, 5)
            g.keys() shouldBe setOf(Quadruple(1, 2, 3, 4))
            g.invalidate(1, 2, 3, 4)
            g(1, 2, 3, 4).last() shouldBe 6
        }

        virtual("plain functions recurse, and a lazy value expires") { caches ->
            val ada = Session(caches, "Ada")
            ada.fibonacci(90) shouldBe BigInteger("2880067194370816120")
            ada.fibonacci.stats().loads() shouldBe 91
            shouldThrow<LoadCycleException> { ada.loop() }
            listOf(ada.token, ada.token, Session(caches, "Bob").token) shouldBe
                listOf("Ada1", "Ada1", "Bob1")
            delay(1.minutes)
            ada.token shouldBe "Ada2"

            var loads = 0
            val f by caches.memoized { a: Int, b: Int, c: Int -> a + b + c + 100 * ++loads }
            listOf(f(1, 2, 3), f(1, 2, 3), f.refresh(1, 2, 3)) shouldBe listOf(106, 106, 206)
            f.invalidate(1, 2, 3)
            f(1, 2, 3) shouldBe 306
            f.invalidateAll()
            f(1, 2, 3) shouldBe 406
            List(2) { caches.memoized("plain", "k") { ++loads } } shouldBe listOf(5, 5)
            List(2) { caches.memoized("parts", "k", 1) { ++loads } } shouldBe listOf(6, 6)
        }

        virtual("a call has its own ttl and options") { caches ->
            var loads = 0
            suspend fun timed(key: Int) = caches.cached("timed", key, ttl = key.minutes) { ++loads }
            listOf(timed(1), timed(5)) shouldBe listOf(1, 2)
            delay(2.minutes)
            listOf(timed(1), timed(5)) shouldBe listOf(3, 2)
            caches.awaitInvalidate("timed", 5)
            timed(5) shouldBe 4

            suspend fun tagged(team: String) =
                caches.cached("tagged", team, 1, options = { tags { _, _ -> setOf(team) } }) {
                    ++loads
                }
            listOf(tagged("a"), tagged("b")) shouldBe listOf(5, 6)
            caches.awaitInvalidateTag("b")
            listOf(tagged("a"), tagged("b")) shouldBe listOf(5, 7)
            caches.awaitInvalidate("tagged", "a", 1)
            tagged("a") shouldBe 8
            caches.awaitInvalidateAll("tagged")
            tagged("a") shouldBe 9
            caches.awaitInvalidateAll()
            tagged("a") shouldBe 10
        }

        virtual("an argument without a name is a part of the key, never the ttl") { caches ->
            for (window in listOf(1.hours, 2.hours)) {
                caches.cached("cached", "team", window) { "$window" } shouldBe "$window"
                caches.memoized("memoized", "team", window) { "$window" } shouldBe "$window"
            }

            caches.cached("null", "team", null) { "old" }
            caches.awaitInvalidate("null", "team", null)
            caches.cached("null", "team", null) { "new" } shouldBe "new"
        }

        virtual("a call reads the cache that is declared, and never one of another type") { caches
            ->
            caches.cache<String, String>("pages") { maxSize(5) }.put("home", "declared")
            caches.cached("pages", "home") { "loaded" } shouldBe "declared"
            caches.cached<String>("pages", "home") { "loaded" } shouldBe "declared"
            shouldThrow<IllegalArgumentException> { caches.cached("pages", "home") { 1 } }
                .message shouldContain "value type"
        }

        virtual("a refresh loads the key as it was, although its caller has changed the list") {
            caches ->
            val one by
                caches.cached<List<Int>, Int>(options = { refreshAfter(1.minutes) }) { it.sum() }
            val two by
                caches.cached<List<Int>, Int, Int>(options = { refreshAfter(1.minutes) }) { list, _
                    ->
                    list.sum()
                }
            for (sum in listOf<suspend (List<Int>) -> Int>({ one(it) }, { two(it, 0) })) {
                val list = mutableListOf(1)
                sum(list)
                delay(2.minutes)
                sum(list)
                list += 2
                settle()
                sum(listOf(1)) shouldBe 1
            }
        }

        test("so does the refresh of a plain function") {
            val time = TestTimeSource()
            val tasks = mutableListOf<Runnable>()
            val caches = larder {
                clock(time, this@test)
                executor { tasks += it }
            }
            caches.use {
                val sum by
                    caches.memoized<List<Int>, Int>(options = { refreshAfter(1.minutes) }) {
                        it.sum()
                    }
                val list = mutableListOf(1)
                sum(list)
                time += 2.minutes
                sum(list)
                list += 2
                tasks.single().run()
                sum(listOf(1)) shouldBe 1
            }
        }

        virtual("bulk reads ask for the missing keys only") { caches ->
            val asked = mutableListOf<Set<Int?>>()
            val cache =
                caches.cache<Int?, String>("c").withLoader(
                    bulkLoader = { keys -> keys.also(asked::add).associateWith { "v$it" } }
                ) {
                    "v$it"
                }
            cache.get(1)
            cache.getAll(listOf(1, 2, 2, null)) shouldBe
                mapOf(1 to "v1", 2 to "v2", null to "vnull")
            cache.invalidateAll(listOf(2))
            cache.getAll(listOf(1, 2, null)).keys.toList() shouldBe listOf(1, 2, null)
            asked shouldBe listOf(setOf(2, null), setOf(2))
        }

        virtual("writes, peeks, lookups and string invalidations") { caches ->
            val cache = caches.cache<String, String?>("c") { ttl(Duration.INFINITE) }
            listOf("a1", "b1", "c1").forEach { cache.put(it, null) }
            cache.put("short", "v", ttl = 1.seconds)
            cache.contains("a1") shouldBe true
            cache.get("a1") { "loaded" } shouldBe null
            cache.peek("short") shouldBe "v"
            delay(1.seconds)
            cache.invalidatePrefix("a")
            cache.invalidatePattern("b?")
            cache.keys() shouldBe setOf("c1")
            cache.lookup("k").use {
                it.entry shouldBe null
                it.fill("filled") shouldBe true
            }
            cache.getEntry("k") { "loaded" }.isHit shouldBe true
        }

        virtual("options reach the engine", { defaults { maxSize(7) } }) { caches ->
            val cache =
                caches.cache<String, MutableList<Int>>("c") {
                    eviction("lru")
                    ttl { _, list -> list.size.minutes }
                    staleIfError(1.hours)
                    storeIf { key, _ -> key != "never" }
                    copyOnRead { it.toMutableList() }
                }
            cache.settings().maxSize().asLong shouldBe 7
            cache.settings().eviction() shouldBe "lru"
            cache.get("k") { mutableListOf(1) }.clear()
            cache.get("never") { mutableListOf(1) }
            cache.keys() shouldBe setOf("k")
            delay(2.minutes)
            cache.getEntry("k") { error("down") }.run { value() to isStale } shouldBe
                (listOf(1) to true)
            shouldThrow<IllegalArgumentException> {
                caches.cache<String?, Int>("weak") { weakKeys() }
            }
        }

        test("a KeyIndex is read and written with brackets") {
            val index = KeyIndex.of { row: String ->
                KeyIndex.of { column: Int -> row.length * column }
            }
            index["abc"][2] shouldBe 6
            index["abc"][2] += 1
            index["d"][1] = 9
            index.snapshot() shouldBe mapOf("abc" to mapOf(2 to 7), "d" to mapOf(1 to 9))
        }

        test("the blocks have every option of the Java builders") {
            fun names(type: Class<*>) =
                type.methods
                    .map { it.name.substringBefore('-') }
                    .filterNot { it.startsWith("build") }
                    .toSet()
            names(CacheBuilder::class.java) - names(CacheOptions::class.java) shouldBe emptySet()
            names(Larder.Builder::class.java) - names(ManagerOptions::class.java) shouldBe
                emptySet()
        }
    })
