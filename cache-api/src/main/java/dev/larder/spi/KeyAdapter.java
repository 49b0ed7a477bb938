package dev.larder.spi;

import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives more key types a stable encoding, like that of a record: the class name and the parts. Found by {@link
 * ServiceLoader}. Must be thread-safe.
 */
public interface KeyAdapter {

    /**
     * Returns the function that takes keys of exactly this class apart, or nothing if the class is not this adapter's.
     * Two keys must be equal exactly when their parts are.
     */
    Optional<Function<Object, List<@Nullable Object>>> partsOf(Class<?> type);
}
