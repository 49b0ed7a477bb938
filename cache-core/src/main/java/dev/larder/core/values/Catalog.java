package dev.larder.core.values;

import dev.larder.core.support.Log;
import dev.larder.core.support.Reflection;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The classes that the values of one codec may hold, and what is known about each. It is the only way from a name in
 * stored bytes to a class. Thread-safe.
 */
final class Catalog {
    private static final int MAX_REMEMBERED = 10_000;
    private static final int MAX_REMEMBERED_LABEL = 10_000;
    private static final List<Class<?>> PRIMITIVES = List.of(
            boolean.class, byte.class, short.class, char.class, int.class, long.class, float.class, double.class);
    private static final Set<Class<?>> SCALARS = Set.of(
            Object.class,
            String.class,
            Boolean.class,
            Integer.class,
            Long.class,
            Double.class,
            Number.class,
            Class.class);

    /** Hibernate lists it among the interfaces of an entity that is not loaded yet. */
    private static final String PROXY_INTERFACE = "org.hibernate.proxy.HibernateProxy";

    /** A static field, by the class that holds it. */
    record Constant(Class<?> holder, String name) {}

    private record Place(DeclaredType declared, Object subject) {}

    private final AllowList allowList;
    private final List<ClassLoader> loaders;

    /** The classes that the declared type names, and the fields of the classes that have been met in its values. */
    private final Map<String, Class<?>> declaredClasses = new ConcurrentHashMap<>();

    private final Map<Class<?>, ClassLayout> layouts = new ConcurrentHashMap<>();
    private final Map<Class<?>, Map<String, Object>> constants = new ConcurrentHashMap<>();
    private final Map<Class<?>, Boolean> containers = new ConcurrentHashMap<>();
    private final Map<Place, Class<?>> classes = new ConcurrentHashMap<>();
    private final Map<Place, Binding> bindings = new ConcurrentHashMap<>();
    private final Map<Place, Binding.Stored> labels = new ConcurrentHashMap<>();

    Catalog(DeclaredType root, AllowList allowList, List<ClassLoader> loaders) {
        this.allowList = allowList;
        this.loaders = loaders;
        declare(root);
    }

    private void declare(DeclaredType type) {
        if (!Reflection.isJdk(type.raw) && !type.raw.isArray()) {
            declaredClasses.putIfAbsent(type.raw.getName(), type.raw);
        }
        type.arguments.forEach(this::declare);
    }

    // Not computeIfAbsent, which holds a lock while a class is initialized and may call a cache.
    private static <K, V> V remember(Map<K, V> memory, K key, Supplier<V> find) {
        V known = memory.get(key);
        if (known == null) {
            known = find.get();
            if (memory.size() < MAX_REMEMBERED) {
                memory.put(key, known);
            }
        }
        return known;
    }

    ClassLayout layoutOf(Class<?> type) {
        return remember(layouts, type, () -> new ClassLayout(type));
    }

    boolean isContainer(Class<?> type) {
        return remember(containers, type, () -> Containers.covers(type));
    }

    Map<String, Object> constantsOf(Class<?> type) {
        return remember(constants, type, () -> {
            if (!type.isEnum()) {
                return Reflection.isJdk(type) ? Map.of() : withComparators(type, Reflection.constantsOf(type));
            }
            Map<String, Object> named = new ConcurrentHashMap<>();
            Stream.of(type.getEnumConstants()).forEach(constant -> named.put(((Enum<?>) constant).name(), constant));
            return named;
        });
    }

    private static Map<String, Object> withComparators(Class<?> type, Map<String, Object> instances) {
        Map<String, Object> named = new LinkedHashMap<>(instances);
        for (Field field : type.getDeclaredFields()) {
            boolean isConstant = Modifier.isStatic(field.getModifiers()) && Modifier.isFinal(field.getModifiers());
            if (isConstant && field.getType() == Comparator.class && field.trySetAccessible()) {
                named.computeIfAbsent(field.getName(), name -> Reflection.get(field, null));
            }
        }
        return named;
    }

    /**
     * Returns the static field, of the class of a sorted container's keys, that holds its comparator. That is the only
     * name that a lambda has on every node.
     */
    @Nullable
    @SuppressWarnings("ReferenceEquality")
    Constant asOrder(Object comparator, Object container, DeclaredType key) {
        if (!comparator.getClass().isHidden() && !comparator.getClass().isAnonymousClass()) {
            return null;
        }
        Collection<?> keys = container instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) container;
        Stream<Class<?>> ofFirstKey = keys.stream()
                .limit(1)
                .filter(Objects::nonNull)
                .flatMap(first -> Stream.<Class<?>>iterate(first.getClass(), Objects::nonNull, Class::getSuperclass));
        return Stream.concat(Stream.of(key.raw), ofFirstKey)
                .flatMap(holder -> constantsOf(holder).entrySet().stream()
                        .filter(field -> field.getValue() == comparator)
                        .map(field -> new Constant(holder, field.getKey())))
                .findFirst()
                .orElse(null);
    }

    /** Returns the static field, of the value's class or of a supertype, by whose name the value is stored. */
    @Nullable
    @SuppressWarnings("ReferenceEquality")
    Constant asConstant(Object value, DeclaredType declared) {
        Class<?> type = value.getClass();
        if (type == Object.class || layoutOf(type).copiesConstants) {
            return null;
        }
        for (Class<?> holder : List.of(type, type.getSuperclass(), declared.raw)) {
            for (Map.Entry<String, Object> field : constantsOf(holder).entrySet()) {
                if (field.getValue() == value && declared.raw.isAssignableFrom(holder) && !holder.isAnonymousClass()) {
                    return new Constant(holder, field.getKey());
                }
            }
        }
        return null;
    }

    /** Returns the binding for writing an object's fields. */
    Binding bind(Class<?> type, DeclaredType declared) {
        return remember(bindings, new Place(declared, type), () -> {
            ClassLayout layout = layoutOf(type);
            layout.requireStorable();
            Binding binding = new Binding(layout, declared, nameOf(type, declared));
            binding.fieldTypes.forEach(this::declare);
            return binding;
        });
    }

    /** Returns the binding for reading the fields under this label. */
    Binding.Stored bind(String label, DeclaredType declared) {
        Supplier<Binding.Stored> find = () -> {
            Class<?> type = classOf(Binding.classNameIn(label), declared);
            if (Modifier.isAbstract(type.getModifiers()) || type.isEnum()) {
                throw Refusal.unreadable("was stored as an object, which " + type.getName() + " cannot be");
            }
            return bind(type, declared).match(label);
        };
        return label.length() > MAX_REMEMBERED_LABEL ? find.get() : remember(labels, new Place(declared, label), find);
    }

    /** Returns the name under which a reader will find the class in this place, or throws. */
    String nameOf(Class<?> type, DeclaredType declared) {
        String name = type == declared.raw ? "" : type.getName();
        if (find(name, declared) != type) {
            Class<?> element = type;
            while (element.isArray()) {
                element = element.getComponentType();
            }
            Refusal refusal = Reflection.isJdk(element) || allowList.allows(element.getName())
                    ? Refusal.unstorable(type, "which a reader could not find by its name")
                    : Refusal.of(
                            type,
                            "which is neither the declared " + declared.raw.getTypeName() + " nor in an allowed"
                                    + " package. Declare it, or call allowPackages(\"" + element.getPackageName()
                                    + "\") on the manager's builder; the setting is allow-packages.");
            // Another codec would turn it into a plain set or map, which may compare keys differently.
            throw Set.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type) ? refusal.asFinal() : refusal;
        }
        return name;
    }

    /** Returns the class that stored bytes name, or throws if they may not. */
    Class<?> classOf(String name, DeclaredType declared) {
        Class<?> type = find(name, declared);
        if (type == null) {
            throw Refusal.unreadable("names the class " + Log.show(name) + ", which is missing, not a "
                    + declared.raw.getTypeName() + ", or not in an allowed package");
        }
        return type;
    }

    private @Nullable Class<?> find(String name, DeclaredType declared) {
        if (name.isEmpty()) {
            return declared.raw;
        }
        Place place = new Place(declared, name);
        Class<?> known = classes.get(place);
        Class<?> found =
                known != null ? known : name.startsWith("[") ? findArray(name, declared) : load(name, declared);
        return found == null ? null : remember(classes, place, () -> found);
    }

    private @Nullable Class<?> findArray(String name, DeclaredType declared) {
        int dimensions = name.lastIndexOf('[') + 1;
        String element = name.substring(dimensions);
        DeclaredType declaredElement = declared;
        int undeclared = dimensions;
        for (; declaredElement.raw.isArray(); undeclared--) {
            declaredElement = declaredElement.component(declaredElement.raw);
        }
        if (undeclared > 0) { // any array is Serializable and Cloneable, whatever its elements
            declaredElement = DeclaredType.ANY;
        }
        Class<?> type = element.length() > 2 && element.startsWith("L") && element.endsWith(";")
                ? load(element.substring(1, element.length() - 1), declaredElement)
                : PRIMITIVES.stream()
                        .filter(each -> each.descriptorString().equals(element))
                        .findFirst()
                        .orElse(null);
        for (int i = 0; type != null && i < dimensions; i++) {
            type = type.arrayType();
        }
        return type != null && declared.raw.isAssignableFrom(type) ? type : null;
    }

    private @Nullable Class<?> load(String name, DeclaredType declared) {
        Class<?> primitive = PRIMITIVES.stream()
                .filter(each -> each.getName().equals(name))
                .findFirst()
                .orElse(null);
        Class<?> named = name.equals(declared.raw.getName()) ? declared.raw : declaredClasses.get(name);
        if (primitive != null || (named != null && fits(named, declared))) {
            return primitive != null ? primitive : named;
        } else if (name.startsWith("java.")) {
            Class<?> type = forName(name, ClassLoader.getPlatformClassLoader());
            return type != null && isJdkValue(type) && declared.raw.isAssignableFrom(type) ? type : null;
        } else if (!allowList.allows(name) && !AllowList.isKin(name, declared.raw) && !name.equals(PROXY_INTERFACE)) {
            return null;
        }
        List<@Nullable ClassLoader> candidates = new ArrayList<>(loaders);
        candidates.add(declared.raw.getClassLoader());
        declaredClasses.values().forEach(type -> candidates.add(type.getClassLoader()));
        return candidates.stream()
                .filter(Objects::nonNull)
                .distinct()
                .<Class<?>>flatMap(loader -> Stream.ofNullable(forName(name, loader)))
                .filter(type -> !Reflection.isJdk(type) && fits(type, declared))
                .findFirst()
                .orElse(null);
    }

    /** A class fits if it is a subtype, or is the stand-in that a subtype or a library value is stored as. */
    private boolean fits(Class<?> type, DeclaredType declared) {
        if (declared.raw.isAssignableFrom(type)) {
            return true;
        }
        Class<?> host = type.getNestHost();
        return Serializable.class.isAssignableFrom(type)
                && (AllowList.isLibraryValue(type.getName())
                        || declared.raw.isAssignableFrom(host)
                        || (host != type && host.isAssignableFrom(declared.raw))
                        || host == declared.raw.getNestHost())
                && layoutOf(type).hooks.resolves();
    }

    private static boolean isJdkValue(Class<?> type) {
        return type.isEnum()
                || type.isInterface()
                || SCALARS.contains(type)
                || JdkForms.of(type) != null
                || Collection.class.isAssignableFrom(type)
                || Map.class.isAssignableFrom(type);
    }

    private static @Nullable Class<?> forName(String name, @Nullable ClassLoader loader) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException | LinkageError e) {
            return null;
        }
    }
}
