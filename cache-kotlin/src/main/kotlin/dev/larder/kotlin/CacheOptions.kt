package dev.larder.kotlin

import dev.larder.CacheBuilder
import dev.larder.Expiry
import dev.larder.Interceptor
import dev.larder.RetryPolicy
import dev.larder.Tiers
import dev.larder.kotlin.internal.FLOWS_CANNOT_TRACK
import dev.larder.kotlin.internal.KeyMapping
import dev.larder.kotlin.internal.codecBy
import dev.larder.kotlin.internal.codecOrNull
import dev.larder.spi.Codec
import dev.larder.spi.EvictionPolicy
import dev.larder.spi.KeyStrategy
import dev.larder.spi.StoreFactory
import kotlin.reflect.KType
import kotlin.time.Duration
import kotlin.time.toJavaDuration
import kotlin.time.toKotlinDuration
import kotlinx.serialization.json.Json

/** Keeps the options of an outer block from being set by accident in an inner one. */
@DslMarker internal annotation class LarderDsl

/**
 * The options of one cache, under the names that [CacheBuilder] gives and explains. Not
 * thread-safe. The functions given here may be called from any thread.
 */
@LarderDsl
public class CacheOptions<K, V>
internal constructor(
    private val builder: CacheBuilder<Any, V>,
    private val keys: KeyMapping<K>,
    private val valueType: KType?,
    private val keepsFunctions: Boolean = true,
) {
    /** The text of an engine's key, if [keyText] decides which keys are the same. */
    internal var textOfKey: ((Any) -> String)? = null
        private set

    internal var holdsFlows = false

    /** Returns the name of the cache, so that a manager's defaults can depend on it. */
    public fun name(): String = builder.name()

    /** Switches caching off or on. */
    public fun enabled(enabled: Boolean): Unit = set { enabled(enabled) }

    /** Bounds the number of entries in memory. The default is 10,000. */
    public fun maxSize(entries: Long): Unit = set { maxSize(entries) }

    /** Bounds the total weight in memory instead of the number of entries. */
    public fun maxWeight(weight: Long, weigher: (K, V) -> Int): Unit = set {
        maxWeight(weight, onEntry(weigher))
    }

    /** Removes the bound on memory. */
    public fun unbounded(): Unit = set { unbounded() }

    /** Picks an eviction policy by name: "adaptive", the default, "tinylfu" or "lru". */
    public fun eviction(name: String): Unit = set { eviction(name) }

    /** Uses an eviction policy of your own. */
    public fun eviction(policy: () -> EvictionPolicy): Unit = set { eviction(policy) }

    /**
     * Compares keys by identity and drops an entry when its key is collected. Needs one key that is
     * not nullable.
     */
    public fun weakKeys() {
        require(keys.arePlain) {
            "weakKeys needs a single key of a type that is not nullable, and no perInstance"
        }
        builder.weakKeys()
    }

    /**
     * Expires entries this long after they are written; zero stores nothing. By default they never
     * expire.
     */
    public fun ttl(ttl: Duration): Unit = set { ttl(ttl.toJava()) }

    /** Computes each entry's lifetime. */
    public fun ttl(ttl: (K, V) -> Duration) {
        val lifetime = onEntry(ttl)
        builder.ttl { key, value -> lifetime(key, value).toJava() }
    }

    /** Picks how the TTL applies: "fixed", the default, or "sliding". */
    public fun expiry(name: String): Unit = set { expiry(name) }

    /**
     * Decides lifetimes by this policy instead of a TTL. A function of several arguments gives it a
     * [CompositeKey][dev.larder.CompositeKey].
     */
    public fun expiry(expiry: Expiry<Any, in V>): Unit = set { expiry(expiry) }

    /** Shortens each lifetime by a random share of up to this fraction. */
    public fun jitter(fraction: Double): Unit = set { jitter(fraction) }

    /** Whether expired entries are freed without being read. On by default. */
    public fun backgroundExpiry(enabled: Boolean): Unit = set { backgroundExpiry(enabled) }

    /** Makes a read of an entry this old reload it in the background, and return the old value. */
    public fun refreshAfter(age: Duration): Unit = set { refreshAfter(age.toJava()) }

    /** Serves an entry for this long past its expiry when its loader throws or times out. */
    public fun staleIfError(window: Duration): Unit = set { staleIfError(window.toJava()) }

    /**
     * Serves an expired entry once its load has taken this long, and lets the load finish. Needs
     * [staleIfError].
     */
    public fun softTimeout(timeout: Duration): Unit = set { softTimeout(timeout.toJava()) }

    /** Cancels a load after this long and fails it with [dev.larder.LoadTimeoutException]. */
    public fun timeout(timeout: Duration): Unit = set { timeout(timeout.toJava()) }

    /** Repeats a load that throws. */
    public fun retry(policy: RetryPolicy): Unit = set { retry(policy) }

    /** Tries a load this many times in all, with pauses that double from [backoff]. */
    public fun retry(attempts: Int, backoff: Duration): Unit =
        retry(RetryPolicy.attempts(attempts).backoff(backoff.toJava()))

    /**
     * Stores only the values that pass the test. A failed [Result] is never stored, and is not put
     * to the test.
     */
    public fun storeIf(condition: (K, V) -> Boolean) {
        val test = onEntry(condition)
        builder.storeIf { key, value ->
            (value as? Result<*>)?.isFailure != true && test(key, value)
        }
    }

    /**
     * Remembers for this long, in this node's memory, the exceptions of the loader that pass the
     * test.
     */
    public fun cacheFailures(ttl: Duration, condition: (Throwable) -> Boolean = { true }): Unit =
        set {
            cacheFailures(ttl.toJava(), condition)
        }

    /** Tags each entry. */
    public fun tags(tags: (K, V) -> Collection<String>): Unit = set { tags(onEntry(tags)) }

    /**
     * Makes whatever a loader reads from the manager's caches a dependency of its result, on any
     * dispatcher and in its child coroutines too.
     */
    public fun trackDependencies() {
        require(!holdsFlows) { "The cached flow \"${name()}\" $FLOWS_CANNOT_TRACK" }
        builder.trackDependencies()
    }

    /** Loads this share of hits again in the background, and reports and repairs what differs. */
    public fun audit(share: Double): Unit = set { audit(share) }

    /** Gives each caller its own copy, made by the codec. */
    public fun copyOnRead(): Unit = set { copyOnRead() }

    /** Gives each caller its own copy, made by this function. */
    public fun copyOnRead(copier: (V & Any) -> V): Unit = set {
        copyOnRead { value -> value?.let(copier) ?: value }
    }

    /** Adds an interceptor around each call of the loader. */
    public fun interceptor(interceptor: Interceptor): Unit = set { interceptor(interceptor) }

    /** Says where entries are kept. */
    public fun tiers(tiers: Tiers): Unit = set { tiers(tiers) }

    /** Uses the stores at these URIs instead of the manager's. */
    public fun store(vararg uris: String): Unit = set { store(*uris) }

    /** Uses these stores instead of the manager's. */
    public fun store(vararg stores: StoreFactory): Unit = set { store(*stores) }

    /** Picks a codec provider by name instead of by the value type. */
    public fun codec(name: String): Unit = set { codec(name) }

    /** Turns values into bytes with this codec. */
    public fun codec(codec: Codec<V>): Unit = set { codec(codec) }

    /**
     * Stores values with kotlinx-serialization and this configuration, and in no other way: a value
     * that it would change stays in memory.
     */
    public fun json(json: Json) {
        requireNotNull(valueType) {
            "Defaults have no value type. Call json(...) in the manager's own block."
        }
        val codec =
            requireNotNull(valueType.codecBy { json.codecOrNull(it, general = null) }) {
                "$valueType has no serializer. Mark the Kotlin classes in it @Serializable and compile them " +
                    "with the kotlinx-serialization plugin, or leave json(...) out."
            }
        @Suppress("UNCHECKED_CAST") codec(codec as Codec<V>)
    }

    /** Makes stored entries of any other version misses. */
    public fun schemaVersion(version: Int): Unit = set { schemaVersion(version) }

    /** Bounds a stored value, 8 MiB by default. */
    public fun maxValueBytes(bytes: Int): Unit = set { maxValueBytes(bytes) }

    /**
     * Compresses stored values of more than this many bytes. Zero, the default, compresses none.
     */
    public fun compressAbove(bytes: Int): Unit = set { compressAbove(bytes) }

    /** Makes it an error, and not a warning, when a key or value cannot go into the store. */
    public fun strict(strict: Boolean): Unit = set { strict(strict) }

    /** Picks a key strategy by name: "readable", the default, "sha256-parts" or "sha256". */
    public fun keyStrategy(name: String): Unit = set { keyStrategy(name) }

    /** Names entries in the store by this strategy. */
    public fun keyStrategy(strategy: KeyStrategy): Unit = set { keyStrategy(strategy) }

    /** Names entries by this function. Keys with the same text share an entry, in every tier. */
    public fun keyText(text: (K) -> String) {
        val keys = keys
        val whole = { key: Any -> keys.ownerOf(key) + text(keys.fromEngine(key)) }
        textOfKey = whole
        builder.keyText(whole)
    }

    private inline fun set(option: CacheBuilder<Any, V>.() -> Unit) = builder.option()

    private fun <R> onEntry(function: (K, V) -> R): (Any, V) -> R =
        if (keepsFunctions) {
            { key, value -> function(keys.fromEngine(key), value) }
        } else {
            { _, _ -> error("The entries of a perInstance cache are written through its delegate") }
        }
}

internal fun Duration.toJava(): java.time.Duration =
    coerceAtMost(Expiry.FOREVER.toKotlinDuration()).toJavaDuration()
