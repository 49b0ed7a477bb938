package dev.larder;

/** A load took longer than its cache's {@linkplain CacheBuilder#timeout timeout}. */
public final class LoadTimeoutException extends CacheException {
    private static final long serialVersionUID = 1;

    /** Creates the exception; the message names the cache and the timeout. */
    public LoadTimeoutException(String message) {
        super(message);
    }
}
