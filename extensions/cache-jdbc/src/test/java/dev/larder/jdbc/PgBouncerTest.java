package dev.larder.jdbc;

import static dev.larder.jdbc.Postgres.PASSWORD;
import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import dev.larder.Cache;
import dev.larder.CacheException;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.servers.Ports;
import dev.larder.sql.scenarios.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** All clients share two sessions of the server, in transaction mode. */
@ExtendWith(NeedsPostgres.class)
class PgBouncerTest {
    private static final Path BINARY = Path.of("/usr/sbin/pgbouncer");

    private static int port;
    private static Process bouncer;

    private final String uri = Postgres.viaPort(Postgres.newSchema(), port);

    @BeforeAll
    static void start(@TempDir Path home) throws IOException {
        assumeTrue(Files.isExecutable(BINARY), "needs pgbouncer");
        port = Ports.reserve();
        Path users = Files.writeString(home.resolve("users"), "\"test\" \"" + PASSWORD + "\"\n");
        String server = "host=" + Ports.HOST + " port=" + Postgres.shared().port() + " dbname=postgres";
        Path settings = Files.writeString(home.resolve("pgbouncer.ini"), """
                [databases]
                postgres = %1$s
                statements = %1$s pool_mode=statement
                [pgbouncer]
                listen_addr = %2$s
                listen_port = %3$d
                unix_socket_dir =
                pool_mode = transaction
                default_pool_size = 2
                server_round_robin = 1
                ignore_startup_parameters = extra_float_digits
                auth_type = scram-sha-256
                auth_file = %4$s
                %5$s
                """.formatted(
                        server,
                        Ports.HOST,
                        port,
                        users,
                        System.getProperty("user.name").equals("root") ? "user = nobody" : ""));
        bouncer = new ProcessBuilder(BINARY.toString(), "-q", settings.toString()).start();
        String uri = Postgres.viaPort(Postgres.shared().uri(), port);
        eventually(() ->
                assertThatCode(() -> DriverManager.getConnection(uri).close()).doesNotThrowAnyException());
    }

    @AfterAll
    static void stop() {
        if (bouncer != null) {
            bouncer.destroyForcibly().onExit().join();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"extended", "simple"})
    void worksWithAUriAndWithAPool(String mode) {
        String inMode = "&preferQueryMode=" + mode;
        try (HikariDataSource pool = Postgres.pool(uri.substring(0, uri.indexOf("&currentSchema")) + inMode);
                Node a = new Node(Postgres.store(uri + inMode));
                Node b = new Node(Postgres.store(uri + inMode));
                Node pooled = new Node(JdbcStore.of(pool))) {
            List<CompletableFuture<Boolean>> commits = IntStream.range(0, 90)
                    .mapToObj(i -> {
                        Node node = List.of(a, b, pooled).get(i % 3);
                        return node.commit(mode + i, node.lease(mode + i), Node.HOUR, "t");
                    })
                    .toList();
            assertThat(commits).map(CompletableFuture::join).containsOnly(true);
            assertThat(b.get(mode + 0)).isEqualTo(mode + 0);
            assertThat(pooled.get(mode + 0)).as("in another schema").isNull();

            a.invalidate(mode + 0);
            b.confirm();
            assertThat(b.messages).hasSize(1);
            assertThat(b.get(mode + 0)).isNull();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"extended", "simple"})
    void followsDatabaseInvalidations(String mode) {
        String plain = uri.substring(0, uri.indexOf("&currentSchema")) + "&preferQueryMode=" + mode;
        try (HikariDataSource pool = Postgres.pool(plain);
                CacheManager caches = Larder.builder().namespace(mode).build();
                DatabaseInvalidations following = DatabaseInvalidations.follow(caches, pool)) {
            Cache<String, String> cache = caches.cache("items", String.class, String.class)
                    .tags((key, value) -> List.of(key))
                    .build();
            // More often than the driver runs a statement before it names it.
            for (int i = 0; i < 7; i++) {
                cache.put("a", "old");
                Postgres.execute(
                        plain, "INSERT INTO larder_invalidations (namespace, tag) VALUES ('" + mode + "', 'a')");
                eventually(() -> assertThat(cache.get("a", key -> "new")).isEqualTo("new"));
            }
            assertThat(following.problem()).isEmpty();
            assertThat(Postgres.number(plain, "SELECT count(*) FROM pg_listening_channels()"))
                    .isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "open-sesame, hunter2, Check the user",
        "user=test, user=stranger, Check the user",
        "/postgres?, /absent?, database",
        "/postgres?, /statements?, pool_mode",
        "/postgres?, /postgres?options=-cjit=off&, ignore_startup_parameters"
    })
    void saysWhatCannotWork(String part, String replacement, String cure) {
        assertThatThrownBy(() -> new Node(Postgres.store(uri.replace(part, replacement))).close())
                .isInstanceOf(CacheException.class)
                .hasMessageContaining(cure)
                .hasMessageNotContaining("hunter2");
    }
}
