package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.spi.CacheClock;
import dev.larder.spi.StoreFactory;
import dev.larder.sql.scenarios.Node;
import dev.larder.sql.scenarios.StoreScenarios;
import dev.larder.testkit.FakeClock;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(NeedsPostgres.class)
class PostgresScenariosTest extends StoreScenarios {
    private final String uri = Postgres.newSchema();

    @Override
    protected StoreFactory factory() {
        return Postgres.store(uri + "&options=-c%20default_transaction_isolation=serializable");
    }

    @Override
    protected Connection connect() throws SQLException {
        return DriverManager.getConnection(uri);
    }

    @Override
    protected String blockWrites() {
        return "BEGIN; LOCK larder_entries, larder_leases IN EXCLUSIVE MODE";
    }

    @Test
    void timeIsTheDatabases() {
        FakeClock ahead = new FakeClock();
        try (Node a = new Node(factory());
                Node b = new Node(factory(), Node.PATIENCE, ahead)) {
            a.put("k", "v");
            ahead.advance(Duration.ofDays(36_500));
            assertThat(b.leases
                            .read(List.of(Node.key("k")))
                            .join()
                            .get(0)
                            .orElseThrow()
                            .remaining())
                    .isBetween(Duration.ofMinutes(55), Node.HOUR);
        }
    }

    @Test
    void aSessionThatWentSilentWithTheLocksIsEnded() throws SQLException {
        try (Node node = new Node(factory(), Duration.ofMillis(300), CacheClock.system());
                Connection bystander = connect();
                Statement application = bystander.createStatement();
                Connection silent = connect();
                Statement larder = silent.createStatement()) {
            application.execute("BEGIN; SELECT pg_advisory_xact_lock(1, 0)");
            larder.execute("BEGIN; SELECT pg_advisory_xact_lock(" + 0x4C524452 + ", 0)");

            eventually(() -> node.invalidateTag("t"));
            assertThat(silent.isValid(10)).isFalse();
            assertThat(bystander.isValid(10)).isTrue();
        }
    }

    @Test
    void droppedBookkeepingTakesTheValuesWithIt() throws SQLException {
        try (Node node = new Node(factory())) {
            node.commit("k", node.lease("k"), Node.HOUR, "t").join();
            execute("DROP TABLE larder_tags");

            eventually(() -> node.invalidateTag("t"));
            node.confirm();
            assertThat(node.get("k")).isNull();
            assertThat(node.gaps).hasValue(1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"larder_entries", "larder_tags", "larder_format"})
    void aLockedTableLeavesNoSessionWaitingOnTheServer(String table) throws SQLException {
        try (Connection maintenance = connect();
                Statement statement = maintenance.createStatement()) {
            try (Node node = new Node(factory(), Duration.ofMillis(200), CacheClock.system())) {
                execute("DROP TABLE larder_fences");
                statement.execute("BEGIN; LOCK " + table);
                // Depending on the table these succeed, or wait in a read or in making the tables again.
                var unused = catchThrowable(() -> node.get("k"));
                unused = catchThrowable(() -> node.invalidateTag("t"));
                assertThatThrownBy(() -> node.get("k")).hasCauseInstanceOf(SQLException.class);
            }
            eventually(() -> assertThat(count("pg_locks WHERE NOT granted")).isZero());
        }
    }

    @Test
    void closeEndsItsConnections() {
        String sessions = "pg_stat_activity WHERE application_name = 'closing'";
        try (Node node = new Node(Postgres.store(uri + "&ApplicationName=closing"))) {
            node.put("k", "v");
            eventually(() -> assertThat(count(sessions)).isPositive());
        }
        eventually(() -> assertThat(count(sessions)).isZero());
    }
}
