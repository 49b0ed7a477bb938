package dev.larder.core.support;

import dev.larder.CacheBuilder;
import dev.larder.spi.CacheClock;
import dev.larder.spi.Scheduler;
import dev.larder.spi.StoreFactory;
import dev.larder.spi.Tracer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What {@code Larder.Builder} has collected; its methods explain the fields. */
public final class ManagerConfig {
    public String namespace = "larder";
    public boolean enabled = true;
    public List<StoreFactory> stores = List.of();
    public Duration storeTimeout = Duration.ofMillis(500);
    public Duration maxStaleness = Duration.ofSeconds(5);
    public Duration leaseTime = Duration.ofSeconds(5);
    public CacheClock clock = CacheClock.system();
    public @Nullable Duration tick;
    public @Nullable Scheduler scheduler;
    public @Nullable Executor executor;
    public @Nullable Tracer tracer;

    /** Applied to each cache before the options in its declaration. */
    public final List<Consumer<? super CacheBuilder<?, ?>>> defaults = new ArrayList<>();

    /** Applied to the cache of a name after the options in its declaration. */
    public Function<String, Optional<Consumer<CacheBuilder<?, ?>>>> overrides = name -> Optional.empty();

    /** Providers that were passed as objects, and come before those that are found. */
    public final List<Object> providers = new ArrayList<>();

    /** The packages whose classes stored bytes may name, with their subpackages. */
    public final List<String> allowedPackages = new ArrayList<>();

    /** The class that asked for the builder, whose packages are taken for the application's. */
    public @Nullable Class<?> caller;

    /** Returns a configuration that starts as this one, and changes on its own. */
    public ManagerConfig copy() {
        ManagerConfig copy = new ManagerConfig();
        copy.namespace = namespace;
        copy.enabled = enabled;
        copy.stores = stores;
        copy.storeTimeout = storeTimeout;
        copy.maxStaleness = maxStaleness;
        copy.leaseTime = leaseTime;
        copy.clock = clock;
        copy.tick = tick;
        copy.scheduler = scheduler;
        copy.executor = executor;
        copy.tracer = tracer;
        copy.defaults.addAll(defaults);
        copy.overrides = overrides;
        copy.providers.addAll(providers);
        copy.allowedPackages.addAll(allowedPackages);
        copy.caller = caller;
        return copy;
    }
}
