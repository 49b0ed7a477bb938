package dev.larder.kotlin

import dev.larder.CacheManager
import dev.larder.kotlin.internal.CallSite
import dev.larder.kotlin.internal.KeyMapping
import dev.larder.kotlin.internal.awaitLoad
import dev.larder.kotlin.internal.bindCall
import dev.larder.kotlin.internal.findSiteQuickly
import kotlin.reflect.KType
import kotlin.reflect.typeOf
import kotlin.time.Duration

/**
 * Returns what the named cache holds for the key, or loads it as [SuspendCache.get] does.
 * Thread-safe.
 *
 * A call without [options] takes the cache as `cache(name)` or a delegate has declared it, and its
 * [ttl] applies to what it loads. Any other call is a declaration, and fails with an
 * [IllegalArgumentException] if it disagrees with another of the name. Pass [ttl] by name: a
 * duration without one is a part of the key.
 */
public suspend inline fun <reified K, reified V> CacheManager.cached(
    cacheName: String,
    key: K,
    noinline options: CacheOptions<K, V>.() -> Unit = NO_OPTIONS,
    ttl: Duration? = null,
    crossinline loader: suspend () -> V,
): V {
    val site = siteOf<K, V>()
    return tryGetAt<V>(callSite(cacheName, site), key)
        ?: awaitCall(cacheName, site, key, ttl?.let(::boxed), options) { loader() }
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
    return tryGetAt<V>(callSite(cacheName, site), whole)
        ?: awaitCall(cacheName, site, whole, ttl?.let(::boxed), options, key.size) { loader() }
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
    return tryGetAt<V>(callSite(cacheName, site), key)
        ?: call(cacheName, site, key, ttl?.let(::boxed), options) { loader() }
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
    return tryGetAt<V>(callSite(cacheName, site), whole)
        ?: call(cacheName, site, whole, ttl?.let(::boxed), options, key.size) { loader() }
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

/** Gives a miss a box of its own, so that the JIT compiler can drop the one that a hit makes. */
@PublishedApi internal fun boxed(ttl: Duration): Duration? = ttl

@PublishedApi internal fun keyOfCall(parts: Array<out Any?>): Any? = KeyMapping.ofCall(parts)

/**
 * A hit is this and [tryGetAt], which as one function are too big for the JIT compiler to inline.
 * The result is a [CallSite], which callers' modules cannot name.
 */
@PublishedApi
internal fun CacheManager.callSite(name: String, site: () -> Pair<KType, KType>): Any? =
    findSiteQuickly(name, site.javaClass)

@PublishedApi
@Suppress("UNCHECKED_CAST")
internal fun <V> tryGetAt(site: Any?, key: Any?): V? =
    (site as CallSite?)?.run { cache.tryGet(keys.toEngine(key)) as V? }

/** For code that was compiled against release 1.0. */
@PublishedApi
internal fun <V> CacheManager.tryCall(name: String, site: () -> Pair<KType, KType>, key: Any?): V? =
    tryGetAt(callSite(name, site), key)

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
    val binding = bindCall(name, site, key, parts, ttl, options.takeIf { it !== NO_OPTIONS })
    val id = binding.keys.toEngine(key)
    return binding.read(id, { it == null }) {
        binding.awaitLoad<Any, V, V>(listOf(id), { binding.values.loaded(loader()) }) {
            binding.cache.getAsync(id, it)
        }
    }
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
    val binding = bindCall(name, site, key, parts, ttl, options.takeIf { it !== NO_OPTIONS })
    return binding.get(binding.keys.toEngine(key)) { loader() }
}
