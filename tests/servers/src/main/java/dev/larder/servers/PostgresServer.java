package dev.larder.servers;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A throwaway PostgreSQL on a free loopback port, which ends with the JVM at the latest. For one thread at a time. */
public final class PostgresServer implements AutoCloseable {
    /** The superuser. */
    public static final String USER = "test";

    /** The superuser's password. */
    public static final String PASSWORD = "open-sesame";

    private static final Optional<Path> BINARIES = findBinaries();

    private final int port = Ports.reserve();
    private final Path home = Files.createTempDirectory("larder-postgres");
    private final List<String> asOwner = new ArrayList<>();

    private PostgresServer() throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        // PostgreSQL refuses to run as root.
        if (System.getProperty("user.name").equals("root")) {
            try {
                handOver("postgres");
            } catch (UserPrincipalNotFoundException e) {
                handOver("nobody");
            }
        }
    }

    /** Tells whether there are binaries in {@code larder.postgresBin}, on the PATH, or where Debian keeps them. */
    public static boolean isInstalled() {
        return BINARIES.isPresent();
    }

    /** Starts an empty server. Its encoding is LATIN1, which shows up whatever depends on the encoding. */
    public static PostgresServer start() {
        PostgresServer server = create();
        server.write("password", PASSWORD);
        server.tool("initdb -D data -U " + USER + " --pwfile=password -A scram-sha-256 -E LATIN1 --locale=C --no-sync");
        return server.configureAndStart();
    }

    /** Starts another server, which follows this one as a standby. */
    public PostgresServer startStandby() {
        PostgresServer standby = create();
        standby.tool("pg_basebackup -D data --no-sync -R -c fast " + login());
        return standby.configureAndStart();
    }

    /** Returns the port. */
    public int port() {
        return port;
    }

    /** Returns the superuser's JDBC URI, to which parameters can be added with {@code &}. */
    public String uri() {
        return uri(port);
    }

    /** Returns the same URI for another loopback port, such as a proxy's. */
    public static String uri(int port) {
        return "jdbc:postgresql://" + Ports.HOST + ":" + port + "/postgres?user=" + USER + "&password=" + PASSWORD;
    }

    /** Shuts down cleanly, which keeps the rows of unlogged tables. */
    public void stop() {
        tool("pg_ctl stop -D data -m fast -w");
    }

    /** Stops as in a crash, which empties unlogged tables. */
    public void crash() {
        tool("pg_ctl stop -D data -m immediate -w");
    }

    /** Starts the stopped server on its port. */
    public void startAgain() {
        tool("pg_ctl start -D data -l server.log -w");
    }

    /** Makes this standby a primary. */
    public void promote() {
        tool("pg_ctl promote -D data -w");
    }

    /** Starts the stopped server as a standby that follows nobody. */
    public void startAsStandby() {
        write("data/standby.signal", "");
        startAgain();
    }

    /** Copies the files of the stopped server. */
    public void saveSnapshot() {
        Directories.delete(home.resolve("snapshot"));
        run(List.of("cp", "-a", "data", "snapshot"));
    }

    /** Gives the stopped server the files of the last snapshot. */
    public void restoreSnapshot() {
        Directories.delete(home.resolve("data"));
        run(List.of("cp", "-a", "snapshot", "data"));
    }

    /** Runs a client such as {@code pg_dump} in the server's directory, logged in. Spaces separate the arguments. */
    public void client(String commandLine) {
        tool(commandLine + " -d postgres " + login());
    }

    @Override
    public synchronized void close() {
        if (Files.exists(home.resolve("data/postmaster.pid"))) {
            crash();
        }
        Directories.delete(home);
    }

    private static PostgresServer create() {
        try {
            return new PostgresServer();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private PostgresServer configureAndStart() {
        write("data/postgresql.auto.conf", """
                listen_addresses = '%s'
                port = %d
                unix_socket_directories = ''
                fsync = off
                """.formatted(Ports.HOST, port));
        startAgain();
        return this;
    }

    private String login() {
        return "-h " + Ports.HOST + " -p " + port + " -U " + USER;
    }

    private void handOver(String user) throws IOException {
        Files.setOwner(
                home, home.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(user));
        asOwner.addAll(List.of("setpriv", "--reuid=" + user));
    }

    private void write(String file, String text) {
        try {
            Path path =
                    Files.writeString(home.resolve(file), text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            Files.setOwner(path, Files.getOwner(home));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void tool(String commandLine) {
        List<String> words = new ArrayList<>(List.of(commandLine.split(" ", -1)));
        try {
            // A directory on the PATH may hold links to just some of the programs.
            Path server = BINARIES.orElseThrow().resolve("postgres").toRealPath();
            words.set(0, server.resolveSibling(words.get(0)).toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        run(words);
    }

    private void run(List<String> words) {
        List<String> command = Stream.concat(asOwner.stream(), words.stream()).toList();
        Path output = home.resolve("command.log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        builder.environment().put("PGPASSWORD", PASSWORD);
        try {
            if (builder.start().onExit().join().exitValue() != 0) {
                throw new IllegalStateException(command + " failed:\n" + Files.readString(output));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Optional<Path> findBinaries() {
        String chosen = System.getProperty("larder.postgresBin");
        Stream<File> path = Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv().getOrDefault("PATH", ""))
                .map(File::new);
        File[] versions = Objects.requireNonNullElse(new File("/usr/lib/postgresql").listFiles(), new File[0]);
        Stream<File> debian =
                Arrays.stream(versions).sorted(Comparator.reverseOrder()).map(v -> new File(v, "bin"));
        return (chosen != null ? Stream.of(new File(chosen)) : Stream.concat(path, debian))
                .filter(bin ->
                        Stream.of("initdb", "pg_ctl", "postgres").allMatch(name -> new File(bin, name).canExecute()))
                .map(bin -> bin.toPath().toAbsolutePath())
                .findFirst();
    }
}
