package dev.larder;

import dev.larder.internal.KeySnapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A key of several parts, such as the arguments of a call. Parts may be null. Arrays are compared by their contents,
 * and arrays and collections are copied, so that changing one later does not change the key. Immutable.
 */
public final class CompositeKey {
    private static final Object[] NONE = {};

    // The first two parts are fields, so that the key of most calls is one small object.
    private final @Nullable Object first;
    private final @Nullable Object second;
    private final @Nullable Object[] rest;
    private final int size;
    private final int hash;

    /** Takes the array over. */
    private CompositeKey(int size, @Nullable Object first, @Nullable Object second, @Nullable Object[] rest) {
        this.size = size;
        this.first = KeySnapshot.of(first);
        this.second = KeySnapshot.of(second);
        this.rest = rest;
        int hash = mix(mix(size, this.first), this.second);
        for (int i = 0; i < size - 2; i++) {
            rest[i] = KeySnapshot.of(rest[i]);
            hash = mix(hash, rest[i]);
        }
        this.hash = hash;
    }

    // A large odd multiplier keeps pairs of small numbers apart, which 31 does not.
    private static int mix(int hash, @Nullable Object part) {
        return hash * 0x9E3779B1 + Objects.hashCode(part);
    }

    /** Returns the key of one part, even if that is an array. */
    public static CompositeKey of(@Nullable Object part) {
        return new CompositeKey(1, part, null, NONE);
    }

    /** Returns the key of two parts. */
    public static CompositeKey of(@Nullable Object first, @Nullable Object second) {
        return new CompositeKey(2, first, second, NONE);
    }

    /** Returns the key of three or more parts. */
    public static CompositeKey of(
            @Nullable Object first, @Nullable Object second, @Nullable Object third, @Nullable Object... more) {
        @Nullable Object[] rest = new Object[1 + more.length];
        rest[0] = third;
        System.arraycopy(more, 0, rest, 1, more.length);
        return new CompositeKey(3 + more.length, first, second, rest);
    }

    /** Returns the key of any number of parts, none included. */
    public static CompositeKey from(List<? extends @Nullable Object> parts) {
        int size = parts.size();
        return new CompositeKey(
                size,
                size > 0 ? parts.get(0) : null,
                size > 1 ? parts.get(1) : null,
                size > 2 ? parts.subList(2, size).toArray(NONE) : NONE);
    }

    /** Returns the parts. Collections come back unmodifiable, and arrays as copies. */
    public List<@Nullable Object> parts() {
        List<@Nullable Object> restored = new ArrayList<>(size);
        for (int i = 0; i < size; i++) {
            restored.add(KeySnapshot.restore(part(i)));
        }
        return Collections.unmodifiableList(restored);
    }

    private @Nullable Object part(int index) {
        return index == 0 ? first : index == 1 ? second : rest[index - 2];
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CompositeKey key
                && hash == key.hash
                && size == key.size
                && Objects.equals(first, key.first)
                && Objects.equals(second, key.second)
                && Arrays.equals(rest, key.rest);
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return IntStream.range(0, size)
                .mapToObj(i -> String.valueOf(part(i)))
                .collect(Collectors.joining(", ", "(", ")"));
    }
}
