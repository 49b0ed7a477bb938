package dev.larder.kotlin.internal

import dev.larder.CacheException
import dev.larder.spi.Codec
import java.lang.reflect.Type
import java.util.Optional
import kotlin.reflect.KType
import kotlinx.serialization.KSerializer
import kotlinx.serialization.json.Json
import kotlinx.serialization.json.JsonArray
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.serializerOrNull

internal val defaultJson: Json by lazy {
    Json {
        classDiscriminator = "@type" // as in Jackson, and no rival to a property named "type"
        allowStructuredMapKeys = true
        allowSpecialFloatingPointValues = true
    }
}

/**
 * Stores a value as the JSON of its serializer, if it comes back from that as it is. Any other
 * value goes to the general codec, behind a byte that no JSON starts with.
 *
 * Default values and nulls are always written, so a class with `EncodeDefault(NEVER)` is stored by
 * its fields.
 */
internal class JsonCodec<T : Any>(
    configured: Json,
    private val serializer: KSerializer<T>,
    private val general: (() -> Codec<T>)?,
) : Codec<T> {
    /**
     * Writes every property, so that an entry which lacks one is known to be of another version.
     */
    private val json =
        Json(configured) {
            encodeDefaults = true
            explicitNulls = true
            coerceInputValues = false
        }
    private val states = ObjectStates()

    override fun format() = "json"

    override fun readerOf(format: String): Optional<Codec<T>> =
        if (format == format()) {
            Optional.of(this)
        } else {
            general?.invoke()?.readerOf(format) ?: Optional.empty()
        }

    override fun encode(value: T): ByteArray = encode(value, Int.MAX_VALUE)

    override fun encode(value: T, maxBytes: Int): ByteArray =
        try {
            write(value, maxBytes)
        } catch (refusal: CacheException) {
            byteArrayOf(GENERAL) + (general ?: throw refusal)().encode(value, maxBytes)
        }

    private fun write(value: T, maxBytes: Int): ByteArray {
        states.obstacleIn(value, maxBytes)?.let { refuse(value, it) }
        val (bytes, copy) =
            try {
                val text = json.encodeToString(serializer, value)
                text.encodeToByteArray(throwOnInvalidSequence = true) to
                    json.decodeFromString(serializer, text)
            } catch (e: Exception) {
                refuse(value, UNSERIALIZABLE, e) // whose message may show the data
            } catch (e: StackOverflowError) {
                refuse(value, UNSERIALIZABLE, e)
            }
        Comparison(states).difference(value, copy)?.let { refuse(value, it) }
        return bytes
    }

    private fun refuse(value: T, problem: String, cause: Throwable? = null): Nothing =
        throw CacheException(
            "${value.javaClass.simpleName}$problem, or leave json(...) out.",
            cause,
        )

    override fun decode(bytes: ByteArray): T {
        if (general != null && bytes.firstOrNull() == GENERAL) {
            return general.invoke().decode(bytes.copyOfRange(1, bytes.size))
        }
        val text = bytes.decodeToString(throwOnInvalidSequence = true)
        val value: T? = json.decodeFromString(serializer, text)
        checkNotNull(value) { "The stored JSON is null" }
        check(
            !states.omitsDefaults(value) && isWhole(text, json.encodeToString(serializer, value))
        ) {
            "The stored JSON lacks a property, whose default may not be its value"
        }
        return value
    }

    /** Tells whether each name stands in the stored text at least as often as in the rewritten. */
    private fun isWhole(stored: String, rewritten: String): Boolean {
        if (stored == rewritten) return true
        val counts = HashMap<String, Int>()
        fun count(element: JsonElement, step: Int) {
            if (element is JsonObject) element.keys.forEach { counts.merge(it, step, Int::plus) }
            ((element as? JsonObject)?.values ?: element as? JsonArray)?.forEach { count(it, step) }
        }
        count(json.parseToJsonElement(stored), 1)
        count(json.parseToJsonElement(rewritten), -1)
        return counts.values.all { it >= 0 }
    }

    private companion object {
        const val GENERAL: Byte = 0
        const val UNSERIALIZABLE =
            " cannot be written and read back as JSON. Register a serializer for each contextual type " +
                "and each subclass in it"
    }
}

internal fun Json.codecOrNull(type: KType, general: (() -> Codec<*>)?): Codec<*>? =
    codecOf(general) { serializersModule.serializerOrNull(type) }

internal fun Json.codecOrNull(type: Type, general: (() -> Codec<*>)?): Codec<*>? =
    codecOf(general) { serializersModule.serializerOrNull(type) }

@Suppress("UNCHECKED_CAST")
private fun Json.codecOf(general: (() -> Codec<*>)?, find: () -> KSerializer<*>?): Codec<*>? =
    try {
        find()?.let { JsonCodec(this, it as KSerializer<Any>, general as (() -> Codec<Any>)?) }
    } catch (_: IllegalArgumentException) {
        null // a star projection or a type parameter
    } catch (_: IllegalAccessException) {
        null // a package that its module has not opened, which the provider reports
    }
