package com.example.kotlin

import dev.larder.CacheManager
import dev.larder.core.Larder
import dev.larder.kotlin.*
import java.time.Duration
import java.util.concurrent.atomic.AtomicInteger
import kotlin.time.Duration.Companion.minutes
import kotlinx.coroutines.cancelChildren
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.produceIn
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeout
import kotlinx.serialization.Serializable

@Serializable data class User(val id: Long, val version: Int)

@Serializable data class Report(val team: String, val version: Int)

/** Each answer has a new version, so an equal one was cached. */
class Api {
    private val version = AtomicInteger()

    suspend fun fetch(id: Long) = User(id, version.incrementAndGet())

    suspend fun report(team: String) = Report(team, version.incrementAndGet())
}

class Users(private val caches: CacheManager, private val api: Api) {
    val user by caches.cached<Long, User>(ttl = 10.minutes) { id -> api.fetch(id) }

    suspend fun report(team: String): Report =
        caches.cached("report", team, ttl = 5.minutes) { api.report(team) }
}

/** Uses the store whose URI is the argument. */
fun main(args: Array<String>) = runBlocking {
    val api = Api()
    fun manager() = Larder.builder().store(args.single()).storeTimeout(Duration.ofSeconds(30)).build()

    withTimeout(2.minutes) {
        val scope = this
        val report = manager().use { caches -> Users(caches, api).report("red") }
        manager().use { caches ->
            val users = Users(caches, api)
            check(users.report("red") == report) { "expected the report from the store" }

            val one: User = users.user(42)
            val live: Flow<User> = users.user.watch(42)
            val seen = live.produceIn(scope)
            check(seen.receive() == one) { "expected the cached user" }

            users.user.invalidate(42)
            val second = seen.receive()
            check(second.version > one.version) { "expected a new user after invalidate" }

            val changedIds: Flow<Long> = flowOf(42)
            users.user.invalidateOn(changedIds, scope)
            check(seen.receive().version > second.version) { "expected a new user after invalidateOn" }
            coroutineContext.cancelChildren()
        }
    }
}
