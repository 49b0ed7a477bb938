package dev.larder.core;

import dev.larder.CacheBuilder;
import dev.larder.CacheException;
import dev.larder.CacheManager;
import dev.larder.Expiry;
import dev.larder.core.manager.DefaultCacheManager;
import dev.larder.core.settings.Overrides;
import dev.larder.core.settings.SettingsFile;
import dev.larder.core.store.UriStore;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import dev.larder.core.support.ManagerConfig;
import dev.larder.spi.CacheClock;
import dev.larder.spi.CacheStore;
import dev.larder.spi.CodecProvider;
import dev.larder.spi.EvictionProvider;
import dev.larder.spi.ExpiryProvider;
import dev.larder.spi.KeyAdapter;
import dev.larder.spi.KeyStrategy;
import dev.larder.spi.Scheduler;
import dev.larder.spi.StoreFactory;
import dev.larder.spi.StoreProvider;
import dev.larder.spi.Tracer;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes cache managers. They share nothing, so an application or a test can have as many as it likes. */
public final class Larder {
    /** The classes through which an application asks for a builder. */
    private static final Pattern FACADE =
            Pattern.compile("javax\\.cache\\..*|dev\\.larder\\.(core\\.Larder|kotlin\\.ManagerOptions(Kt)?"
                    + "|jcache\\.(LarderCachingProvider|ManagerSettings))");

    private Larder() {}

    /** Returns a manager whose caches live in memory alone. */
    public static CacheManager create() {
        return builder().build();
    }

    /** Starts the configuration of a manager. */
    public static Builder builder() {
        ManagerConfig config = new ManagerConfig();
        config.caller = caller();
        return new Builder(config);
    }

    private static @Nullable Class<?> caller() {
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> frames.map(StackWalker.StackFrame::getDeclaringClass)
                        .filter(type -> !FACADE.matcher(type.getName()).matches())
                        .findFirst())
                .orElse(null);
    }

    /** The options of a manager. Setting one again replaces it, unless it says that it adds. Not thread-safe. */
    public static final class Builder {
        private static final Pattern NAMESPACE = Pattern.compile("[A-Za-z0-9._-]{1,64}");
        private static final Pattern PACKAGE = Pattern.compile("(\\p{javaJavaIdentifierPart}++(\\.(?!$)|$))*+");
        private static final Duration MILLISECOND = Duration.ofMillis(1);
        private static final Duration SHORTEST = Duration.ofMillis(100);
        private static final Duration DAY = Duration.ofDays(1);

        private final ManagerConfig config;
        private final Overrides settings = new Overrides();

        private Builder(ManagerConfig config) {
            this.config = config;
        }

        /** Keeps this application's entries apart from others' in a shared store. The default is "larder". */
        public Builder namespace(String namespace) {
            Checks.require(
                    NAMESPACE.matcher(namespace).matches(),
                    () -> "A namespace has 1 to 64 ASCII letters, digits, dots, dashes and underscores, unlike \""
                            + Log.show(namespace) + "\"");
            config.namespace = namespace;
            return this;
        }

        /** Switches caching off in every cache, whatever its own options say. */
        public Builder enabled(boolean enabled) {
            config.enabled = enabled;
            return this;
        }

        /** Puts the store at this URI behind every cache; several form a chain, nearest first. */
        public Builder store(String... uris) {
            return store(UriStore.of(uris));
        }

        /** Puts these stores behind every cache; several form a chain, nearest first. */
        public Builder store(StoreFactory... stores) {
            config.stores = List.of(stores);
            return this;
        }

        /** Puts a store that is open already behind every cache. The manager does not close it. */
        public Builder store(CacheStore store) {
            return store(StoreFactory.of(store));
        }

        /** How long to wait for one store operation before treating the store as down. The default is 500 ms. */
        public Builder storeTimeout(Duration timeout) {
            config.storeTimeout = Checks.between("storeTimeout", timeout, MILLISECOND, DAY);
            return this;
        }

        /** How long memory is trusted while other nodes' invalidations cannot arrive. The default is 5 seconds. */
        public Builder maxStaleness(Duration staleness) {
            config.maxStaleness = Checks.between("maxStaleness", staleness, SHORTEST, Expiry.FOREVER);
            return this;
        }

        /** How long other nodes wait for a load whose node has died. The default is 5 seconds. */
        public Builder leaseTime(Duration time) {
            config.leaseTime = Checks.between("leaseTime", time, SHORTEST, DAY);
            return this;
        }

        /**
         * Adds packages, with their subpackages, whose classes a stored value may hold where its declared type does not
         * fix the class, as under {@code Object} or an interface. The empty name is the unnamed package. The root
         * package of the class that called {@link Larder#builder()}, such as {@code com.shop}, is allowed already.
         *
         * <p>Whoever can write to the store can make objects of these classes, so name packages of data classes.
         */
        public Builder allowPackages(String... packages) {
            for (String name : packages) {
                Checks.require(
                        name.length() <= 1000 && PACKAGE.matcher(name).matches(),
                        () -> "\"" + Log.show(name) + "\" is not the name of a package. Write it as com.shop,"
                                + " which includes its subpackages.");
            }
            config.allowedPackages.addAll(List.of(packages));
            return this;
        }

        /** Adds options that every cache starts from, and that its declaration can override. */
        public Builder defaults(Consumer<? super CacheBuilder<?, ?>> defaults) {
            config.defaults.add(Objects.requireNonNull(defaults, "defaults"));
            return this;
        }

        /**
         * Adds a provider as if {@link ServiceLoader} had found it first: a {@link StoreProvider}, {@link CodecProvider},
         * {@link EvictionProvider}, {@link ExpiryProvider}, {@link KeyStrategy} or {@link KeyAdapter}.
         */
        public Builder provider(Object provider) {
            Checks.require(
                    Stream.of(
                                    StoreProvider.class,
                                    CodecProvider.class,
                                    EvictionProvider.class,
                                    ExpiryProvider.class,
                                    KeyStrategy.class,
                                    KeyAdapter.class)
                            .anyMatch(kind -> kind.isInstance(provider)),
                    () -> provider.getClass().getName()
                            + " implements none of the provider interfaces of dev.larder.spi");
            config.providers.add(provider);
            return this;
        }

        /**
         * Decides expiry by this clock. A clock that is a {@link Scheduler} too becomes the scheduler, unless one is set.
         * Store timeouts, heartbeats and lease renewals keep to real time.
         */
        public Builder clock(CacheClock clock) {
            config.clock = Objects.requireNonNull(clock, "clock");
            return this;
        }

        /**
         * Reads the clock once per tick, on a thread of the manager, instead of on each hit. Entries then expire up to a
         * tick early or late, and later still while that thread is kept from running. Zero, the default, is off.
         */
        public Builder tickingClock(Duration tick) {
            config.tick = Duration.ZERO.equals(tick)
                    ? null
                    : Checks.between("tickingClock", tick, MILLISECOND, Duration.ofSeconds(1));
            return this;
        }

        /** Runs load timeouts, retries and background expiry on this scheduler. The manager does not close it. */
        public Builder scheduler(Scheduler scheduler) {
            config.scheduler = Objects.requireNonNull(scheduler, "scheduler");
            return this;
        }

        /** Runs blocking loaders on this executor when no caller's thread can. The manager does not close it. */
        public Builder executor(Executor executor) {
            config.executor = Objects.requireNonNull(executor, "executor");
            return this;
        }

        /** Reports loads and store calls to this tracer, as spans under their caller's trace. */
        public Builder tracer(Tracer tracer) {
            config.tracer = Objects.requireNonNull(tracer, "tracer");
            return this;
        }

        /**
         * Adds the settings in a properties file, which is read now; see {@link #settings(Map)}. It may have up to 1 MiB
         * of UTF-8, UTF-16 or Latin-1.
         *
         * @throws IllegalArgumentException if a setting is unknown or its value is wrong
         * @throws UncheckedIOException if the file cannot be read
         */
        public Builder settings(Path file) {
            try {
                return settings(SettingsFile.read(file));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
            }
        }

        /**
         * The same as {@link #settings(Path)} for a resource, as in {@code Shop.class.getResource("/shop.properties")}.
         *
         * @throws IllegalArgumentException if a setting is unknown or its value is wrong
         * @throws UncheckedIOException if the resource cannot be read
         */
        public Builder settings(URL resource) {
            Objects.requireNonNull(
                    resource, "The resource with the settings is null. Check that it is on the class path.");
            try {
                return settings(SettingsFile.read(resource));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(resource.getPath() + ": " + e.getMessage(), e);
            }
        }

        /**
         * Adds settings, which override the same options in code and annotations whatever the order of calls. Of two
         * settings with one name, the later wins.
         *
         * <p>Their names are those of this builder's methods, as in {@code larder.store-timeout}, and of {@link
         * CacheBuilder}'s, as in {@code larder.defaults.max-size} and {@code larder.caches.users.ttl}. A chain of stores
         * is {@code larder.store[0]}, {@code larder.store[1]} or a list. Values are read from their {@code toString()},
         * and may have quotes, a comment, and placeholders such as <code>${TTL:30s}</code>.
         *
         * <p>Other keys are passed over, so the map can be {@link System#getProperties()}, or {@link System#getenv()}
         * with names such as {@code LARDER_CACHES_USERS_TTL}. A map that holds settings alone needs no prefix.
         *
         * @throws IllegalArgumentException if a setting is unknown, which suggests the nearest, or its value is wrong
         */
        public Builder settings(Map<?, ?> settings) {
            this.settings.add(Objects.requireNonNull(settings, "settings"));
            return this;
        }

        /**
         * Builds the manager and opens its store. A store that is down is used once it comes up.
         *
         * @throws IllegalArgumentException if an option is wrong, such as a URI that no store opens
         * @throws CacheException if the store cannot work as configured, as with a wrong password
         */
        public CacheManager build() {
            Builder overridden = new Builder(config.copy());
            settings.applyTo(overridden, overridden.config);
            return DefaultCacheManager.open(overridden.config);
        }
    }
}
