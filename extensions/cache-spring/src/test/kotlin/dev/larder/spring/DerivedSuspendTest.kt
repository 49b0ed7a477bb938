package dev.larder.spring

import java.time.Duration
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.single
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import org.assertj.core.api.Assertions.assertThat
import org.awaitility.Awaitility.await
import org.junit.jupiter.api.Test
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.ValueSource
import org.springframework.cache.annotation.Cacheable

/** Dependencies and audits follow a suspend function to whichever thread it resumes on. */
class DerivedSuspendTest {
    open class Prices(private val rows: Parts.Rows) {
        @Cacheable("prices")
        open suspend fun price(id: Long): String {
            delay(1)
            return rows.prices.getOrDefault(id, "1")
        }
    }

    open class Pages(
        private val parts: Parts,
        private val prices: Prices,
        private val source: Source,
    ) {
        @Cacheable("pages")
        open suspend fun blocking(id: Long): String {
            source.read()
            delay(1)
            return withContext(Dispatchers.IO) { parts.price(id) }
        }

        @Cacheable("pages")
        open suspend fun suspending(id: Long): String = coroutineScope {
            source.read()
            async(Dispatchers.Default) { prices.price(id) }.await()
        }

        @Cacheable("pages", sync = true) open suspend fun shared(id: Long): String = blocking(id)

        @Cacheable("pages") open fun flowing(id: Long): Flow<String> = flow { emit(suspending(id)) }
    }

    private val source = Source()

    private fun start(setting: Pair<String, String>) =
        Node(
            Node.cluster(true).settings(mapOf(setting)),
            source,
            Parts.Rows::class.java,
            Parts::class.java,
            Prices::class.java,
            Pages::class.java,
        )

    private fun Pages.read(style: String): String = runBlocking {
        when (style) {
            "blocking" -> blocking(1)
            "suspending" -> suspending(1)
            "shared" -> shared(1)
            else -> flowing(1).single()
        }
    }

    @ParameterizedTest
    @ValueSource(strings = ["blocking", "suspending", "shared", "flowing"])
    fun aPageFollowsItsPrice(style: String) {
        start("larder.caches.pages.track-dependencies" to "true").use { node ->
            val pages = node.bean(Pages::class.java)
            assertThat(List(2) { pages.read(style) }).containsOnly("1")
            assertThat(source.reads).hasValue(1)

            node.bean(Parts::class.java).reprice(1, "2")
            assertThat(pages.read(style)).isEqualTo("2")
        }
    }

    @Test
    fun anAuditFindsAForgottenEviction() {
        start("larder.caches.prices.audit" to "1").use { node ->
            val prices = node.bean(Prices::class.java)
            runBlocking { prices.price(1) }
            node.bean(Parts.Rows::class.java).prices[1] = "2"

            await().pollDelay(Duration.ZERO).until { runBlocking { prices.price(1) } == "2" }
            await().pollDelay(Duration.ZERO).until {
                node.larder.find("prices").get().stats().auditMismatches() == 1L
            }
        }
    }
}
