package dev.larder.core.keys;

import dev.larder.core.keys.BeanKeys.Essence;
import dev.larder.core.keys.KeyShapes.Shape;
import dev.larder.core.support.Reflection;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The text of one key: equal keys have the same, different keys never do, and it is the same on every JVM. Part of the
 * stored format. Each part ends in a comma, so that the text of leading parts is a prefix of the whole.
 *
 * <p>A part for which that cannot be promised is written as {@link #UNNAMED}, and {@link #problem} says why.
 *
 * <p>Examples are {@code optional[1,]}, {@code int[1,2,]}, {@code byte[01ff]}, {@code array['a',]},
 * {@code Locale('fr-CA',)} and {@code Date(5L,)}. A constant of a class without {@code equals} is named by its field,
 * as in {@code com.shop.Region.EU}.
 */
final class CanonicalText {
    /** No escape starts like this, so no other text has it. */
    static final String UNNAMED = "%?";

    private static final int MAX_DEPTH = 32;
    private static final int MAX_LENGTH = 1 << 22;
    private static final String CURE = " Use a record, or give the cache a keyText(...) function.";

    /** Ends the work on a part that is too long or too deep. */
    private static final class PastLimit extends RuntimeException {
        PastLimit() {
            super(null, null, false, false);
        }
    }

    private final KeyShapes shapes;
    private @Nullable String problem;
    private long room;

    /** Whether a part that is nothing but its identity leaves the key without a name, and is not an error. */
    private boolean tolerant;

    CanonicalText(KeyShapes shapes, boolean tolerant) {
        this.shapes = shapes;
        this.tolerant = tolerant;
    }

    /** Returns why the text is not a name, with the cure, or null if it is one. */
    @Nullable
    String problem() {
        return problem;
    }

    /** Fails now for a declared type none of whose instances could be a key later. */
    void check(Class<?> type, Set<Class<?>> seen) {
        boolean open = type == Object.class || type.isPrimitive() || Modifier.isAbstract(type.getModifiers());
        if (open || Scalars.include(type) || !seen.add(type)) {
            return;
        } else if (shapes.of(type).isEmpty()
                && !Reflection.hasEquals(type)
                && JdkKeys.familyOf(type).isEmpty()
                && (Reflection.isJdk(type)
                        || (!hasToString(type) && shapes.constantsOf(type).isEmpty()))) {
            throw unusable(type);
        }
        if (type.isRecord()) {
            Arrays.stream(type.getRecordComponents()).forEach(component -> check(component.getType(), seen));
        }
    }

    String of(Object key, UnaryOperator<String> eachPart) {
        room = MAX_LENGTH;
        boolean isPlain = key instanceof String
                || Scalars.include(key.getClass())
                || (key instanceof Collection<?> all && all.size() > MAX_LENGTH);
        Shape shape = isPlain ? null : shapes.of(key.getClass()).orElse(null);
        return shape == null
                ? eachPart.apply(bounded(key, 0))
                : leading(shape, shape.parts().apply(key), eachPart) + shape.closer();
    }

    String leading(Shape shape, List<? extends @Nullable Object> parts, UnaryOperator<String> eachPart) {
        room = MAX_LENGTH;
        return join(
                shape.opener(),
                parts.stream().takeWhile(part -> room >= 0).map(part -> eachPart.apply(bounded(part, 1))),
                "");
    }

    private String bounded(@Nullable Object part, int depth) {
        try {
            return text(part, depth);
        } catch (PastLimit e) {
            problem = "The key has more than " + MAX_LENGTH + " characters or " + MAX_DEPTH
                    + " levels. Use an id or a digest as the key.";
            room = -1;
            // The start of a string stays, for invalidations by prefix.
            return (part instanceof String text ? Selector.stringPrefix(text) : "") + UNNAMED;
        }
    }

    private void require(long characters) {
        if (characters > room) {
            throw new PastLimit();
        }
    }

    private String spend(String text) {
        require(text.length() + 1L);
        room -= text.length() + 1L;
        return text;
    }

    private String text(@Nullable Object value, int depth) {
        if (value == null) {
            return spend("null");
        }
        require(value instanceof String text ? text.length() : value instanceof byte[] bytes ? 2L * bytes.length : 0);
        String scalar = Scalars.textOf(value);
        if (scalar != null) {
            return spend(scalar);
        } else if (depth > MAX_DEPTH) {
            throw new PastLimit();
        }
        require(value instanceof Collection<?> all ? all.size() : 0);
        Function<@Nullable Object, String> inner = part -> text(part, depth + 1);
        Class<?> type = value.getClass();
        if (value instanceof KeyShapes.Whole whole) {
            return object(whole.key(), inner);
        } else if (type.isArray()) {
            String name = type.getComponentType().isPrimitive()
                    ? type.getComponentType().getName()
                    : "array";
            return join(
                    spend(name + "["),
                    IntStream.range(0, Array.getLength(value)).mapToObj(i -> inner.apply(Array.get(value, i))),
                    "]");
        } else if (value instanceof Optional<?> optional) {
            return join(spend("optional["), optional.stream().map(inner), "]");
        } else if (value instanceof Set<?> set) {
            return join(spend("set["), set.stream().map(inner).sorted(), "]");
        } else if (value instanceof Map<?, ?> map) {
            Stream<String> pairs = map.entrySet().stream()
                    .map(pair -> inner.apply(pair.getKey()) + "=" + inner.apply(pair.getValue()));
            return join(spend("map["), pairs.sorted(), "]");
        }
        Shape shape = shapes.of(type).orElse(null);
        if (shape != null) {
            return join(
                    spend(shape.opener()), shape.parts().apply(value).stream().map(inner), shape.closer());
        }
        JdkKeys.Family family = Reflection.isJdk(type) ? JdkKeys.familyOf(type).orElse(null) : null;
        return family == null
                ? object(value, inner)
                : join(
                        spend(family.type().getSimpleName() + "("),
                        family.parts().apply(value).stream().map(inner),
                        ")");
    }

    @SuppressWarnings("ReferenceEquality") // that is the equality of a class without equals
    private String object(Object value, Function<@Nullable Object, String> inner) {
        Class<?> type = value.getClass();
        Object entity = shapes.entityBehind(value);
        if (entity != value) {
            return inner.apply(entity);
        } else if (!Reflection.hasEquals(type)) {
            for (Map.Entry<String, Object> constant : shapes.constantsOf(type).entrySet()) {
                if (constant.getValue() == value) {
                    return spend(KeyText.escape(type.getName() + "." + constant.getKey()));
                }
            }
            if (!tolerant && !hasToString(type)) {
                throw unusable(type);
            }
            return unnamed(type, "has no equals method. Give it one, or give the cache a keyText(...) function.");
        }
        Essence essence = shapes.beans.essenceOf(value).orElse(null);
        if (essence == null || essence.type().isAnonymousClass()) {
            boolean closed = !Reflection.isJdk(type)
                    && !type.getModule().isOpen(type.getPackageName(), CanonicalText.class.getModule());
            return unnamed(
                    type,
                    closed
                            ? "is in a closed package. " + Reflection.howToOpen(type)
                            : "has an equals method that does not simply compare fields." + CURE);
        }
        boolean wasTolerant = tolerant;
        tolerant = true;
        try {
            return join(
                    spend(KeyText.escape(essence.type().getName()) + "("),
                    essence.fields().entrySet().stream()
                            .map(field -> spend(KeyText.escape(field.getKey())) + "=" + inner.apply(field.getValue())),
                    ")");
        } finally {
            tolerant = wasTolerant;
        }
    }

    private String unnamed(Class<?> type, String reason) {
        problem = "The key type " + type.getName() + " " + reason;
        return spend(UNNAMED);
    }

    private static boolean hasToString(Class<?> type) {
        return Reflection.declarerOf(type, "toString") != Object.class;
    }

    private static String join(String opener, Stream<String> parts, String closer) {
        StringBuilder text = new StringBuilder(opener);
        parts.forEachOrdered(part -> text.append(part).append(','));
        return text.append(closer).toString();
    }

    private static IllegalArgumentException unusable(Class<?> type) {
        return new IllegalArgumentException("The key type " + type.getName() + " has no equals method, so no other"
                + " node can have the same key, which a cache with a store needs. Give it equals and hashCode, use a"
                + " record, or give the cache a keyText(...) function.");
    }
}
