package dev.larder.kotlin.internal

import dev.larder.CacheManager
import dev.larder.kotlin.CacheOptions
import dev.larder.kotlin.DelegateSpec
import kotlin.jvm.internal.CallableReference
import kotlin.properties.PropertyDelegateProvider
import kotlin.properties.ReadOnlyProperty
import kotlin.reflect.KProperty
import kotlin.time.Duration

/**
 * Declares a cache when its property is initialised, and names it after that property unless it has
 * a name.
 */
internal class Declarer<K, V, T>(
    private val manager: CacheManager,
    private val spec: DelegateSpec<K, V>,
    private val keys: Keys<K>,
    private val delegate: (Binding<K, V>) -> ReadOnlyProperty<Any?, T>,
) : PropertyDelegateProvider<Any?, ReadOnlyProperty<Any?, T>> {
    override fun provideDelegate(thisRef: Any?, property: KProperty<*>): ReadOnlyProperty<Any?, T> {
        val name = spec.name ?: "${ownerOf(thisRef, property)}.${property.name}"
        val ownKeys = if (spec.perInstance) keys.ofNewInstance() else keys
        return delegate(
            manager.declare(name, ownKeys, spec.valueType, withTtl(spec.ttl, spec.options))
        )
    }

    /**
     * Different functions must never share a name: not those of two subclasses, nor two local ones.
     */
    private fun ownerOf(thisRef: Any?, property: KProperty<*>): String {
        val site =
            StackWalker.getInstance().walk { frames ->
                frames.filter { it.className != javaClass.name }.findFirst().get()
            }
        val actual = thisRef?.javaClass?.name
        return when {
            actual == site.className -> actual
            actual != null -> "$actual/${site.className}"
            site.methodName == "<clinit>" -> site.className + localIndexOf(property)
            else -> "${site.className}.${site.methodName}@${site.lineNumber}"
        }
    }

    /** A static initialiser may have no line numbers, but the compiler numbers local delegates. */
    private fun localIndexOf(property: KProperty<*>): String =
        (property as? CallableReference)?.signature?.takeIf { it.startsWith("<v#") }.orEmpty()
}

internal fun <K, V> withTtl(
    ttl: Duration?,
    options: CacheOptions<K, V>.() -> Unit,
): CacheOptions<K, V>.() -> Unit = {
    ttl?.let { ttl(it) }
    options()
}

internal fun <T> constant(value: T): ReadOnlyProperty<Any?, T> = ReadOnlyProperty { _, _ -> value }
