package dev.larder.core.engine;

import dev.larder.AsyncLoader;
import dev.larder.Loader;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A loader of any call style.
 *
 * @param loader is given a key, or for a bulk load a set of them
 * @param blocks whether it returns the result itself, not a future of it
 * @param bulk whether its result is a map
 */
record Origin(Loader<Object, ? extends @Nullable Object> loader, boolean blocks, boolean bulk) {

    @SuppressWarnings("unchecked")
    static Origin of(Loader<?, ? extends @Nullable Object> loader, boolean bulk) {
        return new Origin(
                (Loader<Object, ? extends @Nullable Object>) Objects.requireNonNull(loader, "loader"), true, bulk);
    }

    @SuppressWarnings("unchecked")
    static Origin ofAsync(AsyncLoader<?, ? extends @Nullable Object> loader, boolean bulk) {
        AsyncLoader<Object, ? extends @Nullable Object> untyped =
                (AsyncLoader<Object, ? extends @Nullable Object>) Objects.requireNonNull(loader, "loader");
        return new Origin(untyped::load, false, bulk);
    }
}
