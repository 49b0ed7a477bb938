package dev.larder.spring;

import dev.larder.Cache;
import dev.larder.CacheEntry;
import dev.larder.Lookup;
import dev.larder.internal.Isolation;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * A cache as one method sees it.
 *
 * @param cache has the method's codec and rules
 * @param type of the values that the method can return
 */
@SuppressWarnings("NullAway") // on JDK 17 it does not see that the value type is nullable
record View(Region region, Cache<Object, @Nullable Object> cache, ValueType type) {

    /** Returns the value if memory holds it and nothing else is due. Never waits. */
    @Nullable
    ValueWrapper tryGet(Object key) {
        Object value = cache.tryGet(key);
        return value != null && type.fits(value) ? new SimpleValueWrapper(value) : null;
    }

    /** Has the hit compared with what the loader returns in the background, if the cache picks it for an audit. */
    void audit(Object key, Lookup<@Nullable Object> hit, Supplier<CompletableFuture<@Nullable Object>> loader) {
        if (cache.settings().auditShare() > 0) {
            isolation().audit(key, hit, ignored -> loader.get());
        }
    }

    /** Returns the entry that the cache's options make of the value, or nothing if they would not keep it. */
    Optional<CacheEntry<@Nullable Object>> draft(Object key, @Nullable Object value) {
        return isolation().draft(key, value);
    }

    /** Returns the cache with its options for loads, but with no load shared and nothing kept. */
    Cache<Object, @Nullable Object> alone(boolean mayFallBack) {
        return isolation().alone(mayFallBack);
    }

    /** Tells whether the fill that has just succeeded was checked against those of every node. */
    boolean isShared(Lookup<@Nullable Object> filled) {
        return isolation().isShared(filled);
    }

    @SuppressWarnings("unchecked")
    private Isolation<Object, @Nullable Object> isolation() {
        if (cache instanceof Isolation<?, ?> isolation) {
            return (Isolation<Object, @Nullable Object>) isolation;
        }
        throw new IllegalStateException(
                "Cache \"" + cache.name() + "\" is a " + cache.getClass().getName()
                        + ", which cannot take part in a transaction. Use the manager that Larder.builder() has built.");
    }
}
