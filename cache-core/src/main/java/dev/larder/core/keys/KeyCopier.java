package dev.larder.core.keys;

import dev.larder.CompositeKey;
import dev.larder.core.support.Reflection;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Copies the beans in a key that is about to be kept, so that a caller who changes one does not move the entry. A hit
 * does not pay for this, because the copy equals the caller's bean. Thread-safe.
 *
 * <p>It stops copying beans after a key's first 100,000 objects.
 */
@SuppressWarnings("ReferenceEquality") // a part that needs no copy is returned itself
final class KeyCopier {
    private static final int MAX_DEPTH = 32;
    private static final int MAX_PARTS = 100_000;

    private final BeanKeys beans;
    private final Map<Class<?>, Boolean> immutable = new ConcurrentHashMap<>();

    KeyCopier(BeanKeys beans) {
        this.beans = beans;
    }

    /** Returns the key itself if it holds no bean that can change. */
    Object copy(Object key) {
        return isImmutable(key.getClass()) ? key : Objects.requireNonNull(new Walk().copy(key, 0, false));
    }

    private boolean isImmutable(Class<?> type) {
        Boolean known = immutable.get(type);
        if (known == null) {
            known = isFixed(type, 0);
            immutable.put(type, known);
        }
        return known;
    }

    private static boolean isFixed(Class<?> type, int depth) {
        if (type.isPrimitive() || Enum.class.isAssignableFrom(type)) {
            return true;
        } else if (type.isArray() || type == CompositeKey.class || depth > 3) {
            return false;
        } else if (Reflection.isJdk(type)) {
            return Modifier.isFinal(type.getModifiers()) && type.getTypeParameters().length == 0;
        }
        return (depth == 0 || Modifier.isFinal(type.getModifiers()))
                && Reflection.fieldsOf(type).values().stream()
                        .allMatch(
                                field -> Modifier.isFinal(field.getModifiers()) && isFixed(field.getType(), depth + 1));
    }

    /** One copy, which leaves as it is what lies past its limits. */
    private final class Walk {
        private int room = MAX_PARTS;

        /** Outside a bean, a collection is left to the key's snapshot unless a bean is in it. */
        @SuppressWarnings("JavaUtilDate")
        @Nullable
        Object copy(@Nullable Object part, int depth, boolean inBean) {
            if (part == null || isImmutable(part.getClass()) || depth > MAX_DEPTH || --room < 0) {
                return part;
            } else if (part instanceof Date date) {
                return inBean ? date.clone() : date;
            } else if (part instanceof CompositeKey key) {
                List<@Nullable Object> parts = copyAll(key.parts(), depth, false);
                return parts == null ? key : CompositeKey.from(parts);
            } else if (part instanceof Optional<?> optional) {
                List<@Nullable Object> held = copyAll(Collections.singletonList(optional.orElse(null)), depth, inBean);
                return held == null ? optional : Optional.ofNullable(held.get(0));
            } else if (part instanceof Collection<?> all) {
                List<@Nullable Object> elements = copyAll(all, depth, inBean);
                return elements == null ? all : all instanceof Set ? new LinkedHashSet<>(elements) : elements;
            } else if (part instanceof Map<?, ?> map) {
                return map(map, depth, inBean);
            } else if (part.getClass().isArray()) {
                return array(part, depth, inBean);
            }
            return part instanceof Record ? record(part, depth, inBean) : bean(part, depth);
        }

        /** Returns null if nothing needs a copy. */
        private @Nullable List<@Nullable Object> copyAll(Collection<?> parts, int depth, boolean inBean) {
            room -= Math.min(parts.size(), MAX_PARTS);
            if (room < 0) {
                room = -1;
                return null;
            }
            List<@Nullable Object> copies = new ArrayList<>();
            boolean changed = inBean;
            for (Object part : parts) {
                Object copy = copy(part, depth + 1, inBean);
                changed |= copy != part;
                copies.add(copy);
            }
            return changed ? copies : null;
        }

        private Object map(Map<?, ?> map, int depth, boolean inBean) {
            List<@Nullable Object> keys = copyAll(map.keySet(), depth, inBean);
            List<@Nullable Object> values = copyAll(map.values(), depth, inBean);
            if (keys == null && values == null) {
                return map;
            }
            Map<@Nullable Object, @Nullable Object> copy = new LinkedHashMap<>();
            map.forEach((key, value) -> copy.put(
                    keys == null ? key : keys.get(copy.size()), values == null ? value : values.get(copy.size())));
            return copy;
        }

        private Object array(Object array, int depth, boolean inBean) {
            Class<?> component = array.getClass().getComponentType();
            int length = Array.getLength(array);
            if (array instanceof Object[] elements) {
                List<@Nullable Object> copies = copyAll(Arrays.asList(elements), depth, inBean);
                return copies != null && copies.stream().allMatch(each -> each == null || component.isInstance(each))
                        ? copies.toArray((Object[]) Array.newInstance(component, length))
                        : array;
            } else if (!inBean) {
                return array;
            }
            Object copy = Array.newInstance(component, length);
            System.arraycopy(array, 0, copy, 0, length);
            return copy;
        }

        private Object record(Object record, int depth, boolean inBean) {
            try {
                RecordComponent[] components = record.getClass().getRecordComponents();
                List<@Nullable Object> parts = new ArrayList<>();
                for (RecordComponent component : components) {
                    Field field = record.getClass().getDeclaredField(component.getName());
                    field.setAccessible(true);
                    parts.add(field.get(record));
                }
                List<@Nullable Object> copies = copyAll(parts, depth, inBean);
                if (copies == null) {
                    return record;
                }
                Constructor<?> constructor = record.getClass()
                        .getDeclaredConstructor(Arrays.stream(components)
                                .map(RecordComponent::getType)
                                .toArray(Class<?>[]::new));
                constructor.setAccessible(true);
                return constructor.newInstance(copies.toArray());
            } catch (ReflectiveOperationException | RuntimeException outOfReach) {
                return record;
            }
        }

        private Object bean(Object bean, int depth) {
            BeanClass type = beans.classOf(bean.getClass()).orElse(null);
            Object copy = type == null ? null : type.copyOf(bean);
            if (type == null || copy == null || !BeanClass.areEqual(copy, bean)) {
                return bean;
            }
            // What equals ignores is shared, because it may be a whole graph of entities.
            for (Field field : type.reduce(type.copyOf(bean), bean).values()) {
                Object part = copy(Reflection.get(field, bean), depth + 1, true);
                if (field.getType().isInstance(part)) {
                    BeanClass.trySet(copy, field, part, bean);
                }
            }
            return copy;
        }
    }
}
