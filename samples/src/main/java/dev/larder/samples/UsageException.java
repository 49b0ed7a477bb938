package dev.larder.samples;

/** A mistake in the command line. Its message is shown to the user as it is. */
public final class UsageException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Makes one whose message names the mistake and the cure. */
    public UsageException(String message) {
        super(message);
    }
}
