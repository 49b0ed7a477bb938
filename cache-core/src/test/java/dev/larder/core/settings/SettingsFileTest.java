package dev.larder.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsFileTest {
    private static final String CLEAN = "namespace=shop\n# Menü\ncaches.café.ttl = 1h \\\n  30m\n";

    @TempDir
    Path folder;

    private Path save(byte[] bytes) throws IOException {
        return Files.write(folder.resolve("larder.properties"), bytes);
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false",
        "UTF-8, true",
        "ISO-8859-1, false",
        "UTF-16LE, false",
        "UTF-16LE, true",
        "UTF-16BE, false",
        "UTF-16BE, true",
        "UTF-32LE, true",
        "UTF-32BE, true"
    })
    void readsLikeACleanFile(String charset, boolean marked) throws IOException {
        for (String lineEnd : List.of("\n", "\r\n", "\r", " \t\r\n", "\u00a0\n")) {
            String text = (marked ? "\ufeff" : "") + CLEAN.replace("\n", lineEnd);

            assertThat(SettingsFile.read(save(text.getBytes(Charset.forName(charset)))))
                    .isEqualTo(Map.of("namespace", "shop", "caches.café.ttl", "1h 30m"));
        }
    }

    @Test
    void anEmptyFileSetsNothing() throws IOException {
        assertThat(SettingsFile.read(save(new byte[0]))).isEmpty();
    }

    @Test
    void aResourceIsReadLikeAFile() throws IOException {
        Path file = save("export LARDER_NAMESPACE='shop'".getBytes(StandardCharsets.UTF_16));

        try (CacheManager caches =
                Larder.builder().settings(file.toUri().toURL()).build()) {
            assertThat(caches.namespace()).isEqualTo("shop");
        }
    }

    @Test
    void errorsNameTheFile() throws IOException {
        Map<String, byte[]> broken = Map.of(
                "Did you mean \"store\"", "stor=x".getBytes(StandardCharsets.UTF_8),
                "forward slashes", "store=file:C:\\users".getBytes(StandardCharsets.UTF_8),
                "Save it as UTF-8", Arrays.copyOf(CLEAN.getBytes(StandardCharsets.UTF_16), 11),
                "1 MiB", new byte[(1 << 20) + 1]);
        for (Map.Entry<String, byte[]> each : broken.entrySet()) {
            Path file = save(each.getValue());

            assertThatIllegalArgumentException()
                    .isThrownBy(() -> Larder.builder().settings(file))
                    .withMessageContainingAll(file.toString(), each.getKey());
        }
        assertThatThrownBy(() -> Larder.builder().settings(folder.resolve("missing")))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining("missing");
    }
}
