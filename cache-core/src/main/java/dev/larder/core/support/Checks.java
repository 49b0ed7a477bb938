package dev.larder.core.support;

import java.time.Duration;
import java.util.Objects;
import java.util.function.Supplier;

/** Argument checks whose messages name the option and what it accepts. */
public final class Checks {
    private Checks() {}

    /** Throws {@link IllegalArgumentException} unless the condition holds. */
    public static void require(boolean condition, Supplier<String> message) {
        if (!condition) {
            throw new IllegalArgumentException(message.get());
        }
    }

    /** Returns the duration if it is zero or more. */
    public static Duration nonNegative(String option, Duration value) {
        Objects.requireNonNull(value, option);
        require(!value.isNegative(), () -> option + " must be zero or more, not " + value);
        return value;
    }

    /** Returns the duration if it is within the bounds. */
    public static Duration between(String option, Duration value, Duration min, Duration max) {
        Objects.requireNonNull(value, option);
        require(
                value.compareTo(min) >= 0 && value.compareTo(max) <= 0,
                () -> option + " must be between " + min + " and " + max + ", not " + value);
        return value;
    }

    /** Returns the text if it has at most this many characters. */
    public static String atMost(String what, String text, int length) {
        Objects.requireNonNull(text, what);
        if (text.length() > length) {
            throw new IllegalArgumentException("A " + what + " may have " + length + " characters, and \""
                    + Log.show(text) + "\" has " + text.length() + ". Use a shorter one.");
        }
        return text;
    }
}
