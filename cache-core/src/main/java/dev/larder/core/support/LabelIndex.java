package dev.larder.core.support;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds items by a label, such as a tag. Most labels have one item, which then costs no set. Thread-safe.
 *
 * @param <T> the type of items
 */
public final class LabelIndex<T> {
    private record Many<T>(Set<T> items) {}

    private final Map<Object, Object> byLabel = new ConcurrentHashMap<>();

    /** Adds the item, unless it has no label. */
    @SuppressWarnings("unchecked")
    public void add(@Nullable Object label, T item) {
        if (label != null) {
            byLabel.merge(label, item, (present, added) -> {
                Many<T> many = present instanceof Many<?> ? (Many<T>) present : manyOf((T) present);
                many.items().add((T) added);
                return many;
            });
        }
    }

    private static <T> Many<T> manyOf(T first) {
        Set<T> items = ConcurrentHashMap.newKeySet(2);
        items.add(first);
        return new Many<>(items);
    }

    /** Removes the item, if it is there. */
    public void remove(@Nullable Object label, T item) {
        if (label != null) {
            byLabel.computeIfPresent(label, (same, present) -> {
                boolean wasLast = present instanceof Many<?> many
                        ? many.items().remove(item) && many.items().isEmpty()
                        : present.equals(item);
                return wasLast ? null : present;
            });
        }
    }

    /** Returns the items of the label, in a view that can be walked while they change. */
    @SuppressWarnings("unchecked")
    public Collection<T> get(Object label) {
        Object present = byLabel.get(label);
        if (present instanceof Many<?> many) {
            return (Set<T>) many.items();
        }
        return present == null ? List.of() : List.of((T) present);
    }

    /** Returns the labels that have items, in a view that can be walked while they change. */
    public Set<Object> labels() {
        return byLabel.keySet();
    }
}
