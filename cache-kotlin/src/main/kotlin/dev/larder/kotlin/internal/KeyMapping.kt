package dev.larder.kotlin.internal

import dev.larder.CompositeKey
import dev.larder.TypeToken
import dev.larder.kotlin.Quadruple
import java.util.UUID
import kotlin.reflect.KType

/**
 * How the keys that Kotlin callers give map to the engine's, which are never null.
 *
 * With `perInstance`, a store and `keyText` or a hashing key strategy, the invalidation of many
 * keys can cover other instances too. The options `tags`, `ttl`, `storeIf` and `maxWeight` may
 * refer to the instance without keeping it alive. The entries of a collected instance leave by
 * expiry or eviction.
 */
internal class KeyMapping<K>
private constructor(
    val type: TypeToken<*>,
    private val parts: Parts<K>,
    private val wrap: ((K) -> Any)?,
    /** The key type as Kotlin code has declared it, if it has one key and not several. */
    val declared: KType? = null,
    /** What every key starts with, if entries belong to one instance. */
    val instance: UUID? = null,
) {
    private class Parts<K>(val split: (K) -> List<Any?>, val join: (List<Any?>) -> K)

    val arePlain: Boolean
        get() = wrap == null

    /** Whether a key can be a string. Such a key of an instance is its id and that string. */
    val takesStrings: Boolean =
        declared?.toToken()?.rawType()?.isAssignableFrom(String::class.java) == true

    fun toEngine(key: K): Any = if (wrap == null) key ?: nullKey() else wrap.invoke(key)

    @Suppress("UNCHECKED_CAST")
    fun fromEngine(key: Any): K =
        when {
            instance != null && key is String -> key.drop(ID_LENGTH) as K
            instance != null -> parts.join((key as CompositeKey).parts().drop(1))
            wrap == null || (type == ANY && !isOnePart(key)) -> key as K
            else -> parts.join((key as CompositeKey).parts())
        }

    /**
     * Returns the key for a loader, which can run after its caller has changed a list in it. The
     * snapshot has the engine's key as its one part.
     */
    fun toLoad(key: K, snapshot: CompositeKey): K =
        if (CompositeKey.of(toEngine(key)) == snapshot) {
            key
        } else {
            fromEngine(checkNotNull(snapshot.parts()[0]))
        }

    /** Tells whether an engine's key belongs to this instance, or to all. */
    fun owns(key: Any): Boolean = instance == null || ownerOf(key) == instance.toString()

    /** Returns the id of the instance that an engine's key belongs to, or an empty text. */
    fun ownerOf(key: Any): String =
        when {
            instance == null -> ""
            key is String -> key.take(ID_LENGTH)
            else -> (key as CompositeKey).parts().firstOrNull().toString()
        }

    /** Returns the engine's form of a prefix or a pattern. */
    fun scoped(text: String): String =
        when {
            instance == null -> text
            takesStrings -> "$instance$text"
            else ->
                throw UnsupportedOperationException(
                    "Only string keys can be invalidated by a prefix or pattern. Use invalidateLeading or tags."
                )
        }

    /** Returns the engine's form of the first arguments, or first components, of keys. */
    fun leading(parts: List<Any?>): List<Any?> =
        listOfNotNull(instance) + KotlinKeyAdapter().leading(type.rawType(), parts)

    /** Returns those of the engine's keys that are ours. */
    fun owned(keys: Set<Any>): Set<K> {
        @Suppress("UNCHECKED_CAST")
        return if (wrap == null) {
            keys as Set<K>
        } else {
            keys.filter(::owns).mapTo(LinkedHashSet(), ::fromEngine)
        }
    }

    /**
     * Returns keys that nobody else has. They name the instance by a random id, and so do not keep
     * it alive.
     */
    fun ofNewInstance(): KeyMapping<K> {
        val id = UUID.randomUUID()
        val prefix = id.toString()
        val wrap = { key: K ->
            if (key is String) prefix + key else CompositeKey.from(listOf(id) + parts.split(key))
        }
        return KeyMapping(ANY, parts, wrap, declared, id)
    }

    // Only a value of a platform type gets here.
    private fun nullKey(): Nothing =
        throw NullPointerException("A key of type $type is null. Declare the key type as nullable.")

    @Suppress("UNCHECKED_CAST")
    companion object {
        private const val ID_LENGTH = 36
        private val ANY = TypeToken.of(Any::class.java)
        private val COMPOSITE = TypeToken.of(CompositeKey::class.java)
        private val NO_ARGUMENTS = CompositeKey.from(emptyList())

        fun <K> of(type: KType): KeyMapping<K> =
            if (type.isMarkedNullable) {
                KeyMapping(ANY, onePart(), ::nullable, type)
            } else {
                KeyMapping(type.toToken(), onePart(), null, type)
            }

        fun <K> plain(type: TypeToken<*>): KeyMapping<K> = KeyMapping(type, onePart(), null)

        fun none(): KeyMapping<Unit> =
            KeyMapping(COMPOSITE, Parts({ emptyList() }, {}), { NO_ARGUMENTS })

        fun <A, B> pairs(): KeyMapping<Pair<A, B>> =
            KeyMapping(
                COMPOSITE,
                Parts({ it.toList() }, { Pair(it[0] as A, it[1] as B) }),
                { (a, b) -> CompositeKey.of(a, b) },
            )

        fun <A, B, C> triples(): KeyMapping<Triple<A, B, C>> =
            composite({ it.toList() }, { Triple(it[0] as A, it[1] as B, it[2] as C) })

        fun <A, B, C, D> quadruples(): KeyMapping<Quadruple<A, B, C, D>> =
            composite(
                { (a, b, c, d) -> listOf(a, b, c, d) },
                { Quadruple(it[0] as A, it[1] as B, it[2] as C, it[3] as D) },
            )

        fun ofCallSite(type: KType, parts: Int): KeyMapping<Any?> =
            if (parts == 1) of(type) else plain(COMPOSITE)

        /** Returns the key of a call. One part is the key itself, as it would be in Java. */
        fun ofCall(parts: Array<out Any?>): Any? =
            when (parts.size) {
                0 -> NO_ARGUMENTS
                1 -> parts[0]
                2 -> CompositeKey.of(parts[0], parts[1])
                else -> CompositeKey.from(parts.asList())
            }

        /** Wraps null, and whatever could be mistaken for a wrapped null. */
        fun nullable(key: Any?): Any =
            if (key == null || isOnePart(key)) CompositeKey.of(key) else key

        private fun isOnePart(key: Any) = key is CompositeKey && key.parts().size == 1

        private fun <K> onePart() = Parts<K>({ listOf(it) }, { it[0] as K })

        private fun <K> composite(split: (K) -> List<Any?>, join: (List<Any?>) -> K) =
            KeyMapping(COMPOSITE, Parts(split, join), { CompositeKey.from(split(it)) })
    }
}
