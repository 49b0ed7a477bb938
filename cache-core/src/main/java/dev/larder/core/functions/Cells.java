package dev.larder.core.functions;

import dev.larder.Loader;
import dev.larder.internal.KeySnapshot;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The contents of an index. A key's cell enters the map before its value exists, and the engine runs one initializer per
 * cell. Setting or removing a key takes its cell out, so a slow initializer cannot undo that. Thread-safe.
 */
public final class Cells {
    private static final Object EMPTY = new Object();
    private static final Object FAILED = new Object();

    private final Map<Object, Cell> cells;
    private final boolean copiesKeys;

    /** A place for one value. It does not refer to its key, which may be weak. */
    public static final class Cell {
        private volatile @Nullable Object content;

        private Cell(@Nullable Object content) {
            this.content = content;
        }
    }

    /** The map must be thread-safe. Keys are not copied where their identity or their own class matters. */
    public Cells(Map<Object, Cell> cells, boolean copiesKeys) {
        this.cells = cells;
        this.copiesKeys = copiesKeys;
    }

    private Object idOf(Object key) {
        Objects.requireNonNull(key, "A key cannot be null. Wrap it, as in CompositeKey.of(key).");
        return copiesKeys ? Objects.requireNonNull(KeySnapshot.of(key)) : key;
    }

    @SuppressWarnings("ReferenceEquality")
    private static boolean isValue(@Nullable Object content) {
        return content != EMPTY && content != FAILED;
    }

    /** Returns the value of the key, creating it if there is none. */
    public <K> @Nullable Object get(K key, Loader<? super K, ? extends @Nullable Object> initializer) {
        Object id = idOf(key);
        Cell known = cells.get(id);
        Object content = known == null ? EMPTY : known.content;
        while (!isValue(content)) {
            Cell cell = cells.computeIfAbsent(id, absent -> new Cell(EMPTY));
            content = Shared.FLIGHTS.get(new Run(cell, key, () -> fill(id, cell, () -> initializer.load(key))));
        }
        return content;
    }

    /** A caller that comes late for a run finds its value, or that it has failed and a new cell is needed. */
    private @Nullable Object fill(Object id, Cell cell, Run.Work initializer) throws Exception {
        if (cell.content == EMPTY) {
            try {
                cell.content = initializer.run();
            } catch (Throwable e) {
                cells.remove(id, cell);
                cell.content = FAILED;
                throw e;
            }
        }
        return cell.content;
    }

    /** Sets the value of the key. */
    public void set(Object key, @Nullable Object value) {
        cells.put(idOf(key), new Cell(value));
    }

    /** Tells whether the key has a value. */
    public boolean contains(Object key) {
        Cell cell = cells.get(idOf(key));
        return cell != null && isValue(cell.content);
    }

    /** Returns the value of the key, or null. */
    public @Nullable Object peek(Object key) {
        return valueOf(cells.get(idOf(key)));
    }

    /** Removes the key, and returns the value that it had, or null. */
    public @Nullable Object remove(Object key) {
        return valueOf(cells.remove(idOf(key)));
    }

    private static @Nullable Object valueOf(@Nullable Cell cell) {
        Object content = cell == null ? null : cell.content;
        return isValue(content) ? content : null;
    }

    /** Removes all keys. */
    public void clear() {
        cells.clear();
    }

    /** Returns a new map of the keys that have values, in the order of the backing map. */
    public Map<Object, @Nullable Object> copy() {
        Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
        cells.forEach((id, cell) -> {
            Object content = cell.content;
            if (isValue(content)) {
                copy.put(copiesKeys ? Objects.requireNonNull(KeySnapshot.restore(id)) : id, content);
            }
        });
        return copy;
    }
}
