package guide

import dev.larder.kotlin.larder
import kotlinx.coroutines.flow.take
import kotlinx.coroutines.runBlocking

fun main() = runBlocking {
    larder {}
        .use { caches ->
            val catalogue = Catalogue(caches)

            catalogue.price.watch("tea").take(3).collect { cents ->
                println("tea now costs $cents")
                if (cents < 350) catalogue.change("tea", cents + 50)
            }
        }
}
