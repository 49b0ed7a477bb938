package dev.larder.core.engine;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One key in its three forms.
 *
 * @param key as the caller gave it
 * @param id as memory knows it
 * @param storeKey as the store knows it, if there is one
 */
record Slot(Object key, Object id, @Nullable String storeKey) {

    String requireStoreKey() {
        return Objects.requireNonNull(storeKey);
    }
}
