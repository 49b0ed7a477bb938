package dev.larder;

import dev.larder.internal.KeySnapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A key of several parts, such as the arguments of a call. Parts may be null. Arrays are compared by their contents,
 * and arrays and collections are copied, so that changing one later does not change the key. Immutable.
 */
public final class CompositeKey {
    private final @Nullable Object[] parts;
    private final int hash;

    private CompositeKey(@Nullable Object[] parts) {
        int hash = 1;
        for (int i = 0; i < parts.length; i++) {
            parts[i] = KeySnapshot.of(parts[i]);
            // A large odd multiplier keeps pairs of small numbers apart, which 31 does not.
            hash = hash * 0x9E3779B1 + Objects.hashCode(parts[i]);
        }
        this.parts = parts;
        this.hash = hash;
    }

    /** Returns the key of one part, even if that is an array. */
    public static CompositeKey of(@Nullable Object part) {
        return new CompositeKey(new @Nullable Object[] {part});
    }

    /** Returns the key of two parts. */
    public static CompositeKey of(@Nullable Object first, @Nullable Object second) {
        return new CompositeKey(new @Nullable Object[] {first, second});
    }

    /** Returns the key of three or more parts. */
    public static CompositeKey of(
            @Nullable Object first, @Nullable Object second, @Nullable Object third, @Nullable Object... more) {
        @Nullable Object[] parts = Arrays.copyOf(new @Nullable Object[] {first, second, third}, 3 + more.length);
        System.arraycopy(more, 0, parts, 3, more.length);
        return new CompositeKey(parts);
    }

    /** Returns the key of any number of parts, none included. */
    public static CompositeKey from(List<? extends @Nullable Object> parts) {
        return new CompositeKey(parts.toArray(new Object[0]));
    }

    /** Returns the parts. Collections come back unmodifiable, and arrays as copies. */
    public List<@Nullable Object> parts() {
        List<@Nullable Object> restored = new ArrayList<>(parts.length);
        for (Object part : parts) {
            restored.add(KeySnapshot.restore(part));
        }
        return Collections.unmodifiableList(restored);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CompositeKey key && hash == key.hash && Arrays.equals(parts, key.parts);
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return Arrays.stream(parts).map(String::valueOf).collect(Collectors.joining(", ", "(", ")"));
    }
}
