package dev.larder.core.providers;

import dev.larder.TypeToken;
import dev.larder.core.support.Log;
import dev.larder.core.support.ManagerConfig;
import dev.larder.core.values.FieldCodecProvider;
import dev.larder.spi.Codec;
import dev.larder.spi.CodecProvider;
import dev.larder.spi.StoreProvider;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The providers that one manager can see. Each kind is loaded when it is first needed. Thread-safe. */
public final class Providers {
    private static final Map<String, String> STORE_ARTIFACTS =
            Map.of("redis", "cache-redis", "file", "cache-file", "jdbc", "cache-jdbc");

    private final List<Object> given;
    private final @Nullable ClassLoader contextLoader = Thread.currentThread().getContextClassLoader();
    private final Map<Class<?>, List<?>> loaded = new ConcurrentHashMap<>();
    private final Map<List<Object>, Codec<?>> codecs = new ConcurrentHashMap<>();
    private final FieldCodecProvider fields;

    /** The given providers come before those that {@link ServiceLoader} finds. */
    public Providers(List<Object> given) {
        this(given, List.of(), null);
    }

    /** Takes the providers and the allowed packages that a manager was given. */
    public Providers(ManagerConfig config) {
        this(config.providers, config.allowedPackages, config.caller);
    }

    private Providers(List<Object> given, List<String> allowedPackages, @Nullable Class<?> caller) {
        this.fields = new FieldCodecProvider(allowedPackages, caller, contextLoader, this::codecProviders);
        this.given = Stream.concat(given.stream(), Stream.of(fields)).toList();
    }

    /** Returns all providers of a kind. */
    @SuppressWarnings("unchecked")
    public <P> List<P> all(Class<P> kind) {
        List<?> known = loaded.get(kind);
        if (known == null) {
            known = load(kind);
            loaded.put(kind, known);
        }
        return (List<P>) known;
    }

    private <P> List<P> load(Class<P> kind) {
        List<P> providers = new ArrayList<>();
        given.stream().filter(kind::isInstance).map(kind::cast).forEach(providers::add);
        Set<Class<?>> seen = new HashSet<>();
        // The application's loader sees plug-ins that ours may not, and ours sees the built-in providers.
        for (ClassLoader loader : new LinkedHashSet<>(Arrays.asList(contextLoader, Providers.class.getClassLoader()))) {
            if (sees(loader, kind)) {
                ServiceLoader.load(kind, loader).stream()
                        .filter(provider -> seen.add(provider.type()))
                        .forEach(provider -> providers.add(provider.get()));
                OwnProviders.onClassPath(kind, loader)
                        .filter(seen::add)
                        .forEach(type -> providers.add(OwnProviders.create(type)));
            }
        }
        return List.copyOf(providers);
    }

    private static boolean sees(@Nullable ClassLoader loader, Class<?> kind) {
        try {
            return Class.forName(kind.getName(), false, loader) == kind;
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    /** Returns the first provider of this name, or throws with the names there are. */
    public <P> P named(Class<P> kind, Function<P, String> nameOf, String name) {
        for (Object provider : given) { // these would win anyway, and finding the others takes a class path scan
            if (kind.isInstance(provider) && nameOf.apply(kind.cast(provider)).equalsIgnoreCase(name)) {
                return kind.cast(provider);
            }
        }
        for (P provider : all(kind)) {
            if (nameOf.apply(provider).equalsIgnoreCase(name)) {
                return provider;
            }
        }
        throw new IllegalArgumentException(
                "No " + kind.getSimpleName() + " is named \"" + Log.show(name) + "\". Use one of "
                        + all(kind).stream().map(nameOf).toList()
                        + ", or add its jar. A shaded jar must merge the files in META-INF/services.");
    }

    /** Returns the codec of the named provider for the type, or with no name that of the first which has one. */
    @SuppressWarnings("unchecked")
    public <T extends @Nullable Object> Codec<T> codec(TypeToken<T> type, @Nullable String provider) {
        List<Object> key = List.of(type, Optional.ofNullable(provider));
        Codec<?> codec = codecs.get(key);
        if (codec == null) {
            codec = findCodec(type, provider);
            codecs.put(key, codec);
        }
        return (Codec<T>) codec;
    }

    private List<CodecProvider> codecProviders() {
        return all(CodecProvider.class).stream()
                .sorted(Comparator.comparingInt(CodecProvider::priority).reversed())
                .toList();
    }

    private Codec<?> findCodec(TypeToken<?> type, @Nullable String provider) {
        List<CodecProvider> candidates = provider == null
                ? codecProviders()
                : List.of(named(CodecProvider.class, CodecProvider::name, provider));
        for (CodecProvider candidate : candidates) {
            Optional<Codec<?>> codec =
                    candidate.codecFor(type, () -> fields.codecFor(type).orElseThrow());
            if (codec.isPresent()) {
                return codec.get();
            }
        }
        throw new IllegalArgumentException("The codec \"" + Log.show(provider) + "\" cannot store " + type
                + ". Name another, or none for the default.");
    }

    /** Returns the provider for a URI scheme, or throws with the artifact to add. */
    public StoreProvider store(String scheme) {
        Set<String> known = new TreeSet<>();
        for (StoreProvider provider : all(StoreProvider.class)) {
            if (provider.schemes().contains(scheme)) {
                return provider;
            }
            known.addAll(provider.schemes());
        }
        String artifact = STORE_ARTIFACTS.get(scheme.replaceFirst("^rediss?(-sentinel|-cluster)?$", "redis"));
        throw new IllegalArgumentException(
                "No store opens \"" + scheme + ":\" URIs; the schemes found are " + known + ". Add "
                        + (artifact != null
                                ? "dev.larder:" + artifact
                                : "dev.larder:cache-redis (redis:), cache-file (file:), cache-jdbc (jdbc:) or your own StoreProvider")
                        + " to the class path or module path. A shaded jar must merge the files in META-INF/services.");
    }
}
