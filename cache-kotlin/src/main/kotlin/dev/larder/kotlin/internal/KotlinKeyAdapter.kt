package dev.larder.kotlin.internal

import dev.larder.spi.KeyAdapter
import java.lang.reflect.Method
import java.lang.reflect.Type
import java.util.Optional
import java.util.function.Function
import kotlin.metadata.MemberKind
import kotlin.metadata.isData
import kotlin.metadata.kind
import kotlin.time.Duration

/**
 * Takes data classes, value classes and objects apart by the members that the compiler generates
 * for them. The parts make up the text of a key in a store, so they are part of the stored format.
 *
 * `invalidateLeading` takes the first properties of a data class only if the key type is not
 * nullable and the cache is not `perInstance`.
 */
internal class KotlinKeyAdapter : KeyAdapter {
    override fun partsOf(type: Class<*>): Optional<Function<Any, List<Any?>>> =
        Optional.ofNullable(
            when {
                !type.isKotlin() -> null
                // Their text is specified, and their fields are not.
                type == Duration::class.java -> Function { listOf((it as Duration).toIsoString()) }
                type.name in PRINTED -> Function { listOf(it.toString()) }
                else -> accessorsOf(type)?.let { partsBy(type, it) }
            }
        )

    private fun partsBy(type: Class<*>, accessors: List<Method>): Function<Any, List<Any?>> =
        if (accessors.isEmpty() || type.hasGeneratedEquals()) {
            reader(type, accessors)
        } else {
            OwnEquals(type, accessors.map { it.returnType }, reader(type, accessors))
        }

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

    /** Returns the declared types of the parts that every key of this class is named by. */
    fun partTypesOf(type: Class<*>): List<Type> =
        type
            .takeIf { it.isKotlin() && it.name !in PRINTED && it.hasGeneratedEquals() }
            ?.let(::accessorsOf)
            .orEmpty()
            .map { it.genericReturnType }

    private fun unboxOf(type: Class<*>) = type.declaredMethods.find { it.name == "unbox-impl" }

    private fun accessorsOf(type: Class<*>): List<Method>? {
        unboxOf(type)?.let {
            return listOf(it)
        }
        return when {
            type.isObject() -> emptyList()
            // A data class, or one that imitates it.
            type.hasEquals() && type.declaredMethods.any { COPY.matches(it.name) } ->
                componentsOf(type).ifEmpty { null }
            else -> null
        }
    }

    private fun Class<*>.hasGeneratedEquals(): Boolean {
        val declared = kotlinClass()
        return unboxOf(this) != null ||
            (declared?.isData == true &&
                declaresEquals() &&
                declared.functions.none {
                    it.name == "equals" &&
                        it.valueParameters.size == 1 &&
                        it.kind == MemberKind.DECLARATION
                })
    }

    private fun componentsOf(type: Class<*>): List<Method> =
        type.declaredMethods
            .filter { !it.isBridge && it.parameterCount == 0 }
            .mapNotNull { method ->
                COMPONENT.matchEntire(method.name)?.let { it.groupValues[1].toInt() to method }
            }
            .sortedBy { it.first }
            .map { it.second }

    private fun reader(type: Class<*>, accessors: List<Method>): Function<Any, List<Any?>> {
        require(accessors.all { it.trySetAccessible() }) {
            "Larder cannot read the key type ${type.name}. Add this line to the module-info.java of ${type.module.name}: " +
                "opens ${type.packageName} to dev.larder.kotlin;"
        }
        return Function { key -> accessors.map { it.invoke(key) } }
    }

    private companion object {
        // By name, because older releases of Kotlin lack them.
        val PRINTED = setOf("kotlin.time.Instant", "kotlin.uuid.Uuid")

        // The compiler adds a suffix to a member that is internal or mentions a value class.
        val COMPONENT = Regex("""component(\d+)([-$].*)?""")
        val COPY = Regex("""copy([-$].*)?[$]default""")
    }
}
