package dev.larder.kotlin.internal

import dev.larder.TypeToken
import dev.larder.spi.Codec
import dev.larder.spi.CodecProvider
import java.util.Optional
import kotlinx.serialization.KSerializer
import kotlinx.serialization.Serializable
import kotlinx.serialization.json.Json

internal const val SERIALIZABLE_CURE =
    "Mark the Kotlin classes in it @Serializable and compile them with the kotlinx-serialization plugin"

/** Takes the types that mention a Kotlin class and have a serializer, for Java callers too. */
internal class KotlinTypesAsJson(private val json: Json?) : CodecProvider {
    constructor() : this(null)

    override fun name() = "kotlinx"

    override fun codecFor(type: TypeToken<*>): Optional<Codec<*>> {
        val classes = type.type().classes().filter { it.isKotlin() }
        val codec = if (classes.isEmpty()) null else (json ?: defaultJson).codecOrNull(type.type())
        val marked = classes.filter { it.isAnnotationPresent(Serializable::class.java) }
        val closed = marked.find {
            !it.module.isOpen(it.packageName, KSerializer::class.java.module)
        }
        val flaw = codec?.flaw()
        require(closed == null || (codec != null && flaw == null)) {
            "$type cannot be stored. Add this line to the module-info.java of ${closed?.module?.name}: " +
                "opens ${closed?.packageName} to kotlinx.serialization.core;"
        }
        require(flaw == null || marked.isEmpty()) { flawed(type, flaw) }
        return Optional.ofNullable(codec.takeIf { flaw == null })
    }
}

/**
 * Takes what is left after Jackson's turn, such as a list of numbers when cache-jackson is absent.
 */
internal class OtherTypesAsJson(private val json: Json?) : CodecProvider {
    constructor() : this(null)

    override fun name() = "kotlinx-any"

    override fun priority() = AFTER_JACKSON

    override fun codecFor(type: TypeToken<*>): Optional<Codec<*>> =
        Optional.ofNullable(
            (json ?: defaultJson).codecOrNull(type.type())?.takeIf { it.flaw() == null }
        )

    private companion object {
        const val AFTER_JACKSON = -200
    }
}

internal fun flawed(type: Any, flaw: String?): String =
    "$type cannot be stored, because $flaw. Make that type sealed and @Serializable, or register its serializer or " +
        "its subclasses in a Json and pass that to json(...)."
