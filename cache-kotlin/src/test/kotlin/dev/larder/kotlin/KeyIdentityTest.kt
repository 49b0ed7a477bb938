package dev.larder.kotlin

import dev.larder.CacheManager
import dev.larder.Tiers
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.async
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flowOf

private class Imitation(val shop: String, val id: Int) {
    operator fun component1() = shop

    fun copy(shop: String = this.shop) = Imitation(shop, id)

    override fun equals(other: Any?) = other is Imitation && shop == other.shop && id == other.id

    override fun hashCode() = id
}

private data class Stricter(val shop: String) {
    var id = 0

    override fun equals(other: Any?) = other is Stricter && shop == other.shop && id == other.id

    override fun hashCode() = id
}

private data class Looser(val id: Int, val label: String) {
    override fun equals(other: Any?) = other is Looser && id == other.id

    override fun hashCode() = id
}

private class Opaque

private data class Request(val id: Int, val reply: Opaque) {
    override fun equals(other: Any?) = other is Request && id == other.id

    override fun hashCode() = id
}

private data class Search(val filters: List<Pair<String, Opaque>>)

@JvmInline private value class Id<T>(val raw: Long)

private class Searches(caches: CacheManager) {
    private val find by caches.cached(name = "two") { _: Int, _: Search -> 1 }

    override fun toString() = find.name
}

class KeyIdentityTest :
    FunSpec({
        twoNodes("a class's own equals decides which keys share an entry") { a, b ->
            val (here, there) = listOf(a, b).map { it.cache<Any, Int>("c") }
            val unequal =
                listOf(
                    Imitation("s", 1) to Imitation("s", 2),
                    Stricter("s") to Stricter("s").apply { id = 1 },
                )
            for ((one, other) in unequal) {
                here.put(one, 1)
                there.get(other) { 2 } shouldBe 2
                here.get(other) { 2 } shouldBe 2
            }
        }

        twoNodes("an equals that overlooks a property gets one warning, and keyText cures it") {
            a,
            b ->
            val plain = a.cache<Looser, Int>("plain")
            warningsOf { repeat(2) { plain.put(Looser(it, "old"), 1) } }.single() shouldContain
                "keyText"

            val (here, there) =
                listOf(a, b).map { it.cache<Looser, Int>("c") { keyText { key -> "${key.id}" } } }
            here.put(Looser(1, "old"), 1)
            there.invalidate(Looser(1, "new"))
            there.peek(Looser(1, "old")) shouldBe null
        }

        twoNodes("an equals may leave out a property that has no name") { a, b ->
            val (here, there) = listOf(a, b).map { it.cache<Request, Int>("c") { strict(true) } }
            listOf(1, 2).forEach { here.put(Request(it, Opaque()), it) }
            there.invalidateLeading(2)
            listOf(1, 2).map { there.peek(Request(it, Opaque())) } shouldBe listOf(1, null)
        }

        twoNodes("a key type that a store cannot name is reported at the declaration") { a, _ ->
            val declarations: List<() -> Unit> =
                listOf(
                    { a.cache<Opaque?, Int>("nullable") },
                    { a.cache<Set<Opaque>, Int>("set") },
                    { a.cache<Search, Int>("nested") },
                    { Searches(a) },
                    {
                        val f by a.cachedFlow { _: Int, _: Opaque -> flowOf(1) }
                        f.name
                    },
                )
            for (declaration in declarations) {
                shouldThrow<IllegalArgumentException>(declaration).message shouldContain "Opaque"
            }
            warningsOf {
                a.cache<Id<Opaque>, Int>("phantom")
                a.cache<Search, Int>("text") { keyText { "${it.filters.size}" } }
                a.cache<Search, Int>("local") { tiers(Tiers.LOCAL) }
            } shouldBe emptyList()
        }

        for (tiers in Tiers.entries) {
            twoNodes("keyText decides what is the same key with $tiers") { a, _ ->
                val cache =
                    a.cache<Pair<String, Opaque>, Int>("c") {
                        tiers(tiers)
                        keyText { it.first.lowercase() }
                    }
                val (lower, upper) = listOf("ada", "ADA").map { it to Opaque() }
                cache.get(lower) { 1 }
                cache.get(upper) { 2 } shouldBe 1
                cache.getAll(listOf(lower, upper)) { emptyMap() } shouldBe
                    mapOf(lower to 1, upper to 1)
                cache.invalidate(upper)
                cache.peek(lower) shouldBe null
                cache.getAll(listOf(upper, lower)) { keys -> keys.associateWith { 3 } } shouldBe
                    mapOf(upper to 3, lower to 3)
            }
        }

        virtual("watches and flows go by keyText too") { caches ->
            var loads = 0
            val f by
                caches.cached<String, Int>(options = { keyText { it.lowercase() } }) {
                    (++loads).also { delay(1.seconds) }
                }
            val loading = record(f.watchLoading("ADA"))
            val seen = record(f.watch("ada"))
            delay(1.minutes)
            f.invalidate("Ada")
            delay(1.minutes)
            seen shouldBe listOf(1, 2)
            loading shouldBe listOf(false, true, false, true, false)

            val g by
                caches.cachedFlow<String, String>(options = { keyText { it.lowercase() } }) {
                    flowOf(it)
                }
            listOf(g("ada").first(), g("ADA").first()) shouldBe listOf("ada", "ada")
        }

        virtual("instances stay apart under keyText") { caches ->
            val (ada, bob) =
                listOf("Ada", "Bob").map { who ->
                    val f by
                        caches.cached<Int, String>(
                            perInstance = true,
                            options = { keyText { "${it % 2}" } },
                        ) {
                            "$who$it"
                        }
                    f
                }
            listOf(ada(1), bob(1), ada(3)) shouldBe listOf("Ada1", "Bob1", "Ada1")
            ada.invalidateAll()
            ada(3) shouldBe "Ada3"
        }

        for (tiers in listOf(Tiers.LOCAL, Tiers.MEMORY_ONLY)) {
            twoNodes("an instance invalidates its own keys by prefix and pattern with $tiers") {
                a,
                _ ->
                val (ada, bob) =
                    List(2) {
                        val f by
                            a.cached<String?, Int>(perInstance = true, options = { tiers(tiers) }) {
                                0
                            }
                        f
                    }
                val keys = setOf("a1", "b1", "b22", null)
                listOf(ada, bob).forEach { it.getAll(keys) }
                ada.invalidatePrefix("a")
                ada.invalidatePattern("b?")
                ada.keys() shouldBe setOf("b22", null)
                ada.invalidatePattern("*")
                ada.keys() shouldBe setOf(null)
                bob.keys() shouldBe keys
                bob.invalidateAll()
                bob.keys() shouldBe emptySet()
                ada.keys() shouldBe setOf(null)
            }
        }

        virtual("an instance's prefix also overtakes a running load") { caches ->
            var source = "old"
            val f by
                caches.cached<String, String>(perInstance = true) {
                    source.also { delay(1.seconds) }
                }
            val early = async { f("key") }
            settle()
            source = "new"
            f.invalidatePrefix("k")
            early.await()
            f("key") shouldBe "new"
        }
    })
