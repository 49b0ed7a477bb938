package dev.larder.kotlin

import dev.larder.CacheBuilder
import dev.larder.CacheManager
import dev.larder.TypeToken
import dev.larder.core.Larder
import dev.larder.kotlin.internal.CoroutineClock
import dev.larder.kotlin.internal.KeyMapping
import dev.larder.kotlin.internal.KotlinTypesAsJson
import dev.larder.kotlin.internal.LibraryVersions
import dev.larder.kotlin.internal.ManagerState
import dev.larder.kotlin.internal.OtherTypesAsJson
import dev.larder.spi.CacheClock
import dev.larder.spi.Scheduler
import dev.larder.spi.StoreFactory
import dev.larder.spi.Tracer
import java.net.URL
import java.nio.file.Path
import java.util.concurrent.Executor
import kotlin.time.Duration
import kotlin.time.TimeSource
import kotlinx.coroutines.CoroutineScope
import kotlinx.serialization.json.Json

/**
 * Builds a manager, whose caches live in memory alone unless it is given a store. Opening a store
 * can block for a few seconds, so do this at start-up.
 */
public fun larder(options: ManagerOptions.() -> Unit = {}): CacheManager {
    LibraryVersions.check()
    return ManagerOptions().apply(options).build()
}

/**
 * The options of a manager, under the names that [Larder.Builder] gives and explains. Not
 * thread-safe.
 */
@LarderDsl
public class ManagerOptions internal constructor() {
    private val builder = Larder.builder()
    private var json: Json? = null

    /** Keeps this application's entries apart from others' in a shared store. */
    public fun namespace(namespace: String): Unit = set { namespace(namespace) }

    /** Switches caching off in every cache. */
    public fun enabled(enabled: Boolean): Unit = set { enabled(enabled) }

    /** Puts the stores at these URIs behind every cache, nearest first. */
    public fun store(vararg uris: String): Unit = set { store(*uris) }

    /**
     * Puts these stores behind every cache, nearest first. A store that is open already goes
     * through [StoreFactory.of].
     */
    public fun store(vararg stores: StoreFactory): Unit = set { store(*stores) }

    /** How long to wait for one store operation. The default is 500 ms. */
    public fun storeTimeout(timeout: Duration): Unit = set { storeTimeout(timeout.toJava()) }

    /**
     * How long memory is trusted while other nodes' invalidations cannot arrive. The default is 5
     * seconds.
     */
    public fun maxStaleness(staleness: Duration): Unit = set { maxStaleness(staleness.toJava()) }

    /** How long other nodes wait for a load whose node has died. The default is 5 seconds. */
    public fun leaseTime(time: Duration): Unit = set { leaseTime(time.toJava()) }

    /** Adds options that every cache starts from. */
    public fun defaults(options: CacheOptions<Any, Any?>.() -> Unit): Unit = set {
        @Suppress("UNCHECKED_CAST")
        defaults {
            CacheOptions(
                    it as CacheBuilder<Any, Any?>,
                    KeyMapping.plain<Any>(TypeToken.of(Any::class.java)),
                    null,
                )
                .options()
        }
    }

    /** Stores `@Serializable` values with this configuration, unless a cache has its own. */
    public fun json(json: Json) {
        this.json = json
    }

    /**
     * Lets stored values hold classes of these packages, and of those below them, where the
     * declared type does not fix the class.
     */
    public fun allowPackages(vararg packages: String): Unit = set { allowPackages(*packages) }

    /** Adds a provider as if `ServiceLoader` had found it first. */
    public fun provider(provider: Any): Unit = set { provider(provider) }

    /** Decides expiry by this clock. */
    public fun clock(clock: CacheClock): Unit = set { clock(clock) }

    /**
     * Takes the time from [source], and runs timeouts, retries and background expiry in [scope].
     * Inside `runTest`, `clock(testScheduler.timeSource, backgroundScope)` makes caches follow
     * virtual time.
     */
    public fun clock(source: TimeSource, scope: CoroutineScope): Unit =
        clock(CoroutineClock(source, scope))

    /** Reads the clock once per tick instead of on each hit. */
    public fun tickingClock(tick: Duration): Unit = set { tickingClock(tick.toJava()) }

    /** Runs load timeouts, retries and background expiry on this scheduler. */
    public fun scheduler(scheduler: Scheduler): Unit = set { scheduler(scheduler) }

    /**
     * Runs blocking loaders on this executor when no caller's thread can. Suspend loaders never use
     * it.
     */
    public fun executor(executor: Executor): Unit = set { executor(executor) }

    /** Reports loads and store calls to this tracer, as spans under their caller's trace. */
    public fun tracer(tracer: Tracer): Unit = set { tracer(tracer) }

    /** Applies the settings of a properties file, which override the code. */
    public fun settings(file: Path): Unit = set { settings(file) }

    /** The same for a resource, such as a file on the class path. */
    public fun settings(resource: URL): Unit = set { settings(resource) }

    /** The same for settings that are in a map. */
    public fun settings(settings: Map<*, *>): Unit = set { settings(settings) }

    internal fun build(): CacheManager {
        json?.let { builder.provider(KotlinTypesAsJson(it)).provider(OtherTypesAsJson(it)) }
        return builder.build().also { ManagerState.of(it).json = json }
    }

    private inline fun set(option: Larder.Builder.() -> Unit) = builder.option()
}
