package dev.larder.core.values;

import dev.larder.core.support.Reflection;
import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.AbstractCollection;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.AbstractQueue;
import java.util.AbstractSequentialList;
import java.util.AbstractSet;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The fields that hold the state of a class outside the JDK, and the ways to make an instance. Immutable.
 *
 * <p>A {@code transient} field is stored because a copy without it might not work. If its content cannot be stored,
 * Larder restores it with the class's {@code readObject} or its constructor without arguments. A class with neither is
 * refused, unless it is {@code Serializable} and the field is not final, in which case the field is null. A transient
 * hash code is never stored.
 */
final class ClassLayout {
    private static final Set<Class<?>> STATELESS_BASES = Set.of(
            Object.class,
            Record.class,
            Number.class,
            AbstractCollection.class,
            AbstractList.class,
            AbstractSequentialList.class,
            AbstractSet.class,
            AbstractQueue.class,
            AbstractMap.class);

    final Class<?> type;
    final SerialHooks hooks;

    /** Those of a record are in the order of its components. */
    final List<Field> fields;

    final List<String> names;

    /** The collection of the JDK that the class extends, if any. */
    final @Nullable Class<?> container;

    /** Whether there are transient fields that are never stored. */
    final boolean omitsFields;

    /** Whether instances may come from a registry and be compared by identity, as currencies are. */
    final boolean mayBeInterned;

    /** Whether a constant is better stored as a copy, which equals it, because it may note things lazily. */
    final boolean copiesConstants;

    private final @Nullable Class<?> closed;
    private final @Nullable Constructor<?> declaredConstructor;
    private volatile @Nullable Constructor<?> blankConstructor;

    ClassLayout(Class<?> type) {
        this.type = type;
        this.hooks = new SerialHooks(type);
        Class<?> base = Reflection.jdkBase(type);
        this.container = Containers.isBase(base) ? base : null;

        Map<String, Field> all = Reflection.fieldsOf(type);
        Map<String, Field> stored = new LinkedHashMap<>();
        if (type.isRecord()) {
            for (RecordComponent component : type.getRecordComponents()) {
                stored.put(component.getName(), Objects.requireNonNull(all.get(component.getName())));
            }
        } else {
            stored.putAll(all);
            stored.values().removeIf(this::isOmitted);
        }
        this.fields = List.copyOf(stored.values());
        this.names = List.copyOf(stored.keySet());
        this.omitsFields = stored.size() < all.size();
        this.closed = fields.stream()
                .filter(field -> !field.trySetAccessible())
                .findFirst()
                .map(Field::getDeclaringClass)
                .orElse(null);
        this.declaredConstructor = constructorOf(type.isRecord() ? fields : List.of());
        this.copiesConstants = Reflection.hasEquals(type)
                && !type.isAnonymousClass()
                && !fields.stream().allMatch(field -> Modifier.isFinal(field.getModifiers()));
        this.mayBeInterned = !Reflection.hasEquals(type)
                && fields.stream().allMatch(ClassLayout::isFixed)
                && Arrays.stream(type.getDeclaredConstructors())
                        .allMatch(each -> Modifier.isPrivate(each.getModifiers()) || each.isSynthetic());
    }

    private static boolean isFixed(Field field) {
        Class<?> held = field.getType();
        return Modifier.isFinal(field.getModifiers())
                && (held.isEnum() || (Reflection.isJdk(held) && Modifier.isFinal(held.getModifiers())));
    }

    /** Libraries' transient fields are sessions and views, and a remembered hash code holds on one JVM only. */
    private boolean isOmitted(Field field) {
        if (!Modifier.isTransient(field.getModifiers())) {
            return false;
        }
        boolean isHash = field.getName().toLowerCase(Locale.ROOT).contains("hash")
                && List.of(int.class, Integer.class, boolean.class).contains(field.getType());
        return (isHash && (!Modifier.isFinal(field.getModifiers()) || hooks.restores()))
                || (!hooks.writesItself
                        && AllowList.isLibraryValue(field.getDeclaringClass().getName()));
    }

    private @Nullable Constructor<?> constructorOf(List<Field> parameters) {
        try {
            Constructor<?> constructor = type.getDeclaredConstructor(
                    parameters.stream().map(Field::getType).toArray(Class<?>[]::new));
            return constructor.trySetAccessible() ? constructor : null;
        } catch (NoSuchMethodException e) {
            return null;
        }
    }

    /** Throws unless a copy of the fields is a copy of the object. */
    void requireStorable() {
        Class<?> base = Reflection.jdkBase(type);
        if (Reflection.isJdk(type) && !type.isHidden()) {
            throw Refusal.unstorable(type, "which is not among the value types of the JDK");
        } else if (type.isHidden() || (type.isAnonymousClass() && !AllowList.isLibraryValue(type.getName()))) {
            throw Refusal.of(
                    type,
                    "a lambda or anonymous class that other nodes cannot know by its name. Use a named class or an"
                            + " enum, or mark the field transient if it may be lost. A sorted collection's comparator may"
                            + " also be a static final field in the class of its elements.");
        } else if (container == null && !STATELESS_BASES.contains(base)) {
            throw Refusal.unstorable(type, "which extends " + base.getName());
        } else if (AutoCloseable.class.isAssignableFrom(type)) {
            throw Refusal.unstorable(type, "which is a resource that has to be closed");
        } else if (closed != null || (type.isRecord() && declaredConstructor == null)) {
            throw Refusal.of(type, "whose package is closed. " + Reflection.howToOpen(closed != null ? closed : type));
        }
    }

    /** Tells whether the constructor has to run to make up for this transient field, and throws if nothing can. */
    boolean needsConstructorFor(Field dropped) {
        if (hooks.restores()) {
            return false;
        } else if (declaredConstructor != null) {
            return true;
        } else if (Serializable.class.isAssignableFrom(type) && !Modifier.isFinal(dropped.getModifiers())) {
            return false; // its author expects a null there
        }
        throw Refusal.of(
                type,
                "whose transient field " + dropped.getName() + " can be neither stored nor made again. Give the class"
                        + " a constructor without arguments, which may be private.");
    }

    /** Runs the canonical constructor of a record, or another class's without arguments. */
    Object construct(@Nullable Object... arguments) throws ReflectiveOperationException {
        if (declaredConstructor == null) {
            throw Refusal.unreadable("needs a constructor that " + type.getName() + " does not have");
        }
        return declaredConstructor.newInstance(arguments);
    }

    /** Makes an instance without running any constructor of the application. */
    Object blank() throws ReflectiveOperationException {
        Constructor<?> constructor = blankConstructor;
        if (constructor == null) {
            constructor = Reflection.blankConstructor(type, container != null ? container : Object.class);
            blankConstructor = constructor;
        }
        return constructor.newInstance();
    }
}
