package dev.larder.jdbc;

import dev.larder.servers.Ports;
import dev.larder.spi.StoreFactory;
import dev.larder.spi.StoreProvider;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The throwaway PostgreSQL that the tests of this JVM share. It starts when first used and stops with the JVM. */
final class Postgres {
    static final String PASSWORD = "open-sesame";
    static final String CHOSEN = System.getProperty("larder.postgresBin");
    static final Optional<Path> BINARIES = findBinaries();

    private static final AtomicInteger SCHEMAS = new AtomicInteger();
    private static Postgres shared;

    final int port = Ports.reserve();
    private final Path home = Files.createTempDirectory("larder-postgres");
    private final List<String> asOwner = new ArrayList<>();

    private Postgres() throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::destroy));
        // PostgreSQL refuses to run as root.
        if (System.getProperty("user.name").equals("root")) {
            try {
                handOver("postgres");
            } catch (UserPrincipalNotFoundException e) {
                handOver("nobody");
            }
        }
        Files.writeString(home.resolve("password"), PASSWORD).toFile().setReadable(true, false);
        // LATIN1 shows that keys and messages do not depend on the database's encoding.
        run(
                "initdb",
                "-D",
                "data",
                "-U",
                "test",
                "--pwfile=password",
                "-A",
                "scram-sha-256",
                "-E",
                "LATIN1",
                "--locale=C",
                "--no-sync");
        Files.writeString(
                home.resolve("data/postgresql.auto.conf"),
                String.join(
                        "\n",
                        "listen_addresses = '" + Ports.HOST + "'",
                        "port = " + port,
                        "unix_socket_directories = ''",
                        "fsync = off",
                        ""));
        start();
    }

    static synchronized Postgres shared() {
        if (shared == null) {
            try {
                shared = new Postgres();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return shared;
    }

    /** Creates a schema, and returns a URI that leads to it. */
    static String newSchema() {
        String schema = "s" + SCHEMAS.incrementAndGet();
        String uri = "jdbc:postgresql://" + Ports.HOST + ":" + shared().port + "/postgres?user=test&password="
                + PASSWORD + "&currentSchema=" + schema;
        execute(uri, "CREATE SCHEMA " + schema);
        return uri;
    }

    static String viaPort(String uri, int port) {
        return uri.replace(":" + shared().port + "/", ":" + port + "/");
    }

    static StoreFactory store(String uri) {
        return context -> ServiceLoader.load(StoreProvider.class)
                .findFirst()
                .orElseThrow()
                .open(uri, context);
    }

    static void execute(String uri, String sql) {
        try (Connection connection = DriverManager.getConnection(uri);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new AssertionError(e);
        }
    }

    void start() {
        run("pg_ctl", "start", "-D", "data", "-l", "server.log", "-w");
    }

    /** Stops in pg_ctl's mode: "fast" is a clean shutdown, and "immediate" a crash. */
    void stop(String mode) {
        run("pg_ctl", "stop", "-D", "data", "-m", mode, "-w");
    }

    private void handOver(String user) throws IOException {
        Files.setOwner(
                home, home.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(user));
        asOwner.addAll(List.of("setpriv", "--reuid=" + user));
    }

    private void run(String program, String... arguments) {
        List<String> command = new ArrayList<>(asOwner);
        command.add(BINARIES.orElseThrow().resolve(program).toString());
        command.addAll(List.of(arguments));
        Path output = home.resolve("command.log");
        try {
            Process process = new ProcessBuilder(command)
                    .directory(home.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            if (process.onExit().join().exitValue() != 0) {
                throw new IllegalStateException(command + " failed:\n" + Files.readString(output));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void destroy() {
        if (Files.exists(home.resolve("data/postmaster.pid"))) {
            stop("immediate");
        }
        try (Stream<Path> files = Files.walk(home)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Optional<Path> findBinaries() {
        Stream<File> path = Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv().getOrDefault("PATH", ""))
                .map(File::new);
        File[] versions = Objects.requireNonNullElse(new File("/usr/lib/postgresql").listFiles(), new File[0]);
        Stream<File> debian =
                Arrays.stream(versions).sorted(Comparator.reverseOrder()).map(v -> new File(v, "bin"));
        return (CHOSEN != null ? Stream.of(new File(CHOSEN)) : Stream.concat(path, debian))
                .filter(bin ->
                        Stream.of("initdb", "pg_ctl", "postgres").allMatch(name -> new File(bin, name).canExecute()))
                .map(bin -> bin.toPath().toAbsolutePath())
                .findFirst();
    }
}
