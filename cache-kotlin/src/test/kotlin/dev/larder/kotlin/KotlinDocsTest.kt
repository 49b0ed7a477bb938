package dev.larder.kotlin

import dev.larder.CacheManager
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.types.shouldBeSameInstanceAs
import java.time.LocalDate
import kotlin.time.Duration.Companion.hours
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.MutableSharedFlow
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.test.runTest
import kotlinx.coroutines.yield

data class Report(val team: String)

class Api {
    var calls = 0

    suspend fun fetch(id: Long) = User(id, "v${++calls}").also { yield() }

    suspend fun report(team: String) = Report(team).also { yield() }

    fun quotes(symbol: String) = flowOf(symbol.length, ++calls)
}

// snippet: kotlin-functions
class Users(private val caches: CacheManager, private val api: Api) {
    val user by caches.cached<Long, User>(ttl = 10.minutes) { id -> api.fetch(id) }

    suspend fun report(team: String): Report =
        caches.cached("report", team, ttl = 5.minutes) { api.report(team) }
}

// end snippet

// snippet: kotlin-plain
class Maths(caches: CacheManager) {
    val fibonacci: Memoized<Int, Long> by caches.memoized { n ->
        if (n < 2) n.toLong() else fibonacci(n - 1) + fibonacci(n - 2)
    }
    val today by caches.cachedLazy(ttl = 1.minutes) { LocalDate.now() }
}

// end snippet

class KotlinDocsTest :
    FunSpec({
        virtual("cached functions") { caches ->
            val users = Users(caches, Api())
            val changedIds = MutableSharedFlow<Long>()
            val scope = backgroundScope
            // snippet: kotlin-use
            val one: User = users.user(42)
            val live: Flow<User> = users.user.watch(42) // emits again after each invalidation
            users.user.invalidate(42)
            users.user.invalidateOn(changedIds, scope) // changedIds: Flow<Long>
            // end snippet
            one.name shouldBe "v1"
            val seen = record(live)
            changedIds.emit(42)
            settle()
            seen.map { it.name } shouldBe listOf("v2", "v3")
            users.report("a") shouldBeSameInstanceAs users.report("a")
            Maths(caches).run {
                fibonacci(50) shouldBe 12_586_269_025
                today shouldBeSameInstanceAs today
            }
        }

        test("the manager and its caches") {
            val api = Api()
            // snippet: kotlin-dsl
            val caches = larder {
                namespace("shop")
                defaults { ttl(1.hours) }
            }
            val users =
                caches
                    .cache<Long, User>("users") {
                        maxSize(50_000)
                        refreshAfter(50.minutes)
                        tags { _, user -> setOf("name:${user.name}") }
                    }
                    .withLoader { id -> api.fetch(id) }

            val many: Map<Long, User> = users.getAll(listOf(1, 2, 3))
            users.put(4, User(4), ttl = 30.seconds)
            caches.awaitInvalidateTag("name:Ada")
            // end snippet
            caches.use { users.keys() shouldBe many.keys }
        }

        virtual("derived values") { caches ->
            val api = Api()
            // snippet: kotlin-derived
            val user by caches.cached<Long, User>(name = "users") { id -> api.fetch(id) }
            val greeting by
                caches.cached<Long, String>(options = { trackDependencies() }) { user(it).name }

            greeting(42)
            val sources = greeting.explain(42).dependencies() // the entry of user(42)
            user.invalidate(42) // also invalidates greeting(42)
            // end snippet
            sources shouldBe listOf("users:42")
            greeting(42) shouldBe "v2"
        }

        virtual("cached flows") { caches ->
            val api = Api()
            // snippet: kotlin-flow
            val quotes by
                caches.cachedFlow(replay = Replay.last(1), stopWhenIdle = true) { symbol: String ->
                    api.quotes(symbol)
                }
            val shared: Flow<Int> = quotes("TEA")
            // end snippet
            shared.toList() shouldBe listOf(3, 1)
            shared.first() shouldBe 1
        }

        test("virtual time") {
            // snippet: kotlin-time
            runTest {
                larder { clock(testScheduler.timeSource, backgroundScope) }
                    .use { caches ->
                        caches.cached("greeting", ttl = 1.hours) { "old" }
                        delay(1.hours)
                        caches.cached("greeting", ttl = 1.hours) { "new" } shouldBe "new"
                    }
            }
            // end snippet
        }
    })
