package dev.larder.core;

import dev.larder.LoadCycleException;
import dev.larder.Loader;
import dev.larder.core.functions.Cells;
import dev.larder.core.functions.Cells.Cell;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A map that creates a missing value once, through an initializer. It is no cache: a value stays until it is removed. A
 * value may be another index, to any depth, and Kotlin can write {@code index[a][b]}. Needs no closing. Thread-safe.
 *
 * <p>The initializer runs on the caller's thread with no lock held, so it may use its own index; if it needs its own
 * key, that is a {@link LoadCycleException}. Concurrent callers of one key share one run, and its failure reaches them
 * as it was thrown and is not remembered. Keys are never null; values may be.
 *
 * <pre>{@code
 * KeyIndex<String, KeyIndex<Integer, LongAdder>> hits = KeyIndex.of(path -> KeyIndex.of(status -> new LongAdder()));
 * hits.get("/home").get(200).increment();
 * }</pre>
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@SuppressWarnings("unchecked") // the cells hold only what the initializer and set have given
public final class KeyIndex<K, V extends @Nullable Object> {
    private final Cells cells;
    private final Loader<? super K, ? extends V> initializer;

    private KeyIndex(Cells cells, Memoizer.Function2<KeyIndex<K, V>, ? super K, ? extends V> initializer) {
        this.cells = cells;
        this.initializer = (K key) -> initializer.apply(this, key);
    }

    /** Returns an index on a hash map. Arrays and collections as keys are compared by the contents that they had. */
    public static <K, V extends @Nullable Object> KeyIndex<K, V> of(Loader<? super K, ? extends V> initializer) {
        return KeyIndex.<K>hashed().build(initializer);
    }

    /** Starts an index like that of {@link #of}. */
    public static <K> Builder<K> hashed() {
        return new Builder<>(() -> new Cells(new ConcurrentHashMap<>(), true));
    }

    /** Starts an index that also keeps its keys in the order in which they were first asked for or set. */
    public static <K> Builder<K> insertionOrdered() {
        return new Builder<>(() -> new Cells(Collections.synchronizedMap(new LinkedHashMap<Object, Cell>()), true));
    }

    /** Starts an index whose keys are ordered, and told apart, by the comparator. They must not change. */
    public static <K> Builder<K> sorted(Comparator<? super K> order) {
        Objects.requireNonNull(order, "order");
        return new Builder<>(() -> new Cells(new ConcurrentSkipListMap<>((Comparator<Object>) order), false));
    }

    /** Starts an index that holds its keys as a {@link WeakHashMap} does. A value must not refer to its own key. */
    public static <K> Builder<K> weak() {
        return new Builder<>(() -> new Cells(Collections.synchronizedMap(new WeakHashMap<Object, Cell>()), false));
    }

    /** Returns the value of the key, creating it if there is none. */
    @SuppressWarnings("NullAway") // null only if V allows it
    public V get(K key) {
        return (V) cells.get(key, initializer);
    }

    /** Sets the value. An initializer that is running for the key still answers its callers, but stores nothing. */
    public void set(K key, V value) {
        cells.set(key, value);
    }

    /** Returns the value of the key, or null if it has none. Never creates one, and never waits for one. */
    public @Nullable V peek(K key) {
        return (V) cells.peek(key);
    }

    /** Tells whether the key has a value, which may be null. */
    public boolean contains(K key) {
        return cells.contains(key);
    }

    /** Removes the key, and returns its value or null. An initializer that is running for it stores nothing. */
    public @Nullable V remove(K key) {
        return (V) cells.remove(key);
    }

    /** Removes every key. */
    public void clear() {
        cells.clear();
    }

    /**
     * Returns an unmodifiable copy in the index's order, in which each nested index is such a map too. Changes that are
     * made meanwhile may or may not show.
     *
     * @throws IllegalStateException if an index contains itself
     */
    public Map<K, @Nullable Object> snapshot() {
        return snapshot(new HashSet<>());
    }

    private Map<K, @Nullable Object> snapshot(Set<KeyIndex<?, ?>> path) {
        if (!path.add(this)) {
            throw new IllegalStateException("An index that contains itself has no snapshot. Remove that entry first.");
        }
        Map<K, @Nullable Object> copy = (Map<K, @Nullable Object>) cells.copy();
        copy.replaceAll((key, value) -> value instanceof KeyIndex<?, ?> nested ? nested.snapshot(path) : value);
        path.remove(this);
        return Collections.unmodifiableMap(copy);
    }

    /**
     * A choice of backing map, which can build any number of indexes. Immutable.
     *
     * @param <K> a supertype of the keys
     */
    public static final class Builder<K> {
        private final Supplier<Cells> backing;

        private Builder(Supplier<Cells> backing) {
            this.backing = backing;
        }

        /** Returns an empty index. */
        public <T extends K, V extends @Nullable Object> KeyIndex<T, V> build(
                Loader<? super T, ? extends V> initializer) {
            Objects.requireNonNull(initializer, "initializer");
            return new KeyIndex<T, V>(backing.get(), (index, key) -> initializer.load(key));
        }

        /** Returns an empty index whose initializer is given the index first. */
        public <T extends K, V extends @Nullable Object> KeyIndex<T, V> buildRecursive(
                Memoizer.Function2<KeyIndex<T, V>, ? super T, ? extends V> initializer) {
            return new KeyIndex<T, V>(backing.get(), Objects.requireNonNull(initializer, "initializer"));
        }
    }
}
