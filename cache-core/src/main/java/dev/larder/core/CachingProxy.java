package dev.larder.core;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.CompositeKey;
import dev.larder.Delivery;
import dev.larder.Loader;
import dev.larder.TypeToken;
import dev.larder.core.proxy.Dispatcher;
import dev.larder.core.proxy.ProxyConfig;
import dev.larder.core.support.Checks;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Caches the methods of any implementation of an interface, without annotations. An instance controls the caches of one
 * proxy. Thread-safe, as the proxy is if its target is.
 *
 * <pre>{@code
 * Catalogue cached = CachingProxy.wrap(Catalogue.class, catalogue);
 * CachingProxy.of(cached).invalidate(it -> it.find(42));
 * }</pre>
 *
 * <p>Each method has a cache of its own, with the arguments as the key. Of a {@link CompletableFuture} or {@link
 * CompletionStage} the value is cached. Calls pass through to the target for methods of {@code Object}, those without a
 * result, suspend functions, and those whose result is used up or closed: an {@link AutoCloseable}, an iterator, or
 * another kind of future. Calls that the target makes on itself, as in a default method, are not cached.
 *
 * <p>A <i>method</i> is given as a name, which means all its overloads, or as a signature such as {@code
 * "find(String, int)"}. One that the interface lacks is an {@link IllegalArgumentException}.
 *
 * <p>Type variables are resolved through the interface's supertypes, through a {@code TypeToken} given to
 * {@code builder}, or else through the target's class. A return type that no codec can store is an error when the proxy
 * is built; an argument without a stable encoding is one at the call.
 *
 * <p>A proxy equals what its target equals, and other proxies of that. Naming a method that passes through in
 * {@code include} or {@code options} is an error. The JDK wraps a checked exception that the method does not declare in
 * {@code UndeclaredThrowableException}.
 *
 * @param <T> the interface
 */
public final class CachingProxy<T> {
    private final Dispatcher dispatcher;

    private CachingProxy(Dispatcher dispatcher) {
        this.dispatcher = dispatcher;
    }

    /** Returns a proxy that caches in memory with the default options, and needs no closing. */
    public static <T> T wrap(Class<T> type, T target) {
        return builder(type).build(target);
    }

    /** Starts a proxy with options. */
    public static <T> Builder<T> builder(Class<T> type) {
        return builder(TypeToken.of(type));
    }

    /** Starts a proxy of a generic interface, whose type arguments a store needs to decode values. */
    public static <T> Builder<T> builder(TypeToken<T> type) {
        return new Builder<>(Objects.requireNonNull(type, "type"));
    }

    /**
     * Returns the control of a proxy.
     *
     * @throws IllegalArgumentException if the object was not made by {@link #wrap} or a {@link Builder}
     */
    public static <T> CachingProxy<T> of(T proxy) {
        Dispatcher dispatcher = Dispatcher.of(Objects.requireNonNull(proxy, "proxy"));
        if (dispatcher == null) {
            throw new IllegalArgumentException("This " + proxy.getClass().getName()
                    + " is no caching proxy. Pass the object that wrap or build returned, not its target.");
        }
        return new CachingProxy<>(dispatcher);
    }

    /** Invalidates every method. */
    public Delivery invalidateAll() {
        return invalidateAll(caches().values());
    }

    /** Invalidates all calls of a method. */
    public Delivery invalidateAll(String method) {
        return invalidateAll(dispatcher.caches(method));
    }

    private static Delivery invalidateAll(Collection<Cache<?, ?>> caches) {
        List<Delivery> deliveries = caches.stream().map(Cache::invalidateAll).toList();
        return deliveries.contains(Delivery.PENDING) ? Delivery.PENDING : Delivery.DONE;
    }

    /** Invalidates the one call that the function makes on its parameter, which is a stand-in that runs nothing. */
    public Delivery invalidate(Loader<? super T, ? extends @Nullable Object> call) {
        return addressOf(call).map(at -> at.cache().invalidate(at.key())).orElse(Delivery.DONE);
    }

    /** Returns what is cached for a call, given as for {@link #invalidate}; of a future, its value. Never loads. */
    public Optional<CacheEntry<?>> peekEntry(Loader<? super T, ? extends @Nullable Object> call) {
        return addressOf(call).flatMap(at -> at.cache().peekEntry(at.key()));
    }

    @SuppressWarnings("unchecked") // the stand-in is a T
    private Optional<Dispatcher.Address> addressOf(Loader<? super T, ? extends @Nullable Object> call) {
        return dispatcher.addressOf(standIn -> call.load((T) standIn));
    }

    /** Returns the cache of each cached method by signature, such as "find(String,int)": its keys, statistics and more. */
    public Map<String, Cache<?, ?>> caches() {
        return dispatcher.caches();
    }

    /**
     * The options of a proxy. Not thread-safe.
     *
     * @param <T> the interface
     */
    public static final class Builder<T> {
        private final TypeToken<T> type;
        private final ProxyConfig config = new ProxyConfig();

        private Builder(TypeToken<T> type) {
            this.type = type;
        }

        /**
         * Declares the caches in this manager, with its defaults and store, under names like "name.find(long)". Proxies
         * of one name share their entries, on every node, so give targets that answer differently different names.
         */
        public Builder<T> manager(CacheManager manager, String name) {
            Checks.require(!name.isBlank(), () -> "A proxy needs a name that is not blank");
            config.manager = Objects.requireNonNull(manager, "manager");
            config.name = name;
            return this;
        }

        /**
         * Adds options, or a preset of them, for all methods. The key that they see is the key function's, or else the
         * one argument, or a {@link CompositeKey} for none, several or a null.
         */
        public Builder<T> options(Consumer<? super CacheBuilder<Object, @Nullable Object>> options) {
            config.options.add(Objects.requireNonNull(options, "options"));
            return this;
        }

        /** Adds options for one method, which override those for all. */
        public Builder<T> options(String method, Consumer<? super CacheBuilder<Object, @Nullable Object>> options) {
            config.overrides.add(new ProxyConfig.MethodOptions(
                    Objects.requireNonNull(method, "method"), Objects.requireNonNull(options, "options")));
            return this;
        }

        /** Caches only these methods, and those of further calls of this. Without it, all are cached. */
        public Builder<T> include(String... methods) {
            Checks.require(methods.length > 0, () -> "include needs at least one method; leave it out to cache all");
            config.included.addAll(List.of(methods));
            return this;
        }

        /** Lets these methods pass through, even if they are included. Exclude each write that returns something. */
        public Builder<T> exclude(String... methods) {
            config.excluded.addAll(List.of(methods));
            return this;
        }

        /**
         * Computes the key of each call from its method and arguments. Null defers to the default key. Calls of one
         * method with equal keys, of either kind, share an entry; different methods never do.
         */
        public Builder<T> key(BiFunction<Method, List<@Nullable Object>, ? extends @Nullable Object> key) {
            config.key = Objects.requireNonNull(key, "key");
            return this;
        }

        /**
         * Returns a proxy of the target.
         *
         * @throws IllegalArgumentException if the type is no interface, or a method cannot be cached with its options
         */
        @SuppressWarnings("unchecked")
        public T build(T target) {
            return (T) Dispatcher.wrap(type, target, config);
        }
    }
}
