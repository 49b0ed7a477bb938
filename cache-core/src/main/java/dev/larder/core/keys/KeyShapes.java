package dev.larder.core.keys;

import dev.larder.CompositeKey;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Reflection;
import dev.larder.spi.KeyAdapter;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one manager knows about key types. Those with parts in an order are composite keys, lists, records, and what an
 * adapter takes apart. Thread-safe.
 */
public final class KeyShapes {

    /** How keys of one class come apart, and the brackets around the parts in their canonical text. */
    record Shape(String opener, String closer, Function<Object, List<? extends @Nullable Object>> parts) {}

    /** A key that an adapter gives as a part of itself, to have it named by what its {@code equals} compares. */
    record Whole(Object key) {}

    static final Shape COMPOSITE = new Shape("(", ")", key -> ((CompositeKey) key).parts());
    private static final Shape LIST = new Shape("[", "]", key -> new ArrayList<>((Collection<?>) key));

    final BeanKeys beans = new BeanKeys();
    final KeyCopier copier = new KeyCopier(beans);

    private final Supplier<List<KeyAdapter>> adapters;
    private final Map<Class<?>, Map<String, Object>> constants = new ConcurrentHashMap<>();
    private final Map<Class<?>, Optional<Shape>> shapes = new ConcurrentHashMap<>();

    /** The adapters are asked for only when a type is not built in. */
    public KeyShapes(Supplier<List<KeyAdapter>> adapters) {
        this.adapters = adapters;
    }

    Optional<Shape> of(Class<?> type) {
        Optional<Shape> shape = shapes.get(type);
        if (shape == null) {
            shape = find(type);
            shapes.put(type, shape);
        }
        return shape;
    }

    /** Returns the instances that a class keeps in static fields, which their names stand for. */
    Map<String, Object> constantsOf(Class<?> type) {
        Map<String, Object> known = constants.get(type);
        if (known == null) {
            known = Reflection.isJdk(type) || type.isAnonymousClass() ? Map.of() : Reflection.constantsOf(type);
            constants.put(type, known);
        }
        return known;
    }

    /** Returns the entity that a proxy of Hibernate passes {@code equals} on to, and any other key itself. */
    Object entityBehind(Object key) {
        if (!key.getClass().getName().contains("$HibernateProxy") || !Reflection.hasEquals(key.getClass())) {
            return key;
        }
        try {
            Class<?> proxy = Class.forName(
                    "org.hibernate.proxy.HibernateProxy", false, key.getClass().getClassLoader());
            Method initializer = proxy.getMethod("getHibernateLazyInitializer");
            return initializer.getReturnType().getMethod("getImplementation").invoke(initializer.invoke(key));
        } catch (ReflectiveOperationException notLoadable) {
            return key;
        }
    }

    private Optional<Shape> find(Class<?> type) {
        if (type == CompositeKey.class) {
            return Optional.of(COMPOSITE);
        } else if (Collection.class.isAssignableFrom(type)) {
            return Set.class.isAssignableFrom(type) ? Optional.empty() : Optional.of(LIST);
        }
        String opener = KeyText.escape(type.getName()) + "(";
        if (type.isRecord()) {
            List<Method> accessors = accessorsOf(type);
            return Optional.of(new Shape(opener, ")", key -> components(accessors, key)));
        }
        return adapters.get().stream()
                .flatMap(adapter -> adapter.partsOf(type).stream())
                .findFirst()
                .map(parts -> new Shape(opener, ")", key -> markWhole(key, parts.apply(key))));
    }

    @SuppressWarnings("ReferenceEquality")
    private static List<@Nullable Object> markWhole(Object key, List<? extends @Nullable Object> parts) {
        List<@Nullable Object> marked = new ArrayList<>(parts.size());
        for (Object part : parts) {
            marked.add(part == key ? new Whole(key) : part);
        }
        return marked;
    }

    private static List<Method> accessorsOf(Class<?> record) {
        List<Method> accessors = Arrays.stream(record.getRecordComponents())
                .map(RecordComponent::getAccessor)
                .toList();
        Checks.require(
                accessors.stream().allMatch(Method::trySetAccessible),
                () -> "Larder cannot read the key type " + record.getName()
                        + ". Add this line to the module-info.java of "
                        + record.getModule().getName() + ": opens " + record.getPackageName() + " to dev.larder.core;");
        return accessors;
    }

    private static List<@Nullable Object> components(List<Method> accessors, Object record) {
        List<@Nullable Object> components = new ArrayList<>(accessors.size());
        for (Method accessor : accessors) {
            try {
                components.add(accessor.invoke(record));
            } catch (ReflectiveOperationException e) {
                throw new IllegalArgumentException("Cannot read " + accessor + " of a key", e);
            }
        }
        return components;
    }
}
