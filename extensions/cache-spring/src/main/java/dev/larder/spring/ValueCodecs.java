package dev.larder.spring;

import dev.larder.CacheException;
import dev.larder.CacheManager;
import dev.larder.TypeToken;
import dev.larder.spi.Codec;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/**
 * The codecs of a cache whose methods declare different types. A value is stored behind a mark of its declared type and
 * that type's format. The mark picks among the types that this node's own code has declared for the cache, so stored
 * bytes cannot bring in a class. Thread-safe.
 */
final class ValueCodecs {
    private static final String FORMAT = "spring/1";
    private static final int HEADER = Long.BYTES + Integer.BYTES;
    private static final List<Class<?>> ALWAYS_KNOWN =
            List.of(String.class, Long.class, Integer.class, Double.class, Boolean.class, byte[].class);

    private final CacheManager larder;
    private final Map<ValueType, Long> marks = new ConcurrentHashMap<>();
    private final Map<Long, ValueType> types = new ConcurrentHashMap<>();

    ValueCodecs(CacheManager larder) {
        this.larder = larder;
        ALWAYS_KNOWN.forEach(type -> markOf(ValueType.of(ResolvableType.forClass(type))));
    }

    void introduce(ValueType type) {
        // A raw type such as List has no codec, and must not be picked for a value that nobody has declared.
        if (!type.isAny() && !type.type().hasUnresolvableGenerics()) {
            markOf(type);
        }
    }

    /** Returns a codec that writes values as this type, and reads all known types, of which this is now one. */
    Codec<Object> writing(ValueType declared) {
        introduce(declared);
        return new Codec<>() {
            @Override
            public String format() {
                return FORMAT;
            }

            @Override
            public byte[] encode(Object value) throws Exception {
                return write(declared.isAny() ? typeOf(value) : declared, value);
            }

            @Override
            public Object decode(byte[] bytes) throws Exception {
                return read(bytes);
            }
        };
    }

    @SuppressWarnings("unchecked")
    Codec<Object> codecOf(ValueType type) {
        return (Codec<Object>) larder.codec(TypeToken.of(type.type().getType()));
    }

    private byte[] write(ValueType type, Object value) throws Exception {
        Codec<Object> codec = codecOf(type);
        byte[] payload = codec.encode(value);
        return ByteBuffer.allocate(HEADER + payload.length)
                .putLong(markOf(type))
                .putInt(codec.format().hashCode())
                .put(payload)
                .array();
    }

    private Object read(byte[] bytes) throws Exception {
        ByteBuffer header = ByteBuffer.wrap(bytes);
        ValueType type = types.get(header.getLong());
        if (type == null || codecOf(type).format().hashCode() != header.getInt()) {
            throw new CacheException("It has a type or format that no method of this node declares for the cache");
        }
        return codecOf(type).decode(Arrays.copyOfRange(bytes, HEADER, bytes.length));
    }

    /** A declared type says more than a class where it has type arguments, and other nodes know it. */
    private ValueType typeOf(Object value) {
        Class<?> actual = classOf(value);
        return marks.keySet().stream()
                .filter(type -> type.fits(value)
                        && (type.raw() == actual
                                || Modifier.isAbstract(type.raw().getModifiers())))
                .min(Comparator.comparing((ValueType type) -> type.raw() != actual)
                        .thenComparing(ValueType::name))
                .orElseGet(() -> ValueType.of(guess(value)));
    }

    /** Judges a container by its first element. A codec refuses what would not come back from a wrong guess. */
    private static ResolvableType guess(@Nullable Object value) {
        if (value instanceof Collection<?> all) {
            Object first = all.isEmpty() ? null : all.iterator().next();
            return ResolvableType.forClassWithGenerics(value instanceof Set ? Set.class : List.class, guess(first));
        } else if (value instanceof Map<?, ?> map) {
            Map.Entry<?, ?> first = map.isEmpty()
                    ? Map.entry("", "")
                    : map.entrySet().iterator().next();
            return ResolvableType.forClassWithGenerics(Map.class, guess(first.getKey()), guess(first.getValue()));
        }
        return ResolvableType.forClass(value == null ? String.class : classOf(value));
    }

    private static Class<?> classOf(Object value) {
        return value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
    }

    private long markOf(ValueType type) {
        return marks.computeIfAbsent(type, absent -> {
            long mark = UUID.nameUUIDFromBytes(type.name().getBytes(StandardCharsets.UTF_8))
                    .getMostSignificantBits();
            types.put(mark, type);
            return mark;
        });
    }
}
