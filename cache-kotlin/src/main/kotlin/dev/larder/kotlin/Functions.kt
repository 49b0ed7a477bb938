package dev.larder.kotlin

import kotlin.properties.PropertyDelegateProvider
import kotlin.properties.ReadOnlyProperty
import kotlin.reflect.KType
import kotlin.time.Duration

/** The four arguments of a cached function, as [Pair] and [Triple] are for two and three. */
public data class Quadruple<out A, out B, out C, out D>(
    val first: A,
    val second: B,
    val third: C,
    val fourth: D,
)

/**
 * A suspend function of one argument. As an interface, it leaves a lambda without arguments to the
 * other overload.
 */
public fun interface SuspendLoader<in K, out V> {
    /** Returns the value of the key. */
    public suspend fun load(key: K): V
}

/**
 * A plain function of one argument. As an interface, it leaves a lambda without arguments to the
 * other overload.
 */
public fun interface PlainLoader<in K, out V> {
    /** Returns the value of the key. */
    public fun load(key: K): V
}

/** What `by` needs to declare a cache for a property and to give that property a [T]. */
public typealias CacheDelegate<T> = PropertyDelegateProvider<Any?, ReadOnlyProperty<Any?, T>>

/** What every delegate is told, whatever its arguments. */
@PublishedApi
internal class DelegateSpec<K, V>(
    val valueType: KType,
    val ttl: Duration?,
    val name: String?,
    val perInstance: Boolean,
    val options: CacheOptions<K, V>.() -> Unit,
)
