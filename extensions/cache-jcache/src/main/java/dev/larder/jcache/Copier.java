package dev.larder.jcache;

import dev.larder.CacheManager;
import dev.larder.TypeToken;
import dev.larder.core.Larder;
import dev.larder.internal.KeySnapshot;
import dev.larder.jcache.hibernate.HibernateEntries;
import dev.larder.spi.Codec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Store-by-value: copies what enters and leaves a cache, unless it cannot change. The manager's codec makes the copy. What
 * it refuses is copied by Java serialization, as JCache expects of any {@code Serializable}; those bytes are never stored.
 */
final class Copier {
    private static final int MAX_RECORD_DEPTH = 4;
    private static final Set<Class<?>> VALUES = Set.of(
            String.class,
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            BigInteger.class,
            BigDecimal.class,
            UUID.class,
            URI.class,
            Locale.class);
    private static final ClassValue<Boolean> IMMUTABLE = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return isImmutable(type, 0) || HibernateEntries.isSnapshot(type);
        }
    };

    private final boolean enabled;
    private final CacheManager manager;
    private final Map<Class<?>, Codec<Object>> codecs = new ConcurrentHashMap<>();

    /** Classes for which the codec has failed, and is now the second choice. */
    private final Set<Class<?>> serialized = ConcurrentHashMap.newKeySet();

    private final Set<Class<?>> uncopiedKeys = ConcurrentHashMap.newKeySet();

    Copier(boolean enabled, CacheManager manager) {
        this.enabled = enabled;
        this.manager = manager;
    }

    private static boolean isImmutable(Class<?> type, int depth) {
        return type.isPrimitive()
                || VALUES.contains(type)
                || Enum.class.isAssignableFrom(type)
                || (!type.isArray()
                        && type.getPackageName().equals("java.time")
                        && !Throwable.class.isAssignableFrom(type))
                || (type.isRecord()
                        && depth < MAX_RECORD_DEPTH
                        && Arrays.stream(type.getRecordComponents())
                                .allMatch(component -> isImmutable(component.getType(), depth + 1)));
    }

    <T> @Nullable T copyOrNull(@Nullable T value) {
        return value == null ? null : copy(value);
    }

    @SuppressWarnings("unchecked")
    <T> T copy(T value) {
        return !enabled || value instanceof String || IMMUTABLE.get(value.getClass()) ? value : (T) copyMutable(value);
    }

    /** Returns a key to keep. The engine copies keys itself, but for those whose package is closed to it. */
    <T> T keyToKeep(T key) {
        Class<?> type = key.getClass();
        if (!enabled
                || type.getModule().isOpen(type.getPackageName(), Larder.class.getModule())
                || (!type.isRecord() && KeySnapshot.copies(type))
                || uncopiedKeys.contains(type)) {
            return key;
        }
        try {
            T copy = copy(key);
            if (copy.equals(key)) {
                return copy;
            }
        } catch (CacheException e) {
            // A key that nobody changes works without a copy.
        }
        uncopiedKeys.add(type);
        return key;
    }

    private Object copyMutable(Object value) {
        boolean serializeFirst = serialized.contains(value.getClass());
        try {
            return serializeFirst ? bySerialization(value) : byCodec(value);
        } catch (Exception first) {
            try {
                Object copy = serializeFirst ? byCodec(value) : bySerialization(value);
                serialized.add(value.getClass());
                return copy;
            } catch (Exception second) {
                second.addSuppressed(first);
                throw new CacheException(
                        "Cannot copy a " + value.getClass().getName() + " for a cache that stores by value. Make it"
                                + " Serializable, or configure the cache with setStoreByValue(false).",
                        second);
            }
        }
    }

    @SuppressWarnings("unchecked")
    private Object byCodec(Object value) throws Exception {
        Class<?> type = value.getClass();
        Codec<Object> codec = codecs.get(type);
        if (codec == null) {
            // Declaring an application's class allows it, while the JDK's own are known by their interfaces.
            Class<?> declared = type.getName().startsWith("java.") ? Object.class : type;
            codec = (Codec<Object>) manager.codec(TypeToken.of(declared));
            codecs.put(type, codec);
        }
        return codec.decode(codec.encode(value));
    }

    /** The reader is handed the very classes that the writer met, whichever loaders they came from. */
    private static Object bySerialization(Object value) throws IOException, ClassNotFoundException {
        Queue<Class<?>> classes = new ArrayDeque<>();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes) {
            @Override
            protected void annotateClass(Class<?> type) {
                classes.add(type);
            }

            @Override
            protected void annotateProxyClass(Class<?> type) {
                classes.add(type);
            }
        }) {
            out.writeObject(value);
        }
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())) {
            @Override
            protected Class<?> resolveClass(ObjectStreamClass description) {
                return classes.remove();
            }

            @Override
            protected Class<?> resolveProxyClass(String[] interfaces) {
                return classes.remove();
            }
        }) {
            return in.readObject();
        }
    }
}
