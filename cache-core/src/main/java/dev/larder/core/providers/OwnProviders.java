package dev.larder.core.providers;

import dev.larder.spi.CodecProvider;
import dev.larder.spi.KeyAdapter;
import dev.larder.spi.StoreProvider;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The providers of the kinds that Larder's own jars add to each other, by name. A shaded jar keeps only one of the
 * service files that share a name unless it is told to merge them, and a codec that is lost that way would change the
 * stored format without any error.
 */
final class OwnProviders {
    static final Map<Class<?>, List<String>> NAMES = Map.of(
            StoreProvider.class,
            List.of(
                    "dev.larder.file.internal.FileStoreProvider",
                    "dev.larder.jdbc.internal.JdbcStoreProvider",
                    "dev.larder.redis.internal.RedisStoreProvider"),
            CodecProvider.class,
            List.of(
                    "dev.larder.core.providers.BasicCodecs",
                    "dev.larder.jackson.internal.JacksonCodecProvider",
                    "dev.larder.kotlin.internal.KotlinTypesAsJson",
                    "dev.larder.kotlin.internal.OtherTypesAsJson"),
            KeyAdapter.class,
            List.of("dev.larder.jcache.hibernate.HibernateKeys", "dev.larder.kotlin.internal.KotlinKeyAdapter"));

    private OwnProviders() {}

    /** Leaves out those in modules, which declare their providers themselves. */
    static <P> Stream<Class<? extends P>> onClassPath(Class<P> kind, @Nullable ClassLoader loader) {
        return NAMES.getOrDefault(kind, List.of()).stream()
                .flatMap(name -> find(name, loader))
                .filter(type -> !type.getModule().isNamed() && kind.isAssignableFrom(type))
                .<Class<? extends P>>map(type -> type.asSubclass(kind));
    }

    private static Stream<Class<?>> find(String name, @Nullable ClassLoader loader) {
        try {
            return Stream.of(Class.forName(name, false, loader));
        } catch (ClassNotFoundException absent) {
            return Stream.empty();
        }
    }

    static <P> P create(Class<P> type) {
        try {
            return type.getConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new ServiceConfigurationError("Cannot create the provider " + type.getName(), e);
        }
    }
}
