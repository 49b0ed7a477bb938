package dev.larder.kotlin.internal

import java.lang.reflect.Field
import java.lang.reflect.Modifier
import java.util.Collections
import java.util.Optional
import java.util.WeakHashMap
import kotlin.metadata.ClassKind
import kotlin.metadata.KmClass
import kotlin.metadata.KmClassifier
import kotlin.metadata.KmType
import kotlin.metadata.jvm.KotlinClassMetadata
import kotlin.metadata.kind

/** Metadata names classes and does not refer to them, so this keeps no class loader alive. */
private val parsed =
    Collections.synchronizedMap(WeakHashMap<Class<*>, Optional<KotlinClassMetadata>>())

internal fun Class<*>.isKotlin(): Boolean = isAnnotationPresent(Metadata::class.java)

/** Returns what the Kotlin compiler has recorded about the class or file, if that can be read. */
internal fun Class<*>.metadata(): KotlinClassMetadata? {
    val annotation = getAnnotation(Metadata::class.java) ?: return null
    return parsed
        .getOrPut(this) {
            Optional.ofNullable(
                runCatching { KotlinClassMetadata.readLenient(annotation) }.getOrNull()
            )
        }
        .orElse(null)
}

internal fun Class<*>.kotlinClass(): KmClass? = (metadata() as? KotlinClassMetadata.Class)?.kmClass

/**
 * The name that the JVM would have for the class. Built-in types keep Kotlin's, as `kotlin.Int`.
 */
internal val KmType.className: String?
    get() = (classifier as? KmClassifier.Class)?.name?.replace('.', '$')?.replace('/', '.')

/** Returns the class as this one sees it, or null for a type that only Kotlin knows. */
internal fun Class<*>.resolve(name: String?): Class<*>? = name?.let {
    runCatching { Class.forName(it, false, classLoader) }.getOrNull()
}

internal fun Class<*>.withSuperclasses(): List<Class<*>> =
    generateSequence(this) { it.superclass }.toList()

internal fun Class<*>.instanceFields(): List<Field> =
    withSuperclasses()
        .flatMap { it.declaredFields.asList() }
        .filterNot { Modifier.isStatic(it.modifiers) }

internal fun Class<*>.isObject(): Boolean =
    kotlinClass()?.kind.let { it == ClassKind.OBJECT || it == ClassKind.COMPANION_OBJECT }

internal fun Class<*>.hasEquals(): Boolean =
    getMethod("equals", Any::class.java).declaringClass != Any::class.java

internal fun Class<*>.declaresEquals(): Boolean =
    getMethod("equals", Any::class.java).declaringClass == this

/** Tells whether the class belongs to the JDK or to Kotlin's standard library. */
internal fun Class<*>.isStandard(): Boolean = name.startsWith("java.") || name.startsWith("kotlin.")
