package dev.larder.kotlin.internal

import dev.larder.spi.Codec
import java.lang.reflect.Type
import java.util.Collections
import java.util.WeakHashMap
import kotlin.reflect.KType
import kotlinx.serialization.ExperimentalSerializationApi
import kotlinx.serialization.KSerializer
import kotlinx.serialization.descriptors.PolymorphicKind
import kotlinx.serialization.descriptors.SerialDescriptor
import kotlinx.serialization.descriptors.SerialKind
import kotlinx.serialization.descriptors.capturedKClass
import kotlinx.serialization.descriptors.elementDescriptors
import kotlinx.serialization.descriptors.getPolymorphicDescriptors
import kotlinx.serialization.json.Json
import kotlinx.serialization.serializerOrNull

/**
 * Writes defaults too, so that Java readers see every property and a changed default changes no
 * stored value.
 */
internal val defaultJson: Json by lazy {
    Json {
        encodeDefaults = true
        classDiscriminator = "@type" // as in Jackson, and no rival to a property named "type"
        allowStructuredMapKeys = true
        allowSpecialFloatingPointValues = true
    }
}

internal class JsonCodec<T>(private val json: Json, private val serializer: KSerializer<T>) :
    Codec<T> {
    override fun format() = "json"

    override fun encode(value: T) =
        json.encodeToString(serializer, value).encodeToByteArray(throwOnInvalidSequence = true)

    override fun decode(bytes: ByteArray): T & Any =
        checkNotNull(
            json.decodeFromString(serializer, bytes.decodeToString(throwOnInvalidSequence = true))
        ) {
            "The stored JSON is null"
        }

    /** Says why no value of the type could be written, if that is so. */
    fun flaw(): String? = flawIn(serializer.descriptor, HashSet(), 0)

    @OptIn(ExperimentalSerializationApi::class)
    private fun flawIn(
        type: SerialDescriptor,
        seen: MutableSet<SerialDescriptor>,
        depth: Int,
    ): String? {
        val module = json.serializersModule
        val parts =
            when {
                depth > MAX_DEPTH || !seen.add(type) -> emptyList()
                type.kind == PolymorphicKind.OPEN ->
                    module.getPolymorphicDescriptors(type).ifEmpty { null }
                // A sealed class has two elements: the name of the subclass, and one that lists the
                // subclasses.
                type.kind == PolymorphicKind.SEALED ->
                    type.elementDescriptors.lastOrNull()?.elementDescriptors?.toList().orEmpty()
                type.kind == SerialKind.CONTEXTUAL ->
                    if (lacksSerializer(type)) null else emptyList()
                else -> type.elementDescriptors.toList()
            }
        return when (parts) {
            null ->
                "no serializer is known for ${type.capturedKClass?.java?.name ?: type.serialName}"
            else -> parts.firstNotNullOfOrNull { flawIn(it, seen, depth + 1) }
        }
    }

    @OptIn(ExperimentalSerializationApi::class)
    private fun lacksSerializer(contextual: SerialDescriptor): Boolean {
        val type = contextual.capturedKClass?.java ?: return false
        // The descriptor does not say what a generic class's arguments are, so that one gets the
        // benefit of the doubt.
        return type.typeParameters.isEmpty() && json.codecOrNull(type) == null
    }

    private companion object {
        // A generic class can nest itself without ever repeating a type.
        const val MAX_DEPTH = 16
    }
}

internal fun Json.codecOrNull(type: KType): JsonCodec<*>? = codecOf {
    serializersModule.serializerOrNull(type)
}

internal fun Json.codecOrNull(type: Type): JsonCodec<*>? = codecOf {
    serializersModule.serializerOrNull(type)
}

private fun Json.codecOf(find: () -> KSerializer<*>?): JsonCodec<*>? =
    try {
        find()?.let { JsonCodec(this, it) }
    } catch (_: IllegalArgumentException) {
        null // a star projection or a type parameter
    } catch (_: IllegalAccessException) {
        null // a package that its module has not opened, which the provider reports
    }

/** Stores a successful [Result] as its value, which is what a Java caller would store. */
internal class ResultCodec<T>(private val values: Codec<T>, private val nullable: Boolean) :
    Codec<Result<T?>> {
    /**
     * A failure is never stored, but `copyOnRead` encodes it and at once decodes that array. It is
     * found again by the array's identity.
     */
    private val failures = Collections.synchronizedMap(WeakHashMap<ByteArray, Throwable>())

    override fun format() = if (nullable) values.format() + "?" else values.format()

    override fun encode(value: Result<T?>): ByteArray {
        val failure = value.exceptionOrNull()
        if (failure != null) return ByteArray(0).also { failures[it] = failure }
        val success =
            value.getOrThrow()
                ?: return ByteArray(0).also { check(nullable) { "The result holds null" } }
        return if (nullable) byteArrayOf(1) + values.encode(success) else values.encode(success)
    }

    override fun decode(bytes: ByteArray): Result<T?> {
        val failure = if (bytes.isEmpty()) failures.remove(bytes) else null
        if (failure != null) return Result.failure(failure)
        return Result.success(
            when {
                !nullable -> values.decode(bytes)
                bytes.isEmpty() -> null
                else -> values.decode(bytes.copyOfRange(1, bytes.size))
            }
        )
    }
}

internal fun KType.isResult(): Boolean = classifier == Result::class

/** Returns the codec of this type, which may be a [Result] of what [find] has a codec for. */
internal fun KType.codecBy(find: (KType) -> Codec<*>?): Codec<*>? =
    if (isResult()) {
        arguments.single().type?.let { value ->
            value.codecBy(find)?.let { ResultCodec(it, value.isMarkedNullable) }
        }
    } else {
        find(this)
    }
