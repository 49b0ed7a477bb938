package dev.larder.kotlin

import dev.larder.LoadTimeoutException
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import java.util.UUID
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.ExperimentalCoroutinesApi
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import kotlinx.coroutines.test.currentTime
import kotlinx.coroutines.withTimeout

/** Virtual time passes in the same way with a store, which answers in real time, as without. */
@OptIn(ExperimentalCoroutinesApi::class)
class VirtualTimeTest :
    FunSpec({
        val disk = tempdir().toPath().toUri().toString()
        val backings: Map<String, ManagerOptions.() -> Unit> =
            mapOf(
                "memory" to {},
                "disk" to
                    {
                        namespace(UUID.randomUUID().toString())
                        storeTimeout(30.seconds)
                        store(disk)
                    },
            )

        for ((kind, backing) in backings) {
            virtual("$kind: a timeout fires when it is due, and not before", backing) { caches ->
                val cache = caches.cache<Int, Int>("c") { timeout(1.minutes) }
                List(6) { async { cache.get(it % 2) { key -> key.also { delay(59.seconds) } } } }
                    .awaitAll() shouldBe listOf(0, 1, 0, 1, 0, 1)
                currentTime shouldBe 59_000

                shouldThrow<LoadTimeoutException> { cache.get(2) { awaitCancellation() } }
                currentTime shouldBe 119_000
            }

            virtual("$kind: nested reads, retries and writes take no time of their own", backing) {
                caches ->
                val inner = caches.cache<Int, Int>("inner") { retry(2, 5.seconds) }
                val outer = caches.cache<Int, Int>("outer") { timeout(1.minutes) }
                var attempts = 0
                withTimeout(6.seconds) {
                    outer.getAll(listOf(1)) {
                        mapOf(1 to inner.get(1) { (++attempts).also { check(it == 2) } })
                    } shouldBe mapOf(1 to 2)
                    inner.put(2, 2)
                    inner.invalidate(1)
                    inner.peek(1) shouldBe null
                }
            }
        }
    })
