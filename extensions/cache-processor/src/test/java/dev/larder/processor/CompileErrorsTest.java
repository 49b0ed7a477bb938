package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Compiles mistakes.txt, where each line that must get an error ends in pieces of its message. */
class CompileErrorsTest {
    private static final String MARK = "// error: ";

    @TestFactory
    Stream<DynamicTest> eachMistakeGetsOneErrorOnItsLine(@TempDir Path directory) throws IOException {
        String source;
        try (InputStream in = getClass().getResourceAsStream("mistakes.txt")) {
            source = new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
        List<Javac.Message> messages = Javac.compile(
                directory,
                Map.of("Mistakes.java", source),
                "-proc:only",
                "-Xmaxerrs",
                "1000",
                "-cp",
                Javac.LIBRARY,
                "-processorpath",
                Javac.PROCESSOR);
        Stream<DynamicTest> expected = source.lines()
                .filter(line -> line.contains(MARK))
                .map(line -> dynamicTest(
                        line.strip(),
                        () -> assertThat(messages.stream()
                                        .filter(each -> each.line().equals(line)))
                                .as(line)
                                .singleElement()
                                .satisfies(message -> {
                                    assertThat(message.kind()).isEqualTo(Diagnostic.Kind.ERROR);
                                    assertThat(message.text())
                                            .contains(line.substring(line.indexOf(MARK) + MARK.length())
                                                    .split(" \\| ", -1));
                                })));
        return Stream.concat(
                expected,
                Stream.of(dynamicTest(
                        "and no other line does",
                        () -> assertThat(messages.stream()
                                        .filter(each -> !each.line().contains(MARK)))
                                .isEmpty())));
    }
}
