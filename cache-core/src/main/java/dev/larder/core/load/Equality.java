package dev.larder.core.load;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells an audit whether a value that is not equal to another really differs from it. */
final class Equality {
    private Equality() {}

    /** The {@code equals} of a container or a record is only as good as that of its parts. */
    static boolean isByContent(@Nullable Object value) {
        if (value == null) {
            return true;
        }
        try {
            Method equals = value.getClass().getMethod("equals", Object.class);
            if (equals.getDeclaringClass() == Object.class) {
                return false;
            } else if (value instanceof Collection<?> items) {
                return items.stream().allMatch(Equality::isByContent);
            } else if (value instanceof Map<?, ?> map) {
                return map.keySet().stream().allMatch(Equality::isByContent)
                        && map.values().stream().allMatch(Equality::isByContent);
            } else if (value instanceof Optional<?> optional) {
                return optional.stream().allMatch(Equality::isByContent);
            }
            boolean generated = value instanceof Record && Modifier.isFinal(equals.getModifiers());
            return !generated || areComponentsByContent(value);
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }

    private static boolean areComponentsByContent(Object value) throws ReflectiveOperationException {
        for (RecordComponent component : value.getClass().getRecordComponents()) {
            Method accessor = component.getAccessor();
            Class<?> type = component.getType();
            boolean plain = type.isPrimitive() || type == String.class; // known even if its module is not open
            if (!plain && !(accessor.trySetAccessible() && isByContent(accessor.invoke(value)))) {
                return false;
            }
        }
        return true;
    }
}
