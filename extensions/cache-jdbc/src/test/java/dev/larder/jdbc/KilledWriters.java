package dev.larder.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jdbc.writer.DoomedWriter;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a {@link DoomedWriter} on the module path, with no driver but that of its database. */
final class KilledWriters {
    private KilledWriters() {}

    static void commitAndDie(String uri, int cents, String kind) throws IOException {
        String driver = uri.startsWith("jdbc:postgresql:") ? "postgresql" : "mariadb-java-client";
        Process writer = new ProcessBuilder(List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "--module-path="
                                + entries(".*/(cache-(api|core|sql|jdbc)|jspecify|caffeine|" + driver
                                        + ")/(target/classes|[^/]+/[^/]+\\.jar)"),
                        "--add-modules=dev.larder.core,dev.larder.jdbc",
                        "--class-path=" + entries(".*/cache-jdbc/target/test-classes"),
                        DoomedWriter.class.getName(),
                        uri,
                        Integer.toString(cents),
                        kind))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            assertThat(writer.inputReader().readLine()).isEqualTo("committed");
        } finally {
            writer.toHandle().destroyForcibly();
        }
        writer.onExit().join();
    }

    private static String entries(String pattern) {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> entry.replace(File.separatorChar, '/').matches(pattern))
                .collect(Collectors.joining(File.pathSeparator));
    }
}
