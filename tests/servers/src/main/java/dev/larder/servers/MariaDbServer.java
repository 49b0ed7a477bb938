package dev.larder.servers;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A throwaway MariaDB on a free loopback port, which ends with the JVM at the latest. Thread-safe. */
public final class MariaDbServer implements AutoCloseable {
    /** The user with all privileges. */
    public static final String USER = "test";

    /** That user's password. */
    public static final String PASSWORD = "open-sesame";

    private static final Optional<Path> SERVER = find("mariadbd");
    private static final Optional<Path> INSTALLER = find("mariadb-install-db");

    private final int port = Ports.reserve();
    private final Path home = Files.createTempDirectory("larder-mariadb");
    private @Nullable Process process;

    private MariaDbServer() throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    /** Tells whether {@code mariadbd} and {@code mariadb-install-db} are on the PATH or in /usr/sbin. */
    public static boolean isInstalled() {
        return SERVER.isPresent() && INSTALLER.isPresent();
    }

    /** Starts a server with the empty database {@code shop}. Its default collation, of Latin-1, ignores case. */
    public static MariaDbServer start() {
        try {
            MariaDbServer server = new MariaDbServer();
            server.install();
            server.startAgain();
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the port. */
    public int port() {
        return port;
    }

    /** Returns the JDBC URI of the database {@code shop}, to which parameters can be added with {@code &}. */
    public String uri() {
        return "jdbc:mariadb://" + Ports.HOST + ":" + port + "/shop?user=" + USER + "&password=" + PASSWORD;
    }

    /** Stops as in a crash. */
    public synchronized void crash() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
            process = null;
        }
    }

    /** Starts the stopped server on its port. */
    public synchronized void startAgain() {
        Process started = run(
                SERVER.orElseThrow(),
                "--bind-address=" + Ports.HOST,
                "--port=" + port,
                "--socket=" + home.resolve("socket"),
                "--init-file=" + home.resolve("init.sql"),
                "--skip-name-resolve",
                "--character-set-server=latin1",
                "--innodb-flush-log-at-trx-commit=2");
        process = started;
        Wait.until("MariaDB answers", () -> greets() || !started.isAlive());
        if (!started.isAlive()) {
            throw failed();
        }
    }

    @Override
    public synchronized void close() {
        crash();
        Directories.delete(home);
    }

    private void install() throws IOException {
        Files.writeString(home.resolve("init.sql"), """
                CREATE DATABASE IF NOT EXISTS shop;
                GRANT ALL ON *.* TO '%s'@'%s' IDENTIFIED BY '%s' WITH GRANT OPTION;
                """.formatted(USER, Ports.HOST, PASSWORD));
        Process installer = run(INSTALLER.orElseThrow(), "--skip-test-db", "--skip-name-resolve");
        if (installer.onExit().join().exitValue() != 0) {
            throw failed();
        }
    }

    private Process run(Path program, String... options) {
        List<String> command = new ArrayList<>(List.of(
                program.toString(),
                "--no-defaults",
                "--user=" + System.getProperty("user.name"),
                "--datadir=" + home.resolve("data"),
                "--innodb-log-file-size=8M",
                "--innodb-buffer-pool-size=32M"));
        command.addAll(List.of(options));
        try {
            return new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(home.resolve("output.log").toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean greets() {
        try (Socket socket = new Socket()) {
            socket.connect(Ports.address(port));
            socket.setSoTimeout(5_000);
            return socket.getInputStream().read() >= 0;
        } catch (IOException notYet) {
            return false;
        }
    }

    private IllegalStateException failed() {
        try {
            return new IllegalStateException("MariaDB did not start:\n" + Files.readString(home.resolve("output.log")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Optional<Path> find(String program) {
        Stream<String> path = Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv().getOrDefault("PATH", ""));
        return Stream.concat(path, Stream.of("/usr/sbin"))
                .map(directory -> new File(directory, program))
                .filter(File::canExecute)
                .map(File::toPath)
                .findFirst();
    }
}
