package dev.larder.jdbc;

import dev.larder.servers.MariaDbServer;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Skips tests on a machine without MariaDB and says so, or fails them if it is required. */
final class NeedsMariaDb implements ExecutionCondition {
    private static final String MISSING = "no mariadbd and mariadb-install-db on the PATH or in /usr/sbin";

    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        if (MariaDbServer.isInstalled()) {
            return ConditionEvaluationResult.enabled("MariaDB is installed");
        }
        if (!System.getProperty("larder.requireMariaDb", "false").equals("false")) {
            throw new IllegalStateException("larder.requireMariaDb is set, and there are " + MISSING);
        }
        System.out.println("[WARNING] Skipping the MariaDB tests of cache-jdbc: " + MISSING);
        return ConditionEvaluationResult.disabled(MISSING);
    }
}
