package dev.larder.core.keys;

import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one invalidation covers in this node's memory.
 *
 * @param ids entries by their {@linkplain KeySpace#idOf id}
 * @param storeKeys entries by their store key
 * @param filter entries by a test of id and store key, which means looking at all
 * @param tag entries by a tag in its stored form
 */
public record Target(
        List<Object> ids,
        List<String> storeKeys,
        @Nullable BiPredicate<Object, @Nullable String> filter,
        @Nullable String tag) {

    /** Everything. */
    public static final Target ALL = where((id, storeKey) -> true);

    static Target where(BiPredicate<Object, @Nullable String> filter) {
        return new Target(List.of(), List.of(), filter, null);
    }

    /** Returns the target of one key. */
    public static Target key(Object id, @Nullable String storeKey) {
        return new Target(List.of(id), storeKey == null ? List.of() : List.of(storeKey), null, null);
    }

    /** Returns what the selector covers in a cache within its scope. */
    public static Target of(Selector selector) {
        return switch (selector.kind()) {
            case KEYS -> new Target(List.of(), selector.texts(), null, null);
            case TAG -> new Target(List.of(), List.of(), null, selector.text());
            case PREFIX, PATTERN -> {
                if (selector.equals(Selector.all(selector.scope()))) {
                    yield ALL;
                }
                Predicate<String> matcher = selector.matcher();
                yield where((id, storeKey) -> storeKey != null && matcher.test(storeKey));
            }
        };
    }

    /** Tells whether the key is covered, leaving tags aside. */
    public boolean covers(Object id, @Nullable String storeKey) {
        return ids.contains(id)
                || (storeKey != null && storeKeys.contains(storeKey))
                || (filter != null && filter.test(id, storeKey));
    }
}
