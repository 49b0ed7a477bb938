package dev.larder.kotlin

import dev.larder.Cache
import dev.larder.CacheManager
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
 * the cache as it is declared, or declares it; its [ttl] applies to what it loads. Pass [ttl] by
 * name: a duration without one is a part of the key.
 */
public suspend inline fun <reified K, reified V> CacheManager.cached(
    cacheName: String,
    key: K,
    noinline options: CacheOptions<K, V>.() -> Unit = NO_OPTIONS,
    ttl: Duration? = null,
    crossinline loader: suspend () -> V,
): V {
    val site = siteOf<K, V>()
    return tryCall<V>(cacheName, site, key)
        ?: awaitCall(cacheName, site, key, ttl, options) { loader() }
}

/** The same for a key of several parts, or of none. */
public suspend inline fun <reified V> CacheManager.cached(
    cacheName: String,
    vararg key: Any?,
    noinline options: CacheOptions<Any?, V>.() -> Unit = NO_OPTIONS,
    ttl: Duration? = null,
    crossinline loader: suspend () -> V,
): V {
    val site = siteOf<Any?, V>()
    val whole = keyOfCall(key)
    return tryCall<V>(cacheName, site, whole)
        ?: awaitCall(cacheName, site, whole, ttl, options, key.size) { loader() }
}

/** The blocking form of [cached]. The loader runs on the calling thread. */
public inline fun <reified K, reified V> CacheManager.memoized(
    cacheName: String,
    key: K,
    noinline options: CacheOptions<K, V>.() -> Unit = NO_OPTIONS,
    ttl: Duration? = null,
    crossinline loader: () -> V,
): V {
    val site = siteOf<K, V>()
    return tryCall<V>(cacheName, site, key) ?: call(cacheName, site, key, ttl, options) { loader() }
}

/** The same for a key of several parts, or of none. */
public inline fun <reified V> CacheManager.memoized(
    cacheName: String,
    vararg key: Any?,
    noinline options: CacheOptions<Any?, V>.() -> Unit = NO_OPTIONS,
    ttl: Duration? = null,
    crossinline loader: () -> V,
): V {
    val site = siteOf<Any?, V>()
    val whole = keyOfCall(key)
    return tryCall<V>(cacheName, site, whole)
        ?: call(cacheName, site, whole, ttl, options, key.size) { loader() }
}

/**
 * Stands for options that were not given. They come right after the key and cannot be null, so that
 * no second part of a key, such as a duration or null, is taken for an optional parameter.
 */
@PublishedApi internal val NO_OPTIONS: CacheOptions<*, *>.() -> Unit = {}

/**
 * Gives the key and value types of a call site. Inlining makes a singleton class of this lambda for
 * each site, which identifies it without looking at the types.
 */
@PublishedApi
internal inline fun <reified K, reified V> siteOf(): () -> Pair<KType, KType> = {
    typeOf<K>() to typeOf<V>()
}

@PublishedApi internal fun keyOfCall(parts: Array<out Any?>): Any? = Keys.ofCall(parts)

@PublishedApi
@Suppress("UNCHECKED_CAST")
internal fun <V> CacheManager.tryCall(name: String, site: () -> Pair<KType, KType>, key: Any?): V? =
    findSite(name, site.javaClass)?.let { it.cache.tryGet(it.keys.toEngine(key)) as V? }

@PublishedApi
internal suspend fun <K, V> CacheManager.awaitCall(
    name: String,
    site: () -> Pair<KType, KType>,
    key: K,
    ttl: Duration?,
    options: CacheOptions<K, V>.() -> Unit,
    parts: Int = 1,
    loader: suspend () -> V,
): V {
    val (cache, keys) = cacheOfCall(name, site, parts, ttl, options)
    return awaitLoad<Any, V, V>({ loader() }) { cache.getAsync(keys.toEngine(key), it) }
}

@PublishedApi
internal fun <K, V> CacheManager.call(
    name: String,
    site: () -> Pair<KType, KType>,
    key: K,
    ttl: Duration?,
    options: CacheOptions<K, V>.() -> Unit,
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
    site: () -> Pair<KType, KType>,
    parts: Int,
    ttl: Duration?,
    options: CacheOptions<K, V>.() -> Unit,
): Pair<Cache<Any, V>, Keys<K>> {
    val known = findSite(name, site.javaClass)
    val keys = (known?.keys ?: Keys.ofCallSite(site().first, parts)) as Keys<K>
    val existing =
        if (options !== NO_OPTIONS) null else known?.cache ?: declared(name, site().second)
    val cache =
        (existing ?: declare(name, keys, site().second, withTtl(ttl, options)).cache)
            as Cache<Any, V>
    if (known == null) {
        rememberSite(name, CallSite(site.javaClass, cache as Cache<Any, Any?>, keys as Keys<Any?>))
    }
    val lifetime =
        ttl?.toJava()?.takeIf { existing != null && it != cache.settings().ttl().orElse(null) }
    return (if (lifetime == null) cache else cache.with { it.ttl(lifetime) }) to keys
}

private fun CacheManager.declared(name: String, valueType: KType): Cache<*, *>? =
    find(name).orElse(null)?.takeIf { it.settings().valueType() == valueType.toToken().type() }
