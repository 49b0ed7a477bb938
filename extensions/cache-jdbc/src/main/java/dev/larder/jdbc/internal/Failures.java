package dev.larder.jdbc.internal;

import dev.larder.CacheException;
import dev.larder.spi.CommandFailedException;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells outages, refused commands and mistakes in the configuration apart, and keeps passwords out of them. */
public final class Failures {
    private static final Pattern URI_PARAMETERS = Pattern.compile("(?i)(jdbc:[^\\s?;]*)[?;].*");
    private static final Pattern USER_INFO = Pattern.compile("//\\S*@");
    private static final Pattern PASSWORD = Pattern.compile("(?i)(password=).*");
    private static final Pattern DATABASE = Pattern.compile("database (\"[^\"]+\")");
    private static final int MAX_CAUSES = 10;

    // What a standby says to an unlogged table.
    private static final String IN_RECOVERY = "0A000";
    private static final String READ_ONLY = "25006";
    private static final String DEADLOCK = "40P01";
    private static final String DENIED = "42501";
    private static final String NO_SUCH_TABLE = "42P01";
    // PgBouncer gives all its errors this state.
    private static final String POOLER = "08P01";

    private Failures() {}

    /**
     * Returns the outage that a failure to connect means. Drivers and pools quote URIs, so it has the messages of the
     * failure and its causes, cleaned, in place of a cause.
     *
     * @throws CacheException if trying again cannot help
     */
    static SQLException ofConnecting(Exception failure) {
        String reason = describe(failure);
        String state = stateOf(failure);
        checkCurable(state, reason);
        return new SQLTransientConnectionException("Cannot connect to PostgreSQL: " + reason, state);
    }

    /** Returns the messages of the failure and its causes, without URIs' parameters and passwords. */
    public static String describe(Throwable failure) {
        return withCauses(failure)
                .map(cause -> clean(Objects.requireNonNullElse(cause.getMessage(), cause.toString())))
                .distinct()
                .collect(Collectors.joining(": "));
    }

    /** Returns the SQL state of the deepest cause that has one, or else empty text. */
    public static String stateOf(Throwable failure) {
        return withCauses(failure)
                .flatMap(cause ->
                        cause instanceof SQLException sql ? Stream.ofNullable(sql.getSQLState()) : Stream.empty())
                .reduce("", (outer, inner) -> inner);
    }

    private static Stream<Throwable> withCauses(Throwable failure) {
        List<Throwable> chain = new ArrayList<>();
        for (Throwable cause = failure; cause != null && chain.size() < MAX_CAUSES; cause = cause.getCause()) {
            chain.add(cause);
        }
        return chain.stream();
    }

    /**
     * Returns the outage or the timeout that the failure of a statement means.
     *
     * @throws CommandFailedException if the server has refused just this statement
     * @throws CacheException if it will refuse all
     */
    static SQLException ofRunning(String store, SQLException failure) {
        if (failure instanceof SQLTransientConnectionException || failure.getSQLState() == null) {
            return failure;
        }
        // Further lines can quote a row.
        String reason = String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
        if (has(failure, POOLER)) {
            checkCurable(POOLER, reason);
        }
        if (isTimeout(failure)) {
            return new SQLTimeoutException(reason, failure.getSQLState(), failure);
        }
        if (isDisconnection(failure) || needsSetup(failure)) {
            return failure;
        }
        throw new CommandFailedException(store + " refused a statement: " + reason);
    }

    static SQLException standby(String store) {
        return new SQLException(store + " leads to a standby, and the store needs the primary", IN_RECOVERY);
    }

    /** Tells whether the same statement may succeed at once. */
    static boolean mayPass(SQLException failure) {
        return isDisconnection(failure) || has(failure, NO_SUCH_TABLE, DEADLOCK);
    }

    /** Tells whether the server, or something on the way to it, has ended a connection that was open. */
    static boolean isDisconnection(SQLException failure) {
        return !(failure instanceof SQLTransientConnectionException) && has(failure, "08", "57P", "25P03");
    }

    static boolean isWrongServer(SQLException failure) {
        return has(failure, IN_RECOVERY, READ_ONLY);
    }

    static boolean needsSetup(SQLException failure) {
        return has(failure, NO_SUCH_TABLE, IN_RECOVERY);
    }

    static boolean isTimeout(SQLException failure) {
        return has(failure, "57014", "55P03");
    }

    static boolean isDenial(SQLException failure) {
        return has(failure, DENIED);
    }

    private static boolean has(SQLException failure, String... states) {
        String state = Objects.requireNonNullElse(failure.getSQLState(), "");
        return Stream.of(states).anyMatch(state::startsWith);
    }

    private static void checkCurable(String state, String reason) {
        String cure = switch (state) {
            case "28000", "28P01", "08004" -> "Check the user, the password and the server's pg_hba.conf";
            case "3D000" -> "Create the database, or name another";
            case DENIED -> {
                Matcher database = DATABASE.matcher(reason);
                yield "Run, with the user's name: GRANT CONNECT ON DATABASE "
                        + (database.find() ? database.group(1) : "...") + " TO ...";
            }
            case "22023" -> "Correct the connection's parameters";
            case POOLER -> cureAtPooler(reason);
            default -> null;
        };
        if (cure != null) {
            throw new CacheException("Cannot connect to PostgreSQL (" + reason + "). " + cure);
        }
    }

    private static @Nullable String cureAtPooler(String reason) {
        if (reason.contains("login has been failing")) {
            return null; // between the pooler and its server, whatever error it quotes
        } else if (reason.contains("authentication failed") || reason.contains("no such user")) {
            return "Check the user, the password and the pooler's list of users";
        } else if (reason.contains("no such database")) {
            return "Add the database to the pooler's configuration, or name another";
        } else if (reason.contains("unsupported startup parameter")) {
            return "Leave the parameter out, or add it to PgBouncer's ignore_startup_parameters";
        } else if (reason.contains("statement pooling")) {
            return "The store needs transactions: set PgBouncer's pool_mode to transaction or session";
        }
        return null;
    }

    private static String clean(String message) {
        String cleaned = USER_INFO.matcher(message).replaceAll("//");
        cleaned = URI_PARAMETERS.matcher(cleaned).replaceAll("$1");
        return PASSWORD.matcher(cleaned).replaceAll("$1...");
    }
}
