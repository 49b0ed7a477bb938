package dev.larder.docs;

import static org.assertj.core.api.Assertions.fail;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import kotlin.Metadata;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Fails when a module's public API differs from its listing in api/, so that no change goes unnoticed. */
class ApiTest {
    private static final String REWRITE =
            "mvn test -pl docs -am -Dtest=ApiTest -Dsurefire.failIfNoSpecifiedTests=false -Dlarder.rewriteApi";

    @ParameterizedTest
    @MethodSource("dev.larder.docs.Artifact#published")
    void theApiIsAsListed(Artifact artifact) throws Exception {
        Path file = Project.ROOT.resolve("api").resolve(artifact + ".txt");
        String actual = listing(artifact);
        if (Boolean.getBoolean("larder.rewriteApi")) {
            Files.writeString(file, actual);
        }
        String listed = Files.exists(file) ? Files.readString(file) : "";

        if (!actual.equals(listed)) {
            fail(
                    "The public API of %s has changed:%n%s%sIf that is meant, run this and commit api/:%n  %s",
                    artifact, onlyIn(listed, actual, "- "), onlyIn(actual, listed, "+ "), REWRITE);
        }
    }

    private static String listing(Artifact artifact) throws Exception {
        StringBuilder text = new StringBuilder("module " + artifact.descriptor().name() + "\n");
        for (Class<?> type : artifact.exportedClasses()) {
            List<String> lines = type.isAnnotationPresent(Metadata.class) ? KotlinApi.of(type) : JavaApi.of(type);
            if (!lines.isEmpty()) {
                text.append('\n').append(String.join("\n    ", lines)).append('\n');
            }
        }
        return text.toString();
    }

    /** Returns the lines of the first listing that the second lacks, each member with the name of its type. */
    private static String onlyIn(String first, String second, String mark) {
        Set<String> lines = entries(first);
        lines.removeAll(entries(second));
        return lines.stream().map(line -> mark + line + "\n").collect(Collectors.joining());
    }

    private static Set<String> entries(String listing) {
        Set<String> entries = new LinkedHashSet<>();
        String type = "";
        for (String line : listing.lines().toList()) {
            if (line.startsWith(" ")) {
                entries.add(type + ": " + line.strip());
            } else if (!line.isEmpty()) {
                type = line.replaceAll(".*?(dev\\.larder[\\w.]*).*", "$1");
                entries.add(line);
            }
        }
        return entries;
    }
}
