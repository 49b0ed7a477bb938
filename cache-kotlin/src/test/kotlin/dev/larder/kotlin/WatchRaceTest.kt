package dev.larder.kotlin

import io.kotest.common.ExperimentalKotest
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.property.Arb
import io.kotest.property.PropTestConfig
import io.kotest.property.arbitrary.int
import io.kotest.property.arbitrary.list
import io.kotest.property.checkAll
import java.util.concurrent.atomic.AtomicInteger
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.launch
import kotlinx.coroutines.yield

@OptIn(ExperimentalKotest::class)
class WatchRaceTest :
    FunSpec({
        twoNodes(
            "collectors on real threads reach the last change, wherever and however it was made"
        ) { a, b ->
            val source = AtomicInteger()
            val nodes =
                listOf(a, b).map { node ->
                    node
                        .cache<String, Int>("c") { tags { key, _ -> setOf(key) } }
                        .withLoader { source.get().also { yield() } }
                }
            val changes = nodes.flatMap { cache ->
                listOf<suspend (Int) -> Unit>(
                    { cache.put("k", it) },
                    { cache.refresh("k") },
                    { cache.invalidate("k") },
                    { cache.invalidateTag("k") },
                    { cache.invalidateAll() },
                )
            }
            val screens = List(4) { MutableStateFlow(-1) }
            val collectors = screens.mapIndexed { i, screen ->
                launch(Dispatchers.Default) { nodes[i % 2].watch("k").collect(screen) }
            }

            checkAll(
                PropTestConfig(seed = 4, iterations = 100),
                Arb.list(Arb.int(changes.indices), 1..4),
            ) { burst ->
                burst.forEach { changes[it](source.incrementAndGet()) }
                screens.forEach { screen -> screen.first { it == source.get() } }
            }
            screens.map { it.value } shouldBe screens.map { source.get() }
            collectors.forEach { it.cancelAndJoin() }
        }
    })
