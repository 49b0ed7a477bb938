package dev.larder.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PackagingTest {
    private static final String PUBLISHED = "dev.larder.docs.Artifact#published";

    private static final Map<String, String> EXPORTS = Map.ofEntries(
            Map.entry(
                    "dev.larder.api",
                    "dev.larder, dev.larder.annotation, dev.larder.internal to dev.larder.core dev.larder.jcache"
                            + " dev.larder.jdbc dev.larder.kotlin dev.larder.spring, dev.larder.spi"),
            Map.entry("dev.larder.core", "dev.larder.core"),
            Map.entry("dev.larder.file", "dev.larder.file"),
            Map.entry("dev.larder.jackson", "dev.larder.jackson"),
            Map.entry("dev.larder.jcache", "dev.larder.jcache"),
            Map.entry("dev.larder.jdbc", "dev.larder.jdbc"),
            Map.entry("dev.larder.kotlin", "dev.larder.kotlin"),
            Map.entry("dev.larder.micrometer", "dev.larder.micrometer"),
            Map.entry("dev.larder.processor", ""),
            Map.entry("dev.larder.redis", "dev.larder.redis"),
            Map.entry("dev.larder.spring", "dev.larder.spring"),
            Map.entry("dev.larder.sql", "dev.larder.sql to dev.larder.file dev.larder.jdbc"),
            Map.entry("dev.larder.testkit", "dev.larder.testkit"));

    @ParameterizedTest
    @MethodSource(PUBLISHED)
    void exportsExactlyItsApi(Artifact artifact) throws IOException {
        ModuleDescriptor module = artifact.descriptor();
        String exports = module.exports().stream()
                .sorted()
                .map(each -> each.source()
                        + (each.isQualified() ? " to " + String.join(" ", new TreeSet<>(each.targets())) : ""))
                .collect(Collectors.joining(", "));

        assertThat(module.name()).isEqualTo(artifact.toString().replace("cache-", "dev.larder."));
        assertThat(exports).isEqualTo(EXPORTS.get(module.name()));
    }

    @ParameterizedTest
    @MethodSource(PUBLISHED)
    void hasTheSameProvidersOnTheClassPathAndTheModulePath(Artifact artifact) throws IOException {
        Path services = artifact.classes().resolve("META-INF/services");
        Map<String, List<String>> onClassPath = new TreeMap<>();
        for (Path file : Files.exists(services) ? Project.files(services, "") : List.<Path>of()) {
            onClassPath.put(file.getFileName().toString(), Artifact.matches(Pattern.compile("(?m)^([\\w.$]+)"), file));
        }

        assertThat(onClassPath)
                .isEqualTo(artifact.descriptor().provides().stream()
                        .collect(Collectors.toMap(
                                ModuleDescriptor.Provides::service, ModuleDescriptor.Provides::providers)));
    }

    @Test
    void theBomManagesThePublishedArtifactsAndNothingElse() throws IOException {
        Path bom = Project.ROOT.resolve("extensions/cache-bom/pom.xml");
        Pattern managed = Pattern.compile("(?s)<dependency>.*?<artifactId>(.*?)</artifactId>");
        Pattern version = Pattern.compile("(?m)^  <version>(.*)</version>");

        assertThat(bom).content().as("a parent's managed versions would leak").doesNotContain("<parent>");
        assertThat(Artifact.matches(managed, bom))
                .containsExactlyInAnyOrderElementsOf(
                        Artifact.published().stream().map(Artifact::toString).toList());
        assertThat(Artifact.matches(version, bom))
                .hasSize(1)
                .isEqualTo(Artifact.matches(version, Project.ROOT.resolve("pom.xml")));
    }
}
