package dev.larder.core.settings;

import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Fills in <code>${NAME}</code> and <code>${NAME:default}</code>. No message shows a value, which may be a password. */
final class Placeholders {
    /** Ends a cycle, and keys that each name the next one many times. */
    private static final int MAX_FILLED = 100;

    private static final Pattern INSIDE = Pattern.compile("(?s)(?:env[.:]|sys:)?([\\w.-]+)(?::(-?)(.*))?");

    /** Those of shells, Maven and templates, as a whole value or where a URI has its host or starts its path. */
    private static final Pattern FOREIGN = Pattern.compile("\\{\\{.*}}|#\\{.*}|\\$\\(\\w+\\)|^@[\\w.-]+@$|^<[\\w .-]+>$"
            + "|(^|^file:|://|@)(\\$[A-Za-z_]\\w*+|%[A-Za-z_]\\w\\w+%)(?!.*@)");

    private final Function<String, @Nullable String> otherKeys;
    private int filled;

    Placeholders(Function<String, @Nullable String> otherKeys) {
        this.otherKeys = otherKeys;
    }

    String fill(String text) {
        filled = 0;
        String result = expand(text);
        Checks.require(
                !FOREIGN.matcher(text).find(),
                () -> "it holds a placeholder that nothing has filled in. Write one as ${NAME} or ${NAME:default}.");
        return result;
    }

    private String expand(String text) {
        StringBuilder result = new StringBuilder();
        int at = 0;
        for (int start = text.indexOf("${"); start >= 0; start = text.indexOf("${", at)) {
            int end = endOf(text, start);
            result.append(text, at, start).append(valueOf(text.substring(start + 2, end)));
            at = end + 1;
        }
        return result.append(text, at, text.length()).toString();
    }

    private static int endOf(String text, int start) {
        int open = 0;
        for (int i = start; i < text.length(); i++) {
            if (text.charAt(i) == '{') {
                open++;
            } else if (text.charAt(i) == '}' && --open == 0) {
                return i;
            }
        }
        throw new IllegalArgumentException("a placeholder lacks its closing brace. In a URI, write a plain $ as %24.");
    }

    private String valueOf(String inside) {
        Matcher parts = INSIDE.matcher(inside);
        Checks.require(parts.matches(), () -> "a placeholder is not of the form ${NAME} or ${NAME:default}.");
        String name = parts.group(1);
        Checks.require(
                ++filled <= MAX_FILLED,
                () -> "its placeholders refer to each other in a circle, or are more than " + MAX_FILLED + ".");
        String value = ofProcess(name);
        if (value == null) {
            String other = otherKeys.apply(name);
            value = other == null ? null : expand(other);
        }
        // As in a shell, ${NAME:-default} also stands in for an empty value.
        if (value != null && !(value.isEmpty() && "-".equals(parts.group(2)))) {
            return value;
        }
        Checks.require(
                parts.start(3) >= 0,
                () -> "the placeholder ${" + Log.show(name) + "} has no value. Set a variable or system property of"
                        + " that name, or give it a default, as in ${" + Log.show(name) + ":default}.");
        return expand(parts.group(3));
    }

    private static @Nullable String ofProcess(String name) {
        String exact = System.getProperty(name, System.getenv(name));
        return exact != null
                ? exact
                : System.getenv(name.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_"));
    }
}
