package dev.larder.kotlin

import dev.larder.Cache
import dev.larder.CacheManager
import dev.larder.CompositeKey
import dev.larder.TypeToken
import dev.larder.kotlin.internal.CallSite
import dev.larder.kotlin.internal.Keys
import dev.larder.kotlin.internal.awaitLoad
import dev.larder.kotlin.internal.declare
import dev.larder.kotlin.internal.findSite
import dev.larder.kotlin.internal.rememberSite
import dev.larder.kotlin.internal.toToken
import dev.larder.kotlin.internal.withTtl
import kotlin.reflect.KType
import kotlin.reflect.typeOf
import kotlin.time.Duration

/**
 * Returns what the named cache holds for the key, or loads it as [SuspendCache.get] does.
 * Thread-safe.
 *
 * A call with [options] is a declaration, and must agree with others of the name. One without takes
 * the cache as it is declared, or declares it; its [ttl] applies to what it loads.
 */
public suspend inline fun <reified K, reified V> CacheManager.cached(
    cacheName: String,
    key: K,
    ttl: Duration? = null,
    noinline options: (CacheOptions<K, V>.() -> Unit)? = null,
    crossinline loader: suspend () -> V,
): V {
    val site = siteOf<K, V>()
    return tryCall(cacheName, site, key)
        ?: awaitCall(cacheName, site, key, ttl, options) { loader() }
}

/** The same for a key of several parts, or of none. */
public suspend inline fun <reified V> CacheManager.cached(
    cacheName: String,
    vararg key: Any?,
    ttl: Duration? = null,
    noinline options: (CacheOptions<Any?, V>.() -> Unit)? = null,
    crossinline loader: suspend () -> V,
): V {
    val site = siteOf<Any?, V>()
    val whole = keyOfCall(key)
    return tryCall(cacheName, site, whole)
        ?: awaitCall(cacheName, site, whole, ttl, options, key.size) { loader() }
}

/** The blocking form of [cached]. The loader runs on the calling thread. */
public inline fun <reified K, reified V> CacheManager.memoized(
    cacheName: String,
    key: K,
    ttl: Duration? = null,
    noinline options: (CacheOptions<K, V>.() -> Unit)? = null,
    crossinline loader: () -> V,
): V {
    val site = siteOf<K, V>()
    return tryCall(cacheName, site, key) ?: call(cacheName, site, key, ttl, options) { loader() }
}

/** The same for a key of several parts, or of none. */
public inline fun <reified V> CacheManager.memoized(
    cacheName: String,
    vararg key: Any?,
    ttl: Duration? = null,
    noinline options: (CacheOptions<Any?, V>.() -> Unit)? = null,
    crossinline loader: () -> V,
): V {
    val site = siteOf<Any?, V>()
    val whole = keyOfCall(key)
    return tryCall(cacheName, site, whole)
        ?: call(cacheName, site, whole, ttl, options, key.size) { loader() }
}

/**
 * The types at a call site. Each site gets a subclass of its own, which identifies it without
 * looking at the types.
 */
@PublishedApi
internal abstract class Site<K, V> {
    abstract fun keyType(): KType

    abstract fun valueType(): KType
}

@PublishedApi
internal inline fun <reified K, reified V> siteOf(): Site<K, V> =
    object : Site<K, V>() {
        override fun keyType() = typeOf<K>()

        override fun valueType() = typeOf<V>()
    }

@PublishedApi internal fun keyOfCall(parts: Array<out Any?>): Any? = Keys.ofCall(parts)

@PublishedApi
@Suppress("UNCHECKED_CAST")
internal fun <K, V> CacheManager.tryCall(name: String, site: Site<K, V>, key: K): V? =
    findSite(name, site.javaClass)?.let { it.cache.tryGet(it.keys.toEngine(key)) as V? }

@PublishedApi
@Suppress("LongParameterList")
internal suspend fun <K, V> CacheManager.awaitCall(
    name: String,
    site: Site<K, V>,
    key: K,
    ttl: Duration?,
    options: (CacheOptions<K, V>.() -> Unit)?,
    parts: Int = 1,
    loader: suspend () -> V,
): V {
    val (cache, keys) = cacheOfCall(name, site, parts, ttl, options)
    return awaitLoad<Any, V, V>({ loader() }) { cache.getAsync(keys.toEngine(key), it) }
}

@PublishedApi
@Suppress("LongParameterList")
internal fun <K, V> CacheManager.call(
    name: String,
    site: Site<K, V>,
    key: K,
    ttl: Duration?,
    options: (CacheOptions<K, V>.() -> Unit)?,
    parts: Int = 1,
    loader: () -> V,
): V {
    val (cache, keys) = cacheOfCall(name, site, parts, ttl, options)
    return cache.get(keys.toEngine(key)) { loader() }
}

/**
 * Options are applied anew on each miss, because they may capture the arguments of this very call.
 */
@Suppress("UNCHECKED_CAST")
private fun <K, V> CacheManager.cacheOfCall(
    name: String,
    site: Site<K, V>,
    parts: Int,
    ttl: Duration?,
    options: (CacheOptions<K, V>.() -> Unit)?,
): Pair<Cache<Any, V>, Keys<K>> {
    val known = findSite(name, site.javaClass)
    val keys =
        known?.keys as Keys<K>?
            ?: if (parts == 1) Keys.of(site.keyType())
            else Keys.plain(TypeToken.of(CompositeKey::class.java))
    val existing = if (options != null) null else known?.cache ?: declared(name, site.valueType())
    val cache =
        existing as Cache<Any, V>?
            ?: declare(name, keys, site.valueType(), withTtl(ttl, options)).cache
    if (known == null)
        rememberSite(name, CallSite(site.javaClass, cache as Cache<Any, Any?>, keys as Keys<Any?>))
    val lifetime =
        ttl?.toJava()?.takeIf { existing != null && it != cache.settings().ttl().orElse(null) }
    return (if (lifetime == null) cache else cache.with { it.ttl(lifetime) }) to keys
}

private fun CacheManager.declared(name: String, valueType: KType): Cache<*, *>? =
    find(name).orElse(null)?.takeIf { it.settings().valueType() == valueType.toToken().type() }
