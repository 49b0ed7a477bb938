package dev.larder.kotlin.internal

import dev.larder.Cache
import dev.larder.CacheManager

/**
 * The cache that one place in the code reads, kept so that its hits neither declare nor reflect.
 */
internal class CallSite(val id: Class<*>, val cache: Cache<Any, Any?>, val keys: Keys<Any?>)

/** Returns the site, once it has had its first miss. */
internal fun CacheManager.findSite(name: String, id: Class<*>): CallSite? {
    val sites = ManagerState.of(this).sites[name] ?: return null
    for (i in sites.indices) {
        if (sites[i].id === id) return sites[i]
    }
    return null
}

internal fun CacheManager.rememberSite(name: String, site: CallSite) {
    ManagerState.of(this).sites.compute(name) { _, known ->
        known.orEmpty().filter { it.id !== site.id } + site
    }
}
