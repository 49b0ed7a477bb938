package dev.larder.core.manager;

import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.KeyText;
import dev.larder.core.keys.Selector;
import dev.larder.core.keys.Target;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Finds entries by their store keys, also in a cache that has no store and so keeps none. */
final class KeyNames {
    private static final String UUID_PREFIX = "UUID:";

    private KeyNames() {}

    /** Returns the store keys of keys that are being invalidated, or nothing if one of them can have none. */
    static Optional<List<String>> namesOf(KeySpace names, List<Object> keys) {
        try {
            return Optional.of(names.keys(keys).selectors().stream()
                    .flatMap(selector -> selector.texts().stream())
                    .toList());
        } catch (IllegalArgumentException | ClassCastException unusable) {
            return Optional.empty();
        }
    }

    /** The same for the key of an entry. */
    private static @Nullable String nameOf(KeySpace names, Object key) {
        try {
            return names.storeKeyOf(key);
        } catch (IllegalArgumentException | ClassCastException unusable) {
            return null;
        }
    }

    /**
     * Returns what a selector of keys covers. Plain keys are read back from their names, and any other makes the
     * invalidation look at each entry.
     *
     * @param keys the cache's own keys
     * @param names the keys as they would be with a store, which are the same object if the cache has one
     */
    @SuppressWarnings("ReferenceEquality")
    static Target targetOf(Selector selector, KeySpace keys, KeySpace names) {
        if (keys == names) {
            return Target.of(selector);
        }
        List<Object> plain = new ArrayList<>();
        for (String name : selector.texts()) {
            Optional.ofNullable(plainKeyOf(name.substring(selector.scope().length())))
                    .ifPresent(plain::add);
        }
        return namesOf(names, plain).equals(Optional.of(selector.texts()))
                ? new Target(plain.stream().map(keys::idOf).toList(), List.of(), null, null)
                : searchFor(new HashSet<>(selector.texts()), keys, names);
    }

    private static Target searchFor(Set<String> wanted, KeySpace keys, KeySpace names) {
        return new Target(
                List.of(),
                List.of(),
                (id, none) -> {
                    Object key = keys.keyOf(id);
                    return key != null && wanted.contains(nameOf(names, key));
                },
                null);
    }

    private static @Nullable Object plainKeyOf(String text) {
        try {
            if (text.length() > 1 && text.startsWith("'")) {
                return KeyText.unescape(text.substring(1, text.length() - 1));
            } else if (text.startsWith(UUID_PREFIX)) {
                return UUID.fromString(text.substring(UUID_PREFIX.length()));
            } else if (text.endsWith("L")) {
                return Long.valueOf(text.substring(0, text.length() - 1));
            }
            return Integer.valueOf(text);
        } catch (IllegalArgumentException notPlain) {
            return null;
        }
    }
}
