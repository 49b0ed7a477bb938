package dev.larder.core.functions;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Subscription;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.core.Larder;
import dev.larder.core.eviction.Adaptive;
import dev.larder.core.eviction.Lru;
import dev.larder.core.eviction.TinyLfu;
import dev.larder.core.keys.KeyStrategies;
import dev.larder.core.manager.DefaultCacheManager;
import dev.larder.core.providers.Expiries;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import dev.larder.spi.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The private manager of one function or proxy, which nobody has to close. It is its manager's scheduler, so whatever
 * can still reach one of its caches, a running load included, keeps it alive, and nothing else does.
 */
public final class Host implements Scheduler {
    /** The value type of a cache that holds anything. */
    public static final TypeToken<@Nullable Object> ANY = new TypeToken<@Nullable Object>() {};

    // Handed to each manager, so that the default options need no ServiceLoader.
    private static final List<Object> BUILT_IN = List.of(
            new Adaptive(),
            new TinyLfu(),
            new Lru(),
            new Expiries.Fixed(),
            new Expiries.Sliding(),
            new KeyStrategies.Plain());

    private static final AtomicLong TRACKING_MEMOIZERS = new AtomicLong();

    private final @Nullable CacheManager parent;
    private final CacheManager manager;

    /** With a parent, it uses that one's clock, scheduler and executor, and is closed with it. */
    public Host(@Nullable CacheManager parent) {
        this.parent = parent;
        Larder.Builder builder = builder().scheduler(this);
        if (parent != null) {
            builder.clock(parent.clock()).executor(parent.executor());
        }
        this.manager = builder.build();
        if (parent != null) {
            DefaultCacheManager.closeWith(parent.scheduler(), manager);
        }
    }

    static Larder.Builder builder() {
        Larder.Builder builder = Larder.builder();
        BUILT_IN.forEach(builder::provider);
        return builder;
    }

    /** Declares a cache in memory. A store is refused, because nothing would close it. */
    public Cache<Object, @Nullable Object> cache(
            String name, TypeToken<?> valueType, Consumer<CacheBuilder<Object, @Nullable Object>> options) {
        try {
            // MEMORY_ONLY comes out as LOCAL unless there is a store, and spares one an error about codecs.
            Cache<Object, @Nullable Object> cache =
                    declare(manager, name, valueType, options.andThen(builder -> builder.tiers(Tiers.MEMORY_ONLY)));
            Checks.require(
                    cache.settings().tiers() == Tiers.LOCAL,
                    () -> "\"" + Log.show(name) + "\" cannot use a store, because nothing would close it. Declare a"
                            + " cache in a CacheManager, or give a CachingProxy a manager(...).");
            return cache;
        } catch (RuntimeException | Error e) {
            manager.close();
            throw e;
        }
    }

    /**
     * Declares the cache of a memoizer. Dependencies are tracked within one manager, so a cache that tracks them is declared
     * in the parent, if there is one, under a name of its own.
     */
    public Cache<Object, @Nullable Object> memoizerCache(
            String name, Consumer<CacheBuilder<Object, @Nullable Object>> options) {
        Cache<Object, @Nullable Object> own = cache(name, ANY, options);
        if (parent == null || !own.settings().tracksDependencies()) {
            return own;
        }
        manager.close();
        String unique = name + "#" + TRACKING_MEMOIZERS.incrementAndGet();
        return declare(parent, unique, ANY, options.andThen(builder -> builder.tiers(Tiers.LOCAL)));
    }

    /** Declares a cache with keys of any type. */
    @SuppressWarnings("unchecked")
    public static Cache<Object, @Nullable Object> declare(
            CacheManager manager,
            String name,
            TypeToken<?> valueType,
            Consumer<CacheBuilder<Object, @Nullable Object>> options) {
        CacheBuilder<Object, @Nullable Object> builder = manager.<Object, @Nullable Object>cache(
                name, TypeToken.of(Object.class), (TypeToken<@Nullable Object>) valueType);
        options.accept(builder);
        return builder.build();
    }

    CacheManager manager() {
        return manager;
    }

    @Override
    public Subscription schedule(Duration delay, Runnable task) {
        return parent != null ? parent.scheduler().schedule(delay, task) : Shared.schedule(this, delay, task);
    }
}
