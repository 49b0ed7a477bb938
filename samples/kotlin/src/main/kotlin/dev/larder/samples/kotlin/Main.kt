package dev.larder.samples.kotlin

import dev.larder.CacheManager
import dev.larder.kotlin.cached
import dev.larder.kotlin.cachedFlow
import dev.larder.kotlin.larder
import java.nio.file.Files
import java.nio.file.Path
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.MutableSharedFlow
import kotlinx.coroutines.flow.distinctUntilChanged
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.produceIn
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.runBlocking
import kotlinx.serialization.Serializable

@Serializable private data class Price(val item: String, val cents: Int)

/** Stands for a slow service, and counts what is asked of it. */
private class Supplier {
    var cents = 250
    var calls = 0

    suspend fun price(item: String): Price {
        calls++
        delay(LATENCY)
        return Price(item, cents)
    }

    fun deliveries(item: String): Flow<String> = flow {
        calls++
        for (step in listOf("packed", "shipped")) {
            delay(LATENCY)
            emit("$item $step")
        }
    }
}

private class Shop(caches: CacheManager, supplier: Supplier) {
    val price by caches.cached<String, Price>(ttl = 10.minutes) { item -> supplier.price(item) }
    val deliveries by
        caches.cachedFlow(ttl = 1.minutes) { item: String -> supplier.deliveries(item) }
}

private val LATENCY = 100.milliseconds
private const val CALLERS = 100
private const val RISE = 25

/**
 * Shows shared loads, cancellation, watching, cached flows and a restart, on a store in a temporary
 * directory.
 */
fun main() {
    val directory = Files.createTempDirectory("larder-kotlin")
    try {
        runBlocking {
            withShop(directory) { shop, supplier ->
                shareOneLoad(shop, supplier)
                watchAPrice(shop, supplier)
                shareOneFlow(shop, supplier)
            }
            withShop(directory) { shop, supplier ->
                println("After a restart: ${shop.price("tea")}, supplier calls: ${supplier.calls}")
            }
        }
    } finally {
        directory.toFile().deleteRecursively()
    }
}

private suspend fun withShop(directory: Path, visit: suspend (Shop, Supplier) -> Unit) {
    val supplier = Supplier()
    val caches = larder {
        store(directory.toUri().toString())
        storeTimeout(10.seconds)
    }
    caches.use { visit(Shop(it, supplier), supplier) }
}

private suspend fun shareOneLoad(shop: Shop, supplier: Supplier) = coroutineScope {
    val callers = List(CALLERS) { async(start = CoroutineStart.UNDISPATCHED) { shop.price("tea") } }
    callers.first().cancel()
    val prices = callers.drop(1).awaitAll()
    println(
        "$CALLERS callers, the first one cancelled: ${prices.size} got ${prices.distinct()}, supplier calls: ${supplier.calls}"
    )
}

private suspend fun watchAPrice(shop: Shop, supplier: Supplier) = coroutineScope {
    val changedItems = MutableSharedFlow<String>()
    val trigger = shop.price.invalidateOn(changedItems, this)
    val screen = shop.price.watch("tea").distinctUntilChanged().produceIn(this)
    println("Watching: ${screen.receive()}")
    supplier.cents += RISE
    changedItems.emit("tea")
    println("After a change event: ${screen.receive()}")
    screen.cancel()
    trigger.cancel()
}

private suspend fun shareOneFlow(shop: Shop, supplier: Supplier) {
    val before = supplier.calls
    val collections = List(2) { shop.deliveries("tea").toList() }
    println("A flow collected twice: $collections, supplier calls: ${supplier.calls - before}")
}
