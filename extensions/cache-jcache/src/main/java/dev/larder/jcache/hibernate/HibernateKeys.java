package dev.larder.jcache.hibernate;

import dev.larder.spi.KeyAdapter;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Names Hibernate's cache keys by their contents alone. Their {@code equals} also compares a remembered hash code, which
 * differs between JVMs if it includes an enum's. Each node would then have an entry that no other node can remove.
 */
public final class HibernateKeys implements KeyAdapter {
    private static final Map<String, List<String>> FIELDS = Map.of(
            "org.hibernate.cache.internal.BasicCacheKeyImplementation",
            List.of("entityOrRoleName", "id"),
            "org.hibernate.cache.internal.CacheKeyImplementation",
            List.of("entityOrRoleName", "tenantId", "id"),
            "org.hibernate.cache.internal.NaturalIdCacheKey",
            List.of("entityName", "tenantId", "naturalIdValues"),
            "org.hibernate.cache.spi.QueryKey",
            List.of("sqlQueryString", "parameterBindingsMemento", "firstRow", "maxRows", "enabledFilterNames"),
            "org.hibernate.query.internal.QueryParameterBindingsImpl$ParameterBindingsMementoImpl",
            List.of("values"));

    private static final List<String> DERIVED = List.of("hashCode", "requiresDeepEquals");

    /** Creates the adapter, for {@link java.util.ServiceLoader}. */
    public HibernateKeys() {}

    @Override
    public Optional<Function<Object, List<@Nullable Object>>> partsOf(Class<?> type) {
        List<String> names = FIELDS.get(type.getName());
        if (names == null) {
            return Optional.empty();
        }
        List<Field> fields = Arrays.stream(type.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()) && !DERIVED.contains(field.getName()))
                .sorted(Comparator.comparingInt(field -> names.indexOf(field.getName())))
                .toList();
        // A release with other fields is left to the rules for any class with equals.
        boolean known = fields.stream().map(Field::getName).toList().equals(names)
                && fields.stream().allMatch(Field::trySetAccessible);
        return known ? Optional.of(key -> read(fields, key)) : Optional.empty();
    }

    private static List<@Nullable Object> read(List<Field> fields, Object key) {
        List<@Nullable Object> parts = new ArrayList<>(fields.size());
        for (Field field : fields) {
            try {
                parts.add(field.get(key));
            } catch (IllegalAccessException e) {
                throw new IllegalStateException("Cannot read " + field, e);
            }
        }
        return parts;
    }
}
