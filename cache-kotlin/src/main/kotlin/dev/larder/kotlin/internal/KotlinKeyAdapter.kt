package dev.larder.kotlin.internal

import dev.larder.spi.KeyAdapter
import java.lang.reflect.Method
import java.lang.reflect.Modifier
import java.util.Optional
import java.util.function.Function
import kotlin.time.Duration
import kotlin.time.Instant
import kotlin.uuid.Uuid

/**
 * Takes data classes, value classes and objects apart by the members that the compiler generates
 * for them.
 */
internal class KotlinKeyAdapter : KeyAdapter {
    override fun partsOf(type: Class<*>): Optional<Function<Any, List<Any?>>> =
        Optional.ofNullable(
            when {
                !type.isKotlin() -> null
                // Their text is specified, and their fields are not.
                type == Duration::class.java -> Function { listOf((it as Duration).toIsoString()) }
                type == Instant::class.java || type == Uuid::class.java ->
                    Function { listOf(it.toString()) }
                else -> accessorsOf(type)?.let { reader(type, it) }
            }
        )

    /**
     * Returns leading parts as [partsOf] reads them from a key of this type, which mostly holds a
     * value class as its contents. Rejects those that would silently match nothing.
     */
    fun leading(type: Class<*>, parts: List<Any?>): List<Any?> {
        val accessors = type.takeIf { it.isKotlin() }?.let(::accessorsOf) ?: return parts
        val misfit = {
            "The leading parts $parts do not fit the components of ${type.name}. " +
                "Give them in order and of the same types."
        }
        require(parts.size <= accessors.size, misfit)
        return parts.zip(accessors) { part, accessor ->
            val held = accessor.returnType.kotlin.javaObjectType
            val isUnboxed = '-' in accessor.name && part?.javaClass != held
            val unbox = part?.javaClass?.takeIf { isUnboxed }?.let(::unboxOf)
            val read = unbox?.let { reader(it.declaringClass, listOf(it)) }
            val component = if (read == null) part else read.apply(part).single()
            require(component == null || held.isInstance(component), misfit)
            component
        }
    }

    private fun unboxOf(type: Class<*>) = type.declaredMethods.find { it.name == "unbox-impl" }

    private fun accessorsOf(type: Class<*>): List<Method>? {
        val methods = type.declaredMethods.filterNot { it.isBridge }
        val unbox = unboxOf(type)
        return when {
            unbox != null -> listOf(unbox)
            isObject(type) -> emptyList()
            methods.any { COPY.matches(it.name) } ->
                methods
                    .filter { it.parameterCount == 0 }
                    .mapNotNull { method ->
                        COMPONENT.matchEntire(method.name)?.let {
                            it.groupValues[1].toInt() to method
                        }
                    }
                    .sortedBy { it.first }
                    .map { it.second }
                    .ifEmpty { null }
            else -> null
        }
    }

    private fun isObject(type: Class<*>) =
        type.declaredConstructors.all {
            Modifier.isPrivate(it.modifiers) && it.parameterCount == 0
        } &&
            type.declaredFields.any {
                it.name == "INSTANCE" && it.type == type && Modifier.isStatic(it.modifiers)
            }

    private fun reader(type: Class<*>, accessors: List<Method>): Function<Any, List<Any?>> {
        require(accessors.all { it.trySetAccessible() }) {
            "Larder cannot read the key type ${type.name}. Add this line to the module-info.java of ${type.module.name}: " +
                "opens ${type.packageName} to dev.larder.kotlin;"
        }
        return Function { key -> accessors.map { it.invoke(key) } }
    }

    private companion object {
        // The compiler adds a suffix to a member that is internal or mentions a value class.
        val COMPONENT = Regex("""component(\d+)([-$].*)?""")
        val COPY = Regex("""copy([-$].*)?[$]default""")
    }
}
