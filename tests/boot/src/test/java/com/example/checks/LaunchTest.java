package com.example.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.servers.RedisServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;

/** Starts the application as a process. Its second start has to find in Redis what its first has stored. */
class LaunchTest {
    private static final String FIRST = "report: loads=2 hits=1 ownClass=true ttl=PT2H health=true";
    private static final String SECOND = "report: loads=0 hits=2 ownClass=true ttl=PT2H health=true";

    private final RedisServer redis = RedisServer.start();
    private final List<Process> processes = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void stop() throws InterruptedException {
        for (Process process : processes) {
            process.destroyForcibly().waitFor();
        }
        redis.close();
    }

    @Test
    void afterAheadOfTimeProcessing() throws Exception {
        for (int start = 0; start < 2; start++) {
            Process process = launch(
                    List.of(Path.of("target/classes")),
                    "-Dspring.aot.enabled=true",
                    "-Dlogging.level.com.example=info");
            Nodes.EVENTUALLY.until(() -> !process.isAlive());
        }

        assertThat(reports()).as(log()).containsExactly(FIRST, SECOND);
        assertThat(log()).contains("Starting AOT-processed Application");
        assertThat(log().lines()).as("warnings of a first start").noneMatch(line -> line.contains("WARN"));
    }

    @Test
    void acrossARestartByDevTools() throws Exception {
        Path classes = folder.resolve("classes");
        FileSystemUtils.copyRecursively(Path.of("target/classes"), classes);
        Process process = launch(
                List.of(classes, Path.of("target/dependency/spring-boot-devtools.jar")),
                "-Dstay=true",
                "-Dspring.main.keep-alive=true",
                "-Dspring.devtools.livereload.enabled=false",
                "-Dspring.devtools.restart.poll-interval=200ms",
                "-Dspring.devtools.restart.quiet-period=100ms",
                "-Dlogging.level.com.example=info");
        Nodes.EVENTUALLY.until(() -> reports().size() == 1 || !process.isAlive());
        String connections = redis.info("connected_clients");

        Files.writeString(classes.resolve("changed.properties"), "a=b");
        Nodes.EVENTUALLY.until(() -> reports().size() == 2 || !process.isAlive());

        assertThat(reports()).as(log()).containsExactly(FIRST, SECOND);
        assertThat(log()).contains("restartedMain");
        assertThat(log().lines()).as("warnings of a first start").noneMatch(line -> line.contains("WARN"));
        Nodes.EVENTUALLY.until(() -> redis.info("connected_clients").equals(connections));
    }

    private Process launch(List<Path> own, String... options) throws IOException {
        Stream<String> libraries = Stream.of(
                        System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.endsWith(".jar"));
        List<String> command = new ArrayList<>(List.of(
                System.getProperty("java.home") + "/bin/java",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-Dspring.data.redis.host=127.0.0.1",
                "-Dspring.data.redis.port=" + redis.port(),
                "-cp",
                Stream.concat(own.stream().map(Path::toString), libraries)
                        .collect(Collectors.joining(File.pathSeparator))));
        command.addAll(List.of(options));
        command.add(Application.class.getName());
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(
                        ProcessBuilder.Redirect.appendTo(folder.resolve("log").toFile()))
                .start();
        processes.add(process);
        return process;
    }

    private String log() throws IOException {
        return Files.readString(folder.resolve("log"));
    }

    private List<String> reports() throws IOException {
        return log().lines()
                .filter(line -> line.matches("report: .*(true|false)"))
                .toList();
    }
}
