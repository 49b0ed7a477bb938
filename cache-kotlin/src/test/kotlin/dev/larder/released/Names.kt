package dev.larder.released

import dev.larder.kotlin.cache
import dev.larder.kotlin.larder
import dev.larder.kotlin.memoized
import dev.larder.testkit.InMemoryStore

// This file compiles against release 1.0 too, which gave the names that StoredNamesTest expects.

data class Exact(val shop: String, val id: Int, val note: String?) {
    override fun equals(other: Any?) =
        other is Exact && shop == other.shop && id == other.id && note == other.note

    override fun hashCode() = id
}

data class Digest(val bytes: ByteArray) {
    val size = bytes.size

    override fun equals(other: Any?) =
        other is Digest && size == other.size && bytes.contentEquals(other.bytes)

    override fun hashCode() = bytes.contentHashCode()
}

data class Email(val address: String) {
    private val folded by lazy { address.lowercase() }

    override fun equals(other: Any?) = other is Email && folded == other.folded

    override fun hashCode() = folded.hashCode()
}

@JvmInline value class Sku(val text: String)

data class Offer(val sku: Sku, val sizes: List<Int>) {
    var views = 0

    override fun equals(other: Any?) = other is Offer && sku == other.sku && sizes == other.sizes

    override fun hashCode() = sku.hashCode()
}

abstract class Entity {
    abstract val id: Long

    final override fun equals(other: Any?) = other is Entity && id == other.id

    final override fun hashCode() = id.hashCode()
}

data class Order(override val id: Long) : Entity()

class Imitation(val shop: String) {
    operator fun component1() = shop

    fun copy(shop: String = this.shop) = Imitation(shop)

    override fun equals(other: Any?) = other is Imitation && shop == other.shop

    override fun hashCode() = shop.hashCode()
}

data object Everyone

suspend fun storeKeys(): List<String> =
    listOf(
            Exact("tea", 0, null),
            Digest(byteArrayOf(1, 2)),
            Email("Ada"),
            Offer(Sku("s"), listOf(1)).apply { views = 7 },
            Order(5),
            Imitation("tea"),
            Everyone to Order(5),
        )
        .map { key ->
            val store = InMemoryStore()
            larder {
                namespace("n")
                store(store)
            }
                .use { it.cache<Any, String>("c").put(key, "value") }
            store.scan("n:c:", null).join().keys().single()
        }

private val caches = larder()
private val top by caches.memoized { 0 }
private val first = run {
    val top by caches.memoized { 1 }
    top
}
private val second = run {
    val top by caches.memoized { 2 }
    top
}

private object Holder {
    val member by caches.memoized { 3 }
    val local = run {
        val inner by caches.memoized { 4 }
        inner
    }
}

private class Outer {
    companion object {
        val member by caches.memoized { 5 }
        val local = run {
            val inner by caches.memoized { 6 }
            inner
        }
    }
}

fun cacheNames(): List<String> =
    listOf(top, first, second, Holder.member, Holder.local, Outer.member, Outer.local).map {
        it.name
    }
