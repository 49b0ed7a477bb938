package dev.larder.kotlin.internal

import dev.larder.Cache
import dev.larder.CacheManager
import dev.larder.Tiers
import dev.larder.TypeToken
import dev.larder.kotlin.CacheOptions
import dev.larder.spi.Codec
import kotlin.reflect.KType
import kotlinx.serialization.Serializable

/** A declared cache as this layer sees it: the engine's cache, and the way to its keys. */
internal class Binding<K, V>(val cache: Cache<Any, V>, val keys: Keys<K>, val watchers: Watchers)

/** Declares a cache. Every Kotlin form goes through here. */
internal fun <K, V> CacheManager.declare(
    name: String,
    keys: Keys<K>,
    valueType: KType,
    options: CacheOptions<K, V>.() -> Unit,
): Binding<K, V> {
    // The manager keeps the first declaration of a name, whose functions must not hold an instance.
    if (keys.instance != null && find(name).isEmpty) {
        build(name, keys, valueType, keepsFunctions = false, options)
    }
    val cache = build(name, keys, valueType, keepsFunctions = true, options)
    return Binding(cache, keys, ManagerState.of(this).watchersOf(name))
}

@Suppress("UNCHECKED_CAST")
private fun <K, V> CacheManager.build(
    name: String,
    keys: Keys<K>,
    valueType: KType,
    keepsFunctions: Boolean,
    options: CacheOptions<K, V>.() -> Unit,
): Cache<Any, V> {
    val token = valueType.toToken() as TypeToken<V>
    val builder = cache(name, keys.type as TypeToken<Any>, token)
    // Providers choose the codec, as for Java callers, wherever the token tells them enough.
    if (valueType.isResult() || valueType.exceedsToken()) {
        valueType.codecBy { exactCodec(it) }?.let { builder.codec(it as Codec<V>) }
    }
    // Nobody elsewhere knows the instance, so stored entries would never be read.
    if (keys.instance != null) builder.tiers(Tiers.MEMORY_ONLY)
    val given = CacheOptions(builder, keys, valueType, keepsFunctions)
    if (valueType.isResult()) given.storeIf { _, _ -> true } // which leaves out failures
    given.options()
    return try {
        builder.build()
    } catch (e: IllegalArgumentException) {
        throw withKotlinCure(e, name, token)
    }
}

private fun CacheManager.exactCodec(type: KType): Codec<*>? =
    if (type.exceedsToken()) {
        (ManagerState.of(this).json ?: defaultJson).codecOrNull(type)?.takeIf { it.flaw() == null }
    } else {
        defaultCodec(type.toToken()).getOrNull()
    }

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
