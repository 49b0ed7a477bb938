package dev.larder.core.keys;

import dev.larder.core.support.Reflection;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds out what a bean's {@code equals} compares, by asking it. Thread-safe.
 *
 * <p>A copy of the key is reduced, field by field, for as long as it still equals the key. Two keys that reduce to the
 * same fields both equal that copy, so unequal keys never get one name. Equal keys get one name if {@code equals} is
 * exact about what is left, which is tried with nearby values. If it is not, the key has no name.
 *
 * <p>If an instance of a subclass equals one of its concrete superclass, the text names the superclass. A Hibernate
 * proxy gets the text of its entity.
 */
final class BeanKeys {
    /** The class that names a key, and the fields that tell it from others. */
    record Essence(Class<?> type, Map<String, Object> fields) {}

    private final Map<Class<?>, Optional<BeanClass>> classes = new ConcurrentHashMap<>();

    Optional<BeanClass> classOf(Class<?> type) {
        Optional<BeanClass> known = classes.get(type);
        if (known == null) {
            known = BeanClass.of(type);
            classes.put(type, known);
        }
        return known;
    }

    /** Returns nothing if it is not certain. */
    Optional<Essence> essenceOf(Object key) {
        // Subclasses may equal each other, so the name is that of the highest class whose copy equals the key.
        List<Class<?>> lineage = new ArrayList<>(Reflection.lineage(key.getClass()));
        Collections.reverse(lineage);
        for (Class<?> type : lineage) {
            BeanClass bean = classOf(type).orElse(null);
            Object copy = bean == null ? null : bean.copyOf(key);
            if (bean != null && copy != null && BeanClass.areEqual(copy, key)) {
                return essenceOf(bean, copy, key);
            }
        }
        return Optional.empty();
    }

    private Optional<Essence> essenceOf(BeanClass bean, Object copy, Object key) {
        Map<String, Object> fields = new TreeMap<>();
        boolean comparesHash = false;
        for (Map.Entry<String, Field> compared : bean.reduce(copy, key).entrySet()) {
            Field field = compared.getValue();
            simplify(copy, field, key);
            Object value = Reflection.get(field, copy);
            if (value == null
                    || neighboursOf(value).stream()
                            .filter(near -> field.getType().isPrimitive()
                                    || field.getType().isInstance(near))
                            .anyMatch(near -> BeanClass.trySet(copy, field, near, key))) {
                return Optional.empty();
            }
            fields.put(compared.getKey(), value);
            comparesHash |= field.getName().toLowerCase(Locale.ROOT).contains("hash") && value.equals(key.hashCode());
        }
        return comparesHash && !hashesAlikeEverywhere(fields.values(), 0)
                ? Optional.empty()
                : Optional.of(new Essence(bean.type(), fields));
    }

    /** Picks one spelling where {@code equals} ignores case, surrounding space or a number's scale. */
    private static void simplify(Object copy, Field field, Object key) {
        Object value = Reflection.get(field, copy);
        if (value instanceof BigDecimal number) {
            BeanClass.trySet(copy, field, number.stripTrailingZeros(), key);
        } else if (value instanceof String text) {
            String stripped = BeanClass.trySet(copy, field, text.strip(), key) ? text.strip() : text;
            if (!BeanClass.trySet(copy, field, stripped.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT), key)) {
                BeanClass.trySet(copy, field, stripped.toLowerCase(Locale.ROOT), key);
            }
        }
    }

    /** Returns values that differ from this one in the ways that a lenient {@code equals} overlooks. */
    @SuppressWarnings("JavaUtilDate")
    private List<?> neighboursOf(Object value) {
        if (value instanceof String text) {
            int middle = Math.min(1, text.length());
            String rest = text.substring(middle);
            String first = text.substring(0, middle);
            return rest.isEmpty()
                    ? List.of(text + "x")
                    : List.of(text + "x", "x" + text, first + " " + rest, first + "-" + rest);
        } else if (value instanceof Integer number) {
            return List.of(number + 1, number - 1);
        } else if (value instanceof Long number) {
            return List.of(number + 1, number - 1);
        } else if (value instanceof Double number && Double.isFinite(number)) {
            return List.of(Math.nextUp(number), Math.nextDown(number));
        } else if (value instanceof Float number && Float.isFinite(number)) {
            return List.of(Math.nextUp(number), Math.nextDown(number));
        } else if (value instanceof BigDecimal number) {
            return List.of(number.add(number.ulp().scaleByPowerOfTen(-9)));
        } else if (value instanceof Date date) {
            return List.of(new Date(date.getTime() + 1), new Date(date.getTime() - 1));
        } else if (value instanceof Temporal time) {
            return nearbyTimes(time);
        } else if (value instanceof List<?> list) {
            List<?> reversed = new ArrayList<>(list);
            Collections.reverse(reversed);
            return reversed.equals(new ArrayList<>(list)) ? List.of() : List.of(reversed);
        }
        // An outer equals may compare less of a bean than the bean's own does, such as only its id.
        return classOf(value.getClass()).stream()
                .flatMap(bean -> bean.reduce(bean.copyOf(value), value).values().stream()
                        .map(field -> {
                            Object without = bean.copyOf(value);
                            Reflection.set(field, without, BeanClass.blankOf(field));
                            return without;
                        }))
                .toList();
    }

    private static List<?> nearbyTimes(Temporal time) {
        try {
            if (time instanceof OffsetDateTime exact) {
                return List.of(exact.withOffsetSameInstant(otherThan(exact.getOffset())), exact.plusNanos(1));
            } else if (time instanceof ZonedDateTime exact) {
                return List.of(exact.withZoneSameInstant(otherThan(exact.getOffset())), exact.plusNanos(1));
            }
            ChronoUnit unit = time instanceof LocalDate ? ChronoUnit.DAYS : ChronoUnit.NANOS;
            return time instanceof LocalDate || time instanceof LocalDateTime || time instanceof Instant
                    ? List.of(time.plus(1, unit), time.minus(1, unit))
                    : List.of();
        } catch (DateTimeException atTheEndOfTime) {
            return List.of();
        }
    }

    private static ZoneOffset otherThan(ZoneOffset offset) {
        return offset.equals(ZoneOffset.UTC) ? ZoneOffset.ofHours(1) : ZoneOffset.UTC;
    }

    /** The hash code of an enum or a class differs from one JVM to the next, and so does any that includes it. */
    private static boolean hashesAlikeEverywhere(@Nullable Object value, int depth) {
        Collection<?> parts = value instanceof Object[] array
                ? Arrays.asList(array)
                : value instanceof Collection<?> all ? all : null;
        if (parts != null) {
            return depth < 3 && parts.stream().allMatch(part -> hashesAlikeEverywhere(part, depth + 1));
        }
        return value == null
                || value instanceof String
                || value instanceof Number
                || value instanceof Boolean
                || value instanceof UUID
                || value instanceof Temporal;
    }
}
