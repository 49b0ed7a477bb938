package dev.larder.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.docs.Page.Block;
import dev.larder.servers.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each program of the guide in a JVM of its own. docs/guide/follow tests the guide's build files and commands. */
class GuideTest {
    private static final Path SOURCES = Project.ROOT.resolve("docs/src/test");
    private static final Path RESOURCES = SOURCES.resolve("resources");

    @AutoClose
    private static final RedisServer REDIS = RedisServer.start();

    /** A program, and the first block of text that follows it in the guide. */
    record Example(String mainClass, List<String> output) {}

    @ParameterizedTest
    @MethodSource("examples")
    void aProgramPrintsWhatTheGuideShows(Example example, @TempDir Path directory) throws Exception {
        Path output = directory.resolve("output");
        Path errors = directory.resolve("errors");
        ProcessBuilder command = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        example.mainClass())
                .directory(RESOURCES.toFile())
                .redirectOutput(output.toFile())
                .redirectError(errors.toFile());
        command.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        command.environment().put("REDIS_URL", REDIS.uri());

        Process program = command.start();
        try {
            assertThat(program.waitFor(90, TimeUnit.SECONDS)).as("it ends").isTrue();
        } finally {
            program.destroyForcibly();
        }

        String context = example.mainClass() + ", which logged: " + Files.readString(errors);
        assertThat(Files.readAllLines(output)).as(context).isEqualTo(example.output());
        assertThat(program.exitValue()).as(context).isZero();
    }

    @Test
    void theGuideShowsEachProgram() throws IOException {
        assertThat(examples())
                .hasSameSizeAs(Project.files(SOURCES, ".java", ".kt").stream()
                        .filter(source -> source.getParent().endsWith("guide"))
                        .toList());
    }

    @Test
    void theGuideShowsTheSettingsThatItsProgramsRead() throws IOException {
        assertThat(blocks())
                .filteredOn(block -> block.language().equals("properties"))
                .isNotEmpty()
                .allSatisfy(block -> {
                    Path name = Path.of(block.file().orElseThrow()).getFileName();
                    assertThat(block.code()).isEqualTo(Files.readAllLines(RESOURCES.resolve(name)));
                });
    }

    static List<Named<Example>> examples() throws IOException {
        List<Named<Example>> examples = new ArrayList<>();
        String mainClass = null;
        for (Block block : blocks()) {
            if (List.of("java", "kotlin").contains(block.language())) {
                String name = Path.of(block.file().orElseThrow()).getFileName().toString();
                mainClass = "guide." + name.replace(".java", "").replace(".kt", "Kt");
            } else if (mainClass != null && block.language().equals("text")) {
                examples.add(Named.of(mainClass, new Example(mainClass, block.code())));
                mainClass = null;
            }
        }
        return examples;
    }

    private static List<Block> blocks() throws IOException {
        List<Block> blocks = new ArrayList<>();
        for (Path page : Project.files(Project.ROOT.resolve("docs/guide"), ".md")) {
            blocks.addAll(new Page(page).blocks());
        }
        return blocks;
    }
}
