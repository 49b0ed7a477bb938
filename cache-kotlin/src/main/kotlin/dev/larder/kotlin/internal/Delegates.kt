package dev.larder.kotlin.internal

import dev.larder.CacheManager
import dev.larder.kotlin.CacheOptions
import dev.larder.kotlin.DelegateSpec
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
    private val keys: KeyMapping<K>,
    private val delegate: (Binding<K, V>) -> ReadOnlyProperty<Any?, T>,
) : PropertyDelegateProvider<Any?, ReadOnlyProperty<Any?, T>> {
    override fun provideDelegate(thisRef: Any?, property: KProperty<*>): ReadOnlyProperty<Any?, T> {
        val site = lazy(::callerFrame)
        val name = spec.name ?: nameOf(thisRef, property, site.value)
        val ownKeys = if (spec.perInstance) keys.ofNewInstance() else keys
        // Only the first declaration of a name is checked, and walking the stack takes time.
        val owner = if (manager.find(name).isEmpty) site.value.declaringClass else null
        val declared = keys.declared // the cache keeps the function below, which must not hold this
        val propertyName = property.name
        val keyClasses = {
            declared?.keyClasses() ?: owner?.let { argumentClassesOf(it, propertyName) }.orEmpty()
        }
        val options = withTtl(spec.ttl, spec.options)
        return delegate(
            manager.declare(name, ownKeys, ValueType(spec.valueType), options, keyClasses)
        )
    }

    private fun callerFrame(): StackWalker.StackFrame =
        StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).walk { frames ->
            frames
                .dropWhile { it.methodName != "provideDelegate" }
                .filter { it.declaringClass != javaClass }
                .findFirst()
                .get()
        }

    /**
     * Different functions must never share a name: not those of two subclasses, nor two local ones.
     */
    private fun nameOf(
        thisRef: Any?,
        property: KProperty<*>,
        site: StackWalker.StackFrame,
    ): String {
        val actual = thisRef?.javaClass?.name
        val owner =
            when {
                actual == site.className -> actual
                actual != null -> "$actual/${site.className}"
                site.methodName == "<clinit>" -> staticOwnerOf(property, site)
                else -> "${site.className}.${site.methodName}@${site.lineNumber}"
            }
        return "$owner.${property.name}"
    }

    /** Of several delegates that would get one name, the first keeps it. */
    private fun staticOwnerOf(property: KProperty<*>, site: StackWalker.StackFrame): String {
        val owner = site.className + localNumberOf(property)
        val first =
            ManagerState.of(manager).staticNames.getOrPut("$owner.${property.name}") {
                site.byteCodeIndex
            }
        return if (first == site.byteCodeIndex) owner else "$owner@${site.byteCodeIndex}"
    }

    /**
     * A static initialiser may have no line numbers, but the compiler numbers local delegates, as
     * in `<v#0>`. Kotlin does not promise that, so names are distinct without it too.
     */
    private fun localNumberOf(property: KProperty<*>): String = runCatching {
        property.javaClass.getMethod("getSignature").invoke(property) as String
    }
        .getOrNull()
        ?.takeIf { it.startsWith("<v#") }
        .orEmpty()
}

internal fun <K, V> withTtl(
    ttl: Duration?,
    options: CacheOptions<K, V>.() -> Unit,
): CacheOptions<K, V>.() -> Unit = {
    ttl?.let { ttl(it) }
    options()
}

internal fun <T> constant(value: T): ReadOnlyProperty<Any?, T> = ReadOnlyProperty { _, _ -> value }
