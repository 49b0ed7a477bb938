package dev.larder.kotlin.internal

import java.lang.reflect.Array as Arrays
import java.lang.reflect.Constructor
import java.util.concurrent.atomic.AtomicBoolean
import java.util.function.Function

/**
 * Takes apart the keys of a class that has components and a hand-written `equals`.
 *
 * If a key equals the one that its constructor makes of its components, they are its parts: two
 * keys with the same components both equal that one. Any other key is its own last part, which the
 * core names by what `equals` compares.
 */
internal class OwnEquals(
    private val type: Class<*>,
    private val componentTypes: List<Class<*>>,
    private val components: Function<Any, List<Any?>>,
) : Function<Any, List<Any?>> {
    private val constructor: Constructor<*>? =
        type.declaredConstructors
            .filter { it.parameterTypes.take(componentTypes.size) == componentTypes }
            .minByOrNull { it.parameterCount }
            ?.takeIf { it.trySetAccessible() }

    private val checked = AtomicBoolean()

    override fun apply(key: Any): List<Any?> {
        val parts = components.apply(key)
        // Such as a callback, which is often the very reason for the equals.
        val nameless = parts.indexOfFirst { it != null && isNameless(it.javaClass) }
        if (nameless >= 0) return parts.take(nameless) + listOf(key)
        if (!makes(parts, key)) return parts + listOf(key)
        if (!checked.get() && !checked.getAndSet(true)) warnIfLenient(parts, key)
        return parts
    }

    private fun isNameless(part: Class<*>) = !part.hasEquals() && !part.isArray && !part.isObject()

    /** A constructor that refuses the parts makes no key. */
    private fun makes(parts: List<Any?>, key: Any): Boolean {
        val blanks =
            constructor?.parameterTypes.orEmpty().drop(parts.size).map {
                Arrays.get(Arrays.newInstance(it, 1), 0)
            }
        return runCatching { constructor?.newInstance(*(parts + blanks).toTypedArray()) == key }
            .getOrDefault(false)
    }

    private fun warnIfLenient(parts: List<Any?>, key: Any) {
        val overlooked =
            parts.indices.find { index ->
                variantsOf(parts[index]).any { variant ->
                    makes(parts.toMutableList().also { it[index] = variant }, key)
                }
            } ?: return
        System.getLogger("dev.larder")
            .log(
                System.Logger.Level.WARNING,
                "The equals of the key type ${type.name} overlooks differences in property ${overlooked + 1} of its " +
                    "constructor, but a store names a key by all of these. Equal keys can so have separate entries " +
                    "there, which are invalidated separately. Give the cache a keyText(...) function.",
            )
    }

    private fun variantsOf(part: Any?): List<Any?> =
        when (part) {
            null -> emptyList()
            is String -> listOf("$part ", part.uppercase(), part.lowercase()) - part
            is Int -> listOf(part + 1)
            is Long -> listOf(part + 1)
            is Boolean -> listOf(!part)
            is Collection<*> -> listOf(emptyList<Any>(), emptySet<Any>()).filter { part.any() }
            else -> listOf(null)
        }
}
