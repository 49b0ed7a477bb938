package dev.larder.jdbc.follow;

import static dev.larder.jdbc.follow.Dialect.LOG;
import static dev.larder.jdbc.follow.Dialect.ROWS;

import dev.larder.CacheException;
import dev.larder.jdbc.internal.Failures;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/** Finds or creates the two tables, and checks that the user may work with them. */
final class TableSetup {
    private static final int ATTEMPTS = 3;
    private static final Set<String> NO_TABLE = Set.of("42P01", "42S02", "42S03", "42S04");
    private static final Set<String> NO_COLUMN = Set.of("42703", "42S22");
    private static final Set<String> DENIED = Set.of("42501", "42000", "3F000", "90096", "90040");

    /** They change nothing, and need each column and each privilege. */
    private static final List<String> TRIALS = List.of(
            "UPDATE " + ROWS + " SET logged_as = id WHERE 1 = 0 AND namespace = tag AND cache_name = cache_key"
                    + " AND version = 0",
            "DELETE FROM " + ROWS + " WHERE 1 = 0",
            "INSERT INTO " + LOG + " (" + InvalidationLog.COLUMNS + ") SELECT " + InvalidationLog.COLUMNS + " FROM "
                    + LOG + " WHERE 1 = 0",
            "DELETE FROM " + LOG + " WHERE 1 = 0");

    // Even CREATE TABLE IF NOT EXISTS fails in PostgreSQL when two nodes run it at once.
    private static final String ONE_AT_A_TIME = """
            DO $$ BEGIN
            PERFORM pg_advisory_xact_lock(1280459858, -2);
            IF (SELECT count(*) FROM pg_tables WHERE schemaname = current_schema()
                    AND tablename IN ('larder_invalidations', 'larder_invalidation_log')) < 2 THEN
                %s;
            END IF;
            END $$""";

    private TableSetup() {}

    /** Throws {@link CacheException} if trying again cannot help. */
    static void prepare(Session session) throws SQLException {
        for (int attempt = 1; ; attempt++) {
            try {
                if (!areUsable(session)) {
                    create(session);
                    tryOut(session);
                }
                return;
            } catch (SQLException e) {
                explain(e, session);
                if (attempt == ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    private static boolean areUsable(Session session) throws SQLException {
        try {
            tryOut(session);
            return true;
        } catch (SQLException e) {
            if (NO_TABLE.contains(Failures.stateOf(e))) {
                return false;
            }
            throw e;
        }
    }

    private static void tryOut(Session session) throws SQLException {
        for (String trial : TRIALS) {
            session.update(trial);
        }
    }

    private static void create(Session session) throws SQLException {
        List<String> statements = session.dialect().tablesSql();
        if (session.dialect() == Dialect.POSTGRESQL) {
            statements = List.of(ONE_AT_A_TIME.formatted(String.join(";\n", statements)));
        }
        for (String statement : statements) {
            session.update(statement);
        }
    }

    private static void explain(SQLException failure, Session session) throws SQLException {
        String state = Failures.stateOf(failure);
        String reason = Failures.describe(failure).lines().findFirst().orElse("");
        if (NO_COLUMN.contains(state)) {
            throw new CacheException("The table " + ROWS + " or " + LOG + " is not of Larder's format "
                    + Dialect.VERSION + " (" + reason + "). It was left as it is: drop it, or use another schema.");
        } else if (DENIED.contains(state)) {
            String grant = "GRANT SELECT, INSERT, UPDATE, DELETE ON %s TO " + session.user();
            throw new CacheException("Cannot create or use the tables for database invalidations (" + reason
                    + "). As a user who may create tables, run DatabaseInvalidations.tablesSql, and then: "
                    + grant.formatted(ROWS) + "; " + grant.formatted(LOG));
        }
    }
}
