package dev.larder.core.keys;

import dev.larder.core.keys.KeyShapes.Shape;
import dev.larder.core.support.Checks;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The text of a key: equal keys have the same, different keys never do, and it is the same on every JVM. Part of the
 * stored format. Each part ends in a comma, so that the text of leading parts is a prefix of the whole.
 */
final class CanonicalText {
    private static final int MAX_DEPTH = 32;

    /** Types whose {@code toString} is specified, and tells apart exactly what their {@code equals} does. */
    private static final Set<Class<?>> PRINTED = Set.of(
            Byte.class,
            Short.class,
            BigInteger.class,
            BigDecimal.class,
            UUID.class,
            Instant.class,
            Duration.class,
            Period.class,
            LocalDate.class,
            LocalTime.class,
            LocalDateTime.class,
            OffsetTime.class,
            OffsetDateTime.class,
            ZonedDateTime.class,
            Year.class,
            YearMonth.class,
            MonthDay.class);

    private static final Set<Class<?>> SPELLED = Set.of(
            String.class,
            Long.class,
            Integer.class,
            Boolean.class,
            Character.class,
            Double.class,
            Float.class,
            Optional.class);

    private final KeyShapes shapes;

    CanonicalText(KeyShapes shapes) {
        this.shapes = shapes;
    }

    /** Fails now for a declared type none of whose instances could be encoded later. */
    void check(Class<?> type, Set<Class<?>> seen) {
        boolean open = type == Object.class || type.isPrimitive() || Modifier.isAbstract(type.getModifiers());
        if (open || PRINTED.contains(type) || SPELLED.contains(type) || !seen.add(type)) {
            return;
        }
        if (Stream.of(Enum.class, ZoneId.class, Set.class, Map.class).noneMatch(known -> known.isAssignableFrom(type))
                && shapes.of(type).isEmpty()) {
            throw unstable(type);
        }
        if (type.isRecord()) {
            Arrays.stream(type.getRecordComponents()).forEach(component -> check(component.getType(), seen));
        }
    }

    String of(Object key, UnaryOperator<String> eachPart) {
        String scalar = scalar(key);
        if (scalar != null) {
            return eachPart.apply(scalar);
        }
        Shape shape = shapes.of(key.getClass()).orElse(null);
        return shape == null
                ? eachPart.apply(text(key, 0))
                : leading(shape, shape.parts().apply(key), eachPart) + shape.closer();
    }

    String leading(Shape shape, List<? extends @Nullable Object> parts, UnaryOperator<String> eachPart) {
        return join(shape.opener(), parts.stream().map(part -> eachPart.apply(text(part, 1))), "");
    }

    private String text(@Nullable Object value, int depth) {
        if (value == null) {
            return "null";
        }
        String scalar = scalar(value);
        if (scalar != null) {
            return scalar;
        }
        Checks.require(
                depth <= MAX_DEPTH, () -> "A key may be nested " + MAX_DEPTH + " levels deep. Use an id as the key.");
        Function<@Nullable Object, String> inner = part -> text(part, depth + 1);
        Class<?> type = value.getClass();
        if (type.isArray()) {
            String name = type.getComponentType().isPrimitive()
                    ? type.getComponentType().getName()
                    : "array";
            return join(
                    name + "[",
                    IntStream.range(0, Array.getLength(value)).mapToObj(i -> inner.apply(Array.get(value, i))),
                    "]");
        } else if (value instanceof Optional<?> optional) {
            return join("optional[", optional.stream().map(inner), "]");
        } else if (value instanceof Set<?> set) {
            return join("set[", set.stream().map(inner).sorted(), "]");
        } else if (value instanceof Map<?, ?> map) {
            Stream<String> pairs = map.entrySet().stream()
                    .map(pair -> inner.apply(pair.getKey()) + "=" + inner.apply(pair.getValue()));
            return join("map[", pairs.sorted(), "]");
        }
        Shape shape = shapes.of(type).orElseThrow(() -> unstable(type));
        return join(shape.opener(), shape.parts().apply(value).stream().map(inner), shape.closer());
    }

    private static @Nullable String scalar(Object value) {
        if (value instanceof String text) {
            return "'" + KeyText.escape(text) + "'";
        } else if (value instanceof Long) {
            return value + "L";
        } else if (value instanceof Integer || value instanceof Boolean) {
            return value.toString();
        } else if (value instanceof Enum<?> constant) {
            return KeyText.escape(constant.getDeclaringClass().getName() + "." + constant.name());
        } else if (PRINTED.contains(value.getClass())) {
            return value.getClass().getSimpleName() + ":" + value;
        } else if (value instanceof Double number) {
            return "Double:" + Double.toHexString(number); // the decimal digits changed in JDK 19
        } else if (value instanceof Float number) {
            return "Float:" + Float.toHexString(number);
        } else if (value instanceof Character character) {
            return "Character:'" + KeyText.escape(character.toString()) + "'";
        } else if (value instanceof ZoneId zone) {
            return "ZoneId:" + zone.getId();
        } else if (value instanceof byte[] bytes) {
            return "byte[" + HexFormat.of().formatHex(bytes) + "]";
        }
        return null;
    }

    private static String join(String opener, Stream<String> parts, String closer) {
        StringBuilder text = new StringBuilder(opener);
        parts.forEachOrdered(part -> text.append(part).append(','));
        return text.append(closer).toString();
    }

    private static IllegalArgumentException unstable(Class<?> type) {
        return new IllegalArgumentException(
                "The key type " + type.getName() + " has no encoding that is the same on every"
                        + " JVM, which a cache with a store needs. Use a string, number, enum, UUID or java.time value, or a record or"
                        + " collection of those; or give the cache a keyText(...) function.");
    }
}
