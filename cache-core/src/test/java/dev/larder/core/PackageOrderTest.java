package dev.larder.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Imports between the engine's packages go one way. */
class PackageOrderTest {
    /** Each package may use only those after it. */
    private static final List<String> TOP_DOWN = List.of(
            "manager",
            "cache",
            "load",
            "tiers",
            "flight",
            "memory",
            "derived",
            "events",
            "eviction",
            "options",
            "store",
            "providers",
            "values",
            "keys",
            "support");

    /** These are faces on the public API, as the classes of the root package are. */
    private static final Set<String> FACES = Set.of("functions", "proxy", "settings");

    private static final Path CORE = Path.of("src/main/java/dev/larder/core");
    private static final Pattern REFERENCE = Pattern.compile("dev\\.larder\\.core\\.(\\w+)");

    static List<String> packages() {
        return TOP_DOWN;
    }

    @Test
    void everyPackageHasItsPlace() throws IOException {
        try (Stream<Path> children = Files.list(CORE)) {
            assertThat(children.filter(Files::isDirectory)
                            .map(path -> path.getFileName().toString()))
                    .allMatch(name -> TOP_DOWN.contains(name) || FACES.contains(name));
        }
    }

    @ParameterizedTest
    @MethodSource("packages")
    void aPackageUsesOnlyThoseBelowIt(String name) throws IOException {
        assertThat(CORE.resolve(name).resolve("package-info.java")).exists();
        try (Stream<Path> files = Files.walk(CORE.resolve(name))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                assertThat(REFERENCE.matcher(Files.readString(file)).results().map(match -> match.group(1)))
                        .as("what %s uses", file)
                        .isSubsetOf(TOP_DOWN.subList(TOP_DOWN.indexOf(name), TOP_DOWN.size()));
            }
        }
    }
}
