package dev.larder.core.support;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A source of warnings that repeats itself at most every ten seconds; the rest goes to the debug level. */
public final class Log {
    /** The library's one logger. */
    public static final Logger LOGGER = System.getLogger("dev.larder");

    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final int MAX_SHOWN = 200;

    private volatile long lastWarning = System.nanoTime() - QUIET_NANOS;

    /** Logs the problem. */
    public void warn(String message, @Nullable Throwable cause) {
        long now = System.nanoTime();
        boolean due = now - lastWarning >= QUIET_NANOS;
        if (due) {
            lastWarning = now;
        }
        LOGGER.log(due ? Level.WARNING : Level.DEBUG, message, cause);
    }

    /** Returns a user's key or name as one short line, so that it cannot forge a log entry. */
    public static String show(@Nullable Object value) {
        String text = value instanceof Object[] array ? Arrays.deepToString(array) : String.valueOf(value);
        String start = text.length() > MAX_SHOWN ? text.substring(0, MAX_SHOWN) + "..." : text;
        return start.replaceAll("[\\p{Cc}\\u2028\\u2029]", "?");
    }
}
