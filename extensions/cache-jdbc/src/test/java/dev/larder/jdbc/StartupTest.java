package dev.larder.jdbc;

import static dev.larder.jdbc.Postgres.PASSWORD;
import static dev.larder.jdbc.Postgres.dataSource;
import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariDataSource;
import dev.larder.CacheException;
import dev.larder.servers.FaultyProxy;
import dev.larder.spi.CacheClock;
import dev.larder.spi.StoreFactory;
import dev.larder.sql.scenarios.Node;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.postgresql.ds.PGSimpleDataSource;
import org.sqlite.SQLiteDataSource;

@ExtendWith(NeedsPostgres.class)
class StartupTest {
    private final String uri = Postgres.newSchema();
    private final String schema = Postgres.schemaOf(uri);

    @Test
    void nodesThatStartAtOnceAllFindTheTables() {
        List<CompletableFuture<Node>> starting = IntStream.range(0, 6)
                .mapToObj(i -> CompletableFuture.supplyAsync(
                        () -> new Node(Postgres.store(uri)), task -> new Thread(task).start()))
                .toList();
        for (int i = 0; i < starting.size(); i++) {
            try (Node node = starting.get(i).join()) {
                node.put("k" + i, "v");
                assertThat(node.get("k0")).isEqualTo("v");
                assertThat(node.store.name()).endsWith("/postgres").doesNotContain(PASSWORD);
            }
        }
    }

    @Test
    void startsWhileTheDatabaseIsUnreachable() {
        try (FaultyProxy proxy = FaultyProxy.to(Postgres.shared().port())) {
            proxy.cut();
            try (Node node = new Node(Postgres.store(Postgres.viaPort(uri, proxy.port())))) {
                assertThat(trace(catchThrowable(() -> node.get("k"))))
                        .contains("Cannot connect")
                        .doesNotContain(PASSWORD);

                proxy.heal();
                eventually(() -> node.put("k", "v"));
                node.confirm();
                assertThat(node.gaps).hasValue(1);
            }
        }
    }

    @Test
    void closeDoesNotWaitForANetworkThatHasGoneSilent() {
        Set<Thread> before = Node.larderThreads();
        try (FaultyProxy proxy = FaultyProxy.to(Postgres.shared().port())) {
            Node node = new Node(
                    Postgres.store(Postgres.viaPort(uri, proxy.port())), Duration.ofMillis(300), CacheClock.system());
            eventually(() -> node.put("k", "v"));
            proxy.drop();
            // More than there are connections, so that some threads are stuck in opening one.
            List.of("a", "b", "c", "d").forEach(key -> node.store.get(Node.key(key)));
            CompletableFuture<Void> stuck = node.store.put(Node.key("k"), new byte[1], Node.HOUR);

            node.close();
            assertThat(stuck).isCompletedExceptionally();
            assertThat(Node.larderThreads().stream()
                            .filter(thread -> thread.getName().startsWith("larder-sql")))
                    .isSubsetOf(before);
        }
    }

    @Test
    void aRestartKeepsTheValuesAndACrashEmptiesTheStoreWithAGap() {
        try (Node node = new Node(Postgres.store(uri))) {
            node.put("k", "v");
            Postgres.shared().stop();
            Postgres.shared().startAgain();
            eventually(() -> assertThat(node.get("k")).isEqualTo("v"));
            String token = node.lease("loading");
            assertThat(node.gaps).hasValue(0);

            Postgres.shared().crash();
            Postgres.shared().startAgain();
            eventually(() -> assertThat(node.get("k")).isNull());
            eventually(() -> assertThat(node.gaps).hasValue(1));
            assertThat(node.commit("loading", token, Node.HOUR).join()).isFalse();
        }
    }

    @Test
    void aWrongPasswordFailsAtOnceAndIsNeverShown() {
        String wrong = uri.replace(PASSWORD, "hunter2");
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setJdbcUrl(wrong);
            for (StoreFactory factory : List.of(Postgres.store(wrong), JdbcStore.of(pool))) {
                Throwable failure = catchThrowable(() -> new Node(factory).close());
                assertThat(failure)
                        .isInstanceOf(CacheException.class)
                        .hasMessageContaining("password authentication failed");
                assertThat(trace(failure)).doesNotContain("hunter2");
            }
        }
    }

    @Test
    void aPasswordThatADataSourceQuotesIsLeftOut() {
        DataSource careless = dataSource(() -> {
            throw new SQLException("No luck", new IOException("No suitable driver for " + uri));
        });
        try (Node node = new Node(JdbcStore.of(careless))) {
            assertThat(trace(catchThrowable(() -> node.get("k"))))
                    .contains("No suitable driver")
                    .doesNotContain(PASSWORD);
        }
    }

    @Test
    void refusesAMissingPasswordDatabaseOrSchema() {
        assertRefused(Postgres.store(uri.replace("&password=" + PASSWORD, "")), "Check the user, the password");
        assertRefused(Postgres.store(uri.replace("/postgres?", "/absent?")), "Create the database");
        assertRefused(Postgres.store(uri + "_absent"), "needs a current schema");
    }

    @Test
    void refusesAnotherProduct() {
        assertRefused(JdbcStore.of(new SQLiteDataSource()), "this data source is SQLite");
    }

    @Test
    void refusesANewerFormatAndForeignTablesUntouched() {
        new Node(Postgres.store(uri)).close();
        Postgres.execute(uri, "UPDATE larder_format SET version = 2; DROP TABLE larder_fences");
        assertRefused(Postgres.store(uri), "has format 2");

        Postgres.execute(uri, "DROP TABLE larder_format");
        assertRefused(Postgres.store(uri), "has a table larder_entries but no larder_format");
    }

    @Test
    void leavesTheTablesOfALaterSchemaOnTheSearchPathAlone() {
        String first = Postgres.newSchema();
        try (Node other = new Node(Postgres.store(uri))) {
            other.put("k", "theirs");
            try (Node node = new Node(Postgres.store(first + "," + schema))) {
                assertThat(other.get("k")).isEqualTo("theirs");

                Postgres.execute(first, "DROP TABLE larder_entries CASCADE");
                eventually(() -> node.put("k", "ours"));
                assertThat(other.get("k")).isEqualTo("theirs");
                assertThat(node.get("k")).isEqualTo("ours");
            }
        }
    }

    @Test
    void worksInASchemaWhoseNameNeedsQuotes() {
        Postgres.execute(uri, "CREATE SCHEMA \"My, cache\"");
        try (Node node = new Node(Postgres.store(uri + "&currentSchema=%22My,%20cache%22"))) {
            node.put("k", "v");
            assertThat(node.get("k")).isEqualTo("v");
        }
    }

    @Test
    void aParameterCanNameTheDatabase() {
        try (Node node = new Node(Postgres.store(uri.replace("/postgres?", "/absent?dbname=postgres&")))) {
            node.put("k", "v");
            assertThat(node.store.name()).endsWith("?dbname=postgres");
        }
    }

    @Test
    void aUserWhoMayNotCreateTablesCanUseExistingOnes() {
        Postgres.execute(
                uri, "CREATE USER plain PASSWORD '" + PASSWORD + "'; GRANT USAGE ON SCHEMA " + schema + " TO plain");
        StoreFactory plain = Postgres.store(uri.replace("user=test", "user=plain"));
        assertRefused(plain, "cannot create or use its tables");

        new Node(Postgres.store(uri)).close();
        Postgres.execute(uri, "GRANT SELECT ON ALL TABLES IN SCHEMA " + schema + " TO plain");
        assertRefused(plain, "lacks INSERT");

        grantWhatIsAskedFor(plain);
        try (Node node = new Node(plain)) {
            assertThat(node.commit("k", node.lease("k"), Node.HOUR, "t").join()).isTrue();
        }
    }

    @Test
    void eachMissingRightIsNamedWithAGrantThatCuresIt() {
        Postgres.execute(uri, "CREATE USER \"New one\" PASSWORD '" + PASSWORD + "'");
        StoreFactory factory = Postgres.store(uri.replace("user=test", "user=New%20one"));
        String function = "EXECUTE ON FUNCTION pg_advisory_xact_lock(integer, integer)";
        Postgres.execute(uri, "REVOKE " + function + " FROM PUBLIC");
        try {
            assertThat(grantWhatIsAskedFor(factory)).contains("USAGE, CREATE ON SCHEMA " + schema);
            assertThat(grantWhatIsAskedFor(factory)).contains(function);
        } finally {
            Postgres.execute(uri, "GRANT " + function + " TO PUBLIC");
        }
        Postgres.execute(uri, "REVOKE CREATE ON SCHEMA " + schema + " FROM \"New one\"");
        assertThat(grantWhatIsAskedFor(factory)).contains("CREATE ON SCHEMA");
        new Node(Postgres.store(uri)).close();
        assertThat(grantWhatIsAskedFor(factory)).contains("larder_format", "larder_messages");

        try (Node node = new Node(factory)) {
            assertThat(node.commit("k", node.lease("k"), Node.HOUR, "t").join()).isTrue();
        }
    }

    @Test
    void sharesAPoolOfOneAndLeavesItOpen() throws SQLException {
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setJdbcUrl(uri);
            pool.setMaximumPoolSize(1);
            try (Node node = new Node(JdbcStore.of(pool))) {
                node.put("k", "v");
                assertThat(node.get("k")).isEqualTo("v");
                try (Connection connection = pool.getConnection();
                        Statement statement = connection.createStatement();
                        ResultSet changed = statement.executeQuery(
                                "SELECT name FROM pg_settings WHERE source = 'session'"
                                        + " AND name NOT IN ('application_name', 'extra_float_digits', 'transaction_isolation')")) {
                    assertThat(changed.next() ? changed.getString(1) : null).isNull();
                }
            }
            assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isZero();
            pool.getConnection().close();
        }
    }

    @Test
    void givesConnectionsBackAsItFoundThem() {
        List<List<Object>> returned = new CopyOnWriteArrayList<>();
        PGSimpleDataSource plain = new PGSimpleDataSource();
        plain.setUrl(uri);
        DataSource watched = dataSource(() -> {
            Connection connection = plain.getConnection();
            connection.setAutoCommit(false);
            return (Connection) Proxy.newProxyInstance(
                    getClass().getClassLoader(), new Class<?>[] {Connection.class}, (self, method, arguments) -> {
                        if (method.getName().equals("close")) {
                            returned.add(List.of(connection.getAutoCommit(), connection.getNetworkTimeout()));
                        }
                        return method.invoke(connection, arguments);
                    });
        });
        try (Node node = new Node(JdbcStore.of(watched))) {
            node.put("k", "v");
            assertThat(node.get("k")).isEqualTo("v");
        }
        assertThat(returned).containsOnly(List.of(false, 0));
    }

    private String grantWhatIsAskedFor(StoreFactory factory) {
        Throwable refusal = catchThrowable(() -> new Node(factory).close());
        assertThat(refusal).isInstanceOf(CacheException.class);
        String grant = refusal.getMessage().substring(refusal.getMessage().indexOf("GRANT"));
        Postgres.execute(uri, grant);
        return grant;
    }

    private static void assertRefused(StoreFactory factory, String message) {
        assertThatThrownBy(() -> new Node(factory).close())
                .isInstanceOf(CacheException.class)
                .hasMessageContaining(message);
    }

    private static String trace(Throwable failure) {
        StringWriter text = new StringWriter();
        failure.printStackTrace(new PrintWriter(text));
        return text.toString();
    }
}
