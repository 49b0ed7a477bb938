package dev.larder.internal;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Rebuilds a record whose components can hold collections. Other records, and those out of reach, stay as they are. */
final class RecordCopier {
    private static final ClassValue<Optional<Shape>> SHAPES = new ClassValue<>() {
        @Override
        protected Optional<Shape> computeValue(Class<?> type) {
            return shapeOf(type);
        }
    };

    private record Shape(Constructor<?> constructor, List<Method> accessors) {}

    private RecordCopier() {}

    static boolean copies(Class<?> type) {
        return type.isRecord() && SHAPES.get(type).isPresent();
    }

    static Object map(Record record, UnaryOperator<@Nullable Object> mapper) {
        Shape shape = SHAPES.get(record.getClass()).orElse(null);
        if (shape == null) {
            return record;
        }
        try {
            @Nullable Object[] components = new Object[shape.accessors().size()];
            for (int i = 0; i < components.length; i++) {
                Method accessor = shape.accessors().get(i);
                Object original = accessor.invoke(record);
                Object mapped = mapper.apply(original);
                components[i] = accessor.getReturnType().isInstance(mapped) ? mapped : original;
            }
            return shape.constructor().newInstance(components);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(
                    "Cannot copy the key " + record.getClass().getName()
                            + ": its constructor must accept its own components",
                    e);
        }
    }

    private static Optional<Shape> shapeOf(Class<?> type) {
        if (!canHoldCollections(type, new HashSet<>())) {
            return Optional.empty();
        }
        List<Method> accessors = Arrays.stream(type.getRecordComponents())
                .map(RecordComponent::getAccessor)
                .toList();
        try {
            Constructor<?> constructor = type.getDeclaredConstructor(
                    accessors.stream().map(Method::getReturnType).toArray(Class<?>[]::new));
            boolean reachable =
                    constructor.trySetAccessible() && accessors.stream().allMatch(Method::trySetAccessible);
            return reachable ? Optional.of(new Shape(constructor, accessors)) : Optional.empty();
        } catch (NoSuchMethodException e) {
            throw new AssertionError("Every record has a canonical constructor", e);
        }
    }

    private static boolean canHoldCollections(Class<?> type, Set<Class<?>> seen) {
        if (type.isRecord()) {
            return seen.add(type)
                    && Arrays.stream(type.getRecordComponents())
                            .anyMatch(part -> canHoldCollections(part.getType(), seen));
        }
        return type.isInterface() || type == Object.class || type == Optional.class || type == Date.class;
    }
}
