package dev.larder;

import org.jspecify.annotations.Nullable;

/** A failure of the cache itself, as opposed to one of a loader, which is never wrapped. */
public class CacheException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Creates the exception; the message names the cause and the cure. */
    public CacheException(String message) {
        super(message);
    }

    /** Creates the exception with the failure behind it. */
    public CacheException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
