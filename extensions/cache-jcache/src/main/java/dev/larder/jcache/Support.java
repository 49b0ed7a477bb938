package dev.larder.jcache;

import java.lang.System.Logger;
import org.jspecify.annotations.Nullable;

/** The small duties that JCache gives to every part. */
final class Support {
    private static final Logger LOGGER = System.getLogger("dev.larder");

    private Support() {}

    /** Returns the first candidate that is of the type. */
    static <T> T unwrap(Class<T> type, Object... candidates) {
        for (Object candidate : candidates) {
            if (type.isInstance(candidate)) {
                return type.cast(candidate);
            }
        }
        throw new IllegalArgumentException("Cannot unwrap this to " + type.getName());
    }

    /** Closes a loader, writer, listener, filter or expiry policy that wants it. */
    static void close(@Nullable Object part) {
        if (part instanceof AutoCloseable closeable) {
            try {
                closeable.close();
            } catch (Exception e) {
                warn("Closing " + part.getClass().getName() + " failed", e);
            }
        }
    }

    static void warn(String message, @Nullable Throwable cause) {
        LOGGER.log(Logger.Level.WARNING, message, cause);
    }
}
