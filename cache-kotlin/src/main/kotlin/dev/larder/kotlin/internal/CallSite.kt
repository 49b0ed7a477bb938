package dev.larder.kotlin.internal

import dev.larder.Cache
import dev.larder.CacheManager
import dev.larder.TypeToken
import dev.larder.kotlin.CacheOptions
import dev.larder.kotlin.toJava
import java.lang.ref.WeakReference
import kotlin.reflect.KType
import kotlin.time.Duration

/**
 * The cache that one place in the code reads, kept so that its hits neither declare nor reflect.
 */
internal class CallSite(
    val manager: CacheManager,
    val name: String,
    val id: Class<*>,
    val binding: Binding<Any?, Any?>,
) {
    val cache = binding.cache
    val keys = binding.keys
}

/**
 * A short cut to [findSite] for hits: one array access instead of three searches. A site whose slot
 * another has taken, or whose name is computed, goes the long way. The references are weak, so that
 * this keeps no manager alive.
 */
private val shortCuts = arrayOfNulls<WeakReference<CallSite>>(SLOTS)
private const val SLOTS = 4096

private fun slotOf(name: String, id: Class<*>) =
    (System.identityHashCode(id) + System.identityHashCode(name)) and (SLOTS - 1)

internal fun CacheManager.findSiteQuickly(name: String, id: Class<*>): CallSite? {
    val site = shortCuts[slotOf(name, id)]?.get()
    return if (site != null && site.id === id && site.name === name && site.manager === this) {
        site
    } else {
        findSite(name, id)
    }
}

/** What a call says about its cache, apart from the options block, which the engine compares. */
internal class CallTerms(val site: Class<*>, val ttl: Duration?, val hasOptions: Boolean) {
    /** One place in the code may compute a ttl for each call. */
    fun agreesWith(other: CallTerms) =
        site === other.site || (hasOptions == other.hasOptions && (hasOptions || ttl == other.ttl))

    override fun toString() =
        (ttl?.let { "ttl $it" } ?: "no ttl") + if (hasOptions) " and options" else " and no options"
}

/** Returns the site, once it has had its first miss. */
private fun CacheManager.findSite(name: String, id: Class<*>): CallSite? {
    val sites = ManagerState.of(this).sites[name] ?: return null
    for (i in sites.indices) {
        if (sites[i].id === id) return sites[i]
    }
    return null
}

/**
 * Returns the cache for a call that has missed. Options are applied anew each time, because they
 * may capture the arguments of this very call.
 */
@Suppress("UNCHECKED_CAST")
internal fun <K, V> CacheManager.bindCall(
    name: String,
    site: () -> Pair<KType, KType>,
    key: K,
    parts: Int,
    ttl: Duration?,
    options: (CacheOptions<K, V>.() -> Unit)?,
): Binding<K, V> {
    val known = findSite(name, site.javaClass)?.binding as Binding<K, V>?
    val binding =
        when {
            known == null -> bindFirstCall(name, site, key, parts, ttl, options)
            options == null -> known
            else -> declare(name, known.keys, known.values, withTtl(ttl, options))
        }
    val lifetime =
        ttl?.toJava()?.takeIf {
            options == null && it != binding.cache.settings().ttl().orElse(null)
        }
    return if (lifetime == null) {
        binding
    } else {
        Binding(
            binding.cache.with { it.ttl(lifetime) },
            binding.keys,
            binding.values,
            binding.watchers,
        )
    }
}

@Suppress("UNCHECKED_CAST")
private fun <K, V> CacheManager.bindFirstCall(
    name: String,
    site: () -> Pair<KType, KType>,
    key: K,
    parts: Int,
    ttl: Duration?,
    options: (CacheOptions<K, V>.() -> Unit)?,
): Binding<K, V> {
    val state = ManagerState.of(this)
    val keys = KeyMapping.ofCallSite(site().first, parts) as KeyMapping<K>
    val values = ValueType(site().second)
    val terms = CallTerms(site.javaClass, ttl, options != null)
    val existing = find(name).orElse(null) as Cache<Any, V>?
    val first =
        if (existing == null) {
            state.declaringCalls.putIfAbsent(name, terms)
        } else {
            state.declaringCalls[name]
        }
    require(first == null || first.agreesWith(terms)) { disagreement(name, "$first", "$terms") }
    val binding =
        if (options == null && existing?.settings()?.valueType() == values.type.toToken().type()) {
            val keyClass = TypeToken.of(checkNotNull(existing).settings().keyType()).rawType()
            val given = keys.toEngine(key)
            require(first == null || keyClass.isInstance(given)) {
                disagreement(name, "key type ${keyClass.name}", "key type ${given.javaClass.name}")
            }
            Binding(
                existing.with { it.guardValues(values) },
                keys,
                values,
                state.watchersOf(existing),
            )
        } else {
            runCatching { declare(name, keys, values, withTtl(ttl, options ?: {})) }
                .onFailure { state.declaringCalls.remove(name, terms) }
                .getOrThrow()
        }
    val bound = CallSite(this, name, site.javaClass, binding as Binding<Any?, Any?>)
    state.sites.compute(name) { _, known -> known.orEmpty().filter { it.id !== bound.id } + bound }
    shortCuts[slotOf(name, bound.id)] = WeakReference(bound)
    return binding
}

private fun disagreement(name: String, first: String, second: String) =
    "Two calls disagree about cache \"$name\": one has $first, and this one has $second. Make them agree, " +
        "use another name, or declare the cache before either call with caches.cache<K, V>(name)."
