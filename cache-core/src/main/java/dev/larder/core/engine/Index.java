package dev.larder.core.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds items by a label. Most labels have one item, which then costs no set. Not thread-safe. */
final class Index<T> {
    private record Many<T>(Set<T> items) {}

    private final Map<String, Object> byLabel = new HashMap<>();

    @SuppressWarnings("unchecked")
    void add(@Nullable String label, T item) {
        Object present = label == null ? null : byLabel.putIfAbsent(label, item);
        if (present instanceof Many<?> many) {
            ((Set<T>) many.items()).add(item);
        } else if (present != null && label != null) {
            byLabel.put(label, new Many<>(new HashSet<>(List.of((T) present, item))));
        }
    }

    void remove(@Nullable String label, T item) {
        if (label != null
                && !byLabel.remove(label, item)
                && byLabel.get(label) instanceof Many<?> many
                && many.items().remove(item)
                && many.items().isEmpty()) {
            byLabel.remove(label);
        }
    }

    /** Returns a copy, so that the caller can remove the items. */
    @SuppressWarnings("unchecked")
    List<T> get(String label) {
        Object present = byLabel.get(label);
        if (present instanceof Many<?> many) {
            return new ArrayList<>((Set<T>) many.items());
        }
        return present == null ? List.of() : List.of((T) present);
    }
}
