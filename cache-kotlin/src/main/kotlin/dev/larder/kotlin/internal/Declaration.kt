package dev.larder.kotlin.internal

import dev.larder.Cache
import dev.larder.CacheManager
import dev.larder.Tiers
import dev.larder.TypeToken
import dev.larder.kotlin.CacheOptions
import dev.larder.spi.Codec
import kotlin.reflect.KType
import kotlinx.serialization.Serializable
import kotlinx.serialization.json.Json

/** A declared cache as this layer sees it: the engine's cache, and the way to its keys. */
internal class Binding<K, V>(val cache: Cache<Any, V>, val keys: Keys<K>, val watchers: Watchers)

/** Declares a cache. Every Kotlin form goes through here. */
@Suppress("UNCHECKED_CAST")
internal fun <K, V> CacheManager.declare(
    name: String,
    keys: Keys<K>,
    valueType: KType,
    options: CacheOptions<K, V>.() -> Unit,
): Binding<K, V> {
    val state = ManagerState.of(this)
    val token = valueType.toToken() as TypeToken<V>
    val builder = cache(name, keys.type as TypeToken<Any>, token)
    // Providers choose the codec, as for Java callers, wherever the token tells them enough.
    if (valueType.isResult() || valueType.exceedsToken()) {
        valueType
            .codecBy { exactCodec(it, state.json ?: defaultJson) }
            ?.let { builder.codec(it as Codec<V>) }
    }
    // Nobody elsewhere knows the instance, so a store would only collect entries that are never
    // read.
    if (keys.instance != null) builder.tiers(Tiers.MEMORY_ONLY)
    CacheOptions(builder, keys, valueType)
        .apply { if (valueType.isResult()) storeIf { _, _ -> true } }
        .options()
    val cache =
        try {
            builder.build()
        } catch (e: IllegalArgumentException) {
            throw withKotlinCure(e, name, token)
        }
    return Binding(cache, keys, state.watchersOf(name))
}

private fun CacheManager.exactCodec(type: KType, json: Json): Codec<*>? =
    if (type.exceedsToken()) json.codecOrNull(type)?.takeIf { it.flaw() == null }
    else defaultCodec(type.toToken()).getOrNull()

@Suppress("UNCHECKED_CAST")
private fun CacheManager.defaultCodec(type: TypeToken<*>): Result<Codec<*>> = runCatching {
    codec(type as TypeToken<Any>)
}

/**
 * The engine and Jackson name the cures that a Java caller has; a Kotlin class has a better one.
 */
private fun CacheManager.withKotlinCure(
    refusal: IllegalArgumentException,
    name: String,
    type: TypeToken<*>,
): IllegalArgumentException {
    val classes = type.type().classes().filter { it.isKotlin() }
    val explained = classes.all { it.isAnnotationPresent(Serializable::class.java) }
    return if (explained || defaultCodec(type).exceptionOrNull()?.message != refusal.message) {
        refusal
    } else {
        IllegalArgumentException(
            "Cache \"$name\" cannot store $type. $SERIALIZABLE_CURE. Otherwise: ${refusal.message}",
            refusal,
        )
    }
}
