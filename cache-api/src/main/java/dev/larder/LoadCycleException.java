package dev.larder;

/** A load needs its own result, directly or through other loads. */
public final class LoadCycleException extends CacheException {
    private static final long serialVersionUID = 1;

    /** Creates the exception; the message names the loads of the cycle. */
    public LoadCycleException(String message) {
        super(message);
    }
}
