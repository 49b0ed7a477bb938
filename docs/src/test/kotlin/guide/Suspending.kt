package guide

import dev.larder.CacheManager
import dev.larder.kotlin.cached
import dev.larder.kotlin.larder
import kotlin.time.Duration.Companion.minutes
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.delay
import kotlinx.coroutines.runBlocking

class Catalogue(caches: CacheManager) {
    private val database = mutableMapOf("tea" to 250)

    val price by
        caches.cached<String, Int>(ttl = 10.minutes) { product ->
            println("  looking up $product")
            delay(200)
            database.getValue(product)
        }

    suspend fun change(product: String, cents: Int) {
        database[product] = cents
        price.invalidate(product)
    }
}

fun main() = runBlocking {
    larder {}
        .use { caches ->
            val catalogue = Catalogue(caches)
            println(List(3) { async { catalogue.price("tea") } }.awaitAll())

            catalogue.change("tea", 300)
            println(catalogue.price("tea"))
        }
}
