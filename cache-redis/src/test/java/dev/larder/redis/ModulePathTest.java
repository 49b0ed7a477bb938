package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.servers.RedisServer;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModulePathTest {
    private static final Pattern RUNTIME = Pattern.compile(
            "cache-(api|core|redis|jackson)[/\\\\](target[/\\\\](classes$|cache-)|\\d)|caffeine|jspecify|jackson-|lettuce|netty|reactor-core|reactive-streams|redis-authx|slf4j");

    @Test
    void anApplicationThatRequiresOnlyTheCoreStoresARecord(@TempDir Path directory) throws Exception {
        Path descriptor = Files.writeString(
                directory.resolve("module-info.java"), "open module app { requires dev.larder.core; }");
        Path main = Files.writeString(directory.resolve("Main.java"), """
                package app;

                public class Main {
                    record User(String name) {}

                    public static void main(String[] args) {
                        var builder = dev.larder.core.Larder.builder().storeTimeout(java.time.Duration.ofSeconds(30));
                        try (var caches = builder.store(args[0]).build()) {
                            while (!caches.stores().get(0).available()) {
                                Thread.yield();
                            }
                            caches.cache("users", Long.class, User.class).build().put(1L, new User("Ada"));
                        }
                    }
                }
                """);
        String modules = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(RUNTIME.asPredicate())
                .collect(Collectors.joining(File.pathSeparator));
        String classes = directory.resolve("classes").toString();
        assertThat(ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(
                                System.out,
                                System.err,
                                "-p",
                                modules,
                                "-d",
                                classes,
                                descriptor.toString(),
                                main.toString()))
                .isZero();

        try (RedisServer redis = RedisServer.start()) {
            Path output = directory.resolve("output");
            String java = System.getProperty("java.home") + "/bin/java";
            Process app = new ProcessBuilder(
                            java,
                            "-XX:TieredStopAtLevel=1",
                            "-p",
                            modules + File.pathSeparator + classes,
                            "-m",
                            "app/app.Main",
                            redis.uri())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            try {
                assertThat(app.waitFor(90, TimeUnit.SECONDS))
                        .as("ends by itself")
                        .isTrue();
            } finally {
                app.destroyForcibly();
            }
            assertThat(app.exitValue()).as(Files.readString(output)).isZero();
            assertThat(output).as("a first start prints nothing").isEmptyFile();
            assertThat(redis.command("GET", "larder:v1:{0}:users:1L")).contains("Ada");
        }
    }
}
