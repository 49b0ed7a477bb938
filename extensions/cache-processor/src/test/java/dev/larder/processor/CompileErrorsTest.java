package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Compiles files in which each line that must get an error ends in pieces of its message. */
class CompileErrorsTest {
    private static final String MARK = "// error: ";

    @TestFactory
    Stream<DynamicTest> eachMistakeGetsOneErrorOnItsLine(@TempDir Path directory) {
        return check(directory, Javac.resource("mistakes.txt"), Map.of());
    }

    /** builds/check gives the same shapes to the real kapt. */
    @TestFactory
    Stream<DynamicTest> eachKotlinShapeThatCannotWorkGetsOneErrorOnItsFunction(@TempDir Path directory) {
        return check(
                directory,
                Javac.resource("kotlin-stubs.txt"),
                Map.of(
                        "Metadata.java",
                                "package kotlin; public @interface Metadata { int k() default 1; String[] d1() default {};"
                                        + " String[] d2() default {}; }",
                        "JvmOverloads.java", "package kotlin.jvm; public @interface JvmOverloads {}",
                        "Continuation.java", "package kotlin.coroutines; public interface Continuation<T> {}",
                        "Function0.java", "package kotlin.jvm.functions; public interface Function0<R> {}",
                        "Flow.java", "package kotlinx.coroutines.flow; public interface Flow<T> {}",
                        "Deferred.java", "package kotlinx.coroutines; public interface Deferred<T> {}",
                        "NonExistentClass.java", "package error; public final class NonExistentClass {}"));
    }

    private static Stream<DynamicTest> check(Path directory, String source, Map<String, String> library) {
        Map<String, String> sources = new HashMap<>(library);
        sources.put("Mistakes.java", source);
        List<Javac.Message> messages = Javac.compile(
                directory,
                sources,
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
