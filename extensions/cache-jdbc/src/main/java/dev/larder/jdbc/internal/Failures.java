package dev.larder.jdbc.internal;

import dev.larder.CacheException;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells an outage from a mistake in the configuration, and keeps passwords out of both. */
final class Failures {
    private static final Pattern URI_PARAMETERS = Pattern.compile("(?i)(jdbc:[^\\s?;]*)[?;].*");
    private static final Pattern USER_INFO = Pattern.compile("//\\S*@");
    private static final Pattern PASSWORD = Pattern.compile("(?i)(password=).*");
    private static final int MAX_CAUSES = 10;

    private Failures() {}

    /**
     * Returns the outage that a failure to connect means. Drivers and pools quote URIs, so it has the messages of the
     * failure and its causes, cleaned, in place of a cause.
     *
     * @throws CacheException if trying again cannot help
     */
    static SQLException ofConnecting(Exception failure) {
        Set<String> messages = new LinkedHashSet<>();
        String state = "";
        Throwable cause = failure;
        for (int i = 0; cause != null && i < MAX_CAUSES; i++, cause = cause.getCause()) {
            messages.add(clean(Objects.requireNonNullElse(cause.getMessage(), cause.toString())));
            if (cause instanceof SQLException sql && sql.getSQLState() != null) {
                state = sql.getSQLState();
            }
        }
        String reason = String.join(": ", messages);
        String cure = switch (state) {
            case "28000", "28P01", "08004" -> "Check the user, the password and the server's pg_hba.conf";
            case "3D000" -> "Create the database, or name another";
            case "42501" -> "Grant the user CONNECT on the database";
            case "22023" -> "Correct the connection's parameters";
            default -> null;
        };
        if (cure != null) {
            throw new CacheException("Cannot connect to PostgreSQL (" + reason + "). " + cure);
        }
        return new SQLException("Cannot connect to PostgreSQL: " + reason, state);
    }

    private static String clean(String message) {
        String cleaned = USER_INFO.matcher(message).replaceAll("//");
        cleaned = URI_PARAMETERS.matcher(cleaned).replaceAll("$1");
        return PASSWORD.matcher(cleaned).replaceAll("$1...");
    }
}
