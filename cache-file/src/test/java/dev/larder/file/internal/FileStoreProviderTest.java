package dev.larder.file.internal;

import static dev.larder.file.internal.FileStoreProvider.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.file.DiskStore;
import dev.larder.spi.StoreProvider;
import dev.larder.sql.scenarios.Node;
import java.nio.file.Path;
import java.util.ServiceLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileStoreProviderTest {

    @ParameterizedTest
    @CsvSource({
        "file:/var/cache, /var/cache",
        "file:///var/cache, /var/cache",
        "FILE://localhost/var/cache/, /var/cache",
        "file:relative/dir, relative/dir",
        "file:/my cache/a+b#1, /my cache/a+b#1",
        "file:/my%20cache/100%25/%24%3F, /my cache/100%/$?",
        "file:/var/cache?, /var/cache"
    })
    @DisabledOnOs(OS.WINDOWS)
    void readsTheDirectory(String uri, String directory) {
        assertThat(parse(uri)).isEqualTo(DiskStore.of(Path.of(directory)));
    }

    @ParameterizedTest
    @CsvSource({"2000000, 2000000", "500MB, 500000000", "2GiB, 2147483648", "64%20mib, 67108864"})
    void readsTheBound(String text, long bytes) {
        assertThat(parse("file:x?maxBytes=" + text))
                .isEqualTo(DiskStore.of(Path.of("x")).maxBytes(bytes))
                .isNotEqualTo(DiskStore.of(Path.of("x")));
    }

    @ParameterizedTest
    @CsvSource({
        "file:, must name a directory",
        "file://cache/dir, file:relative/directory",
        "file:~/cache, home directory",
        "file:/100%, %25",
        "file:/a%FF, %25",
        "file:/a?maxSize=1, no option \"maxSize\"",
        "file:/a?maxBytes, such as 500MB",
        "file:/a?maxBytes=-1, such as 500MB",
        "file:/a?maxBytes=1.5GB, such as 500MB",
        "file:/a?maxBytes=100KB, at least 1 MiB"
    })
    void rejectsWhatItCannotRead(String uri, String message) {
        assertThatThrownBy(() -> parse(uri))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message);
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void isFoundAndOpensADirectoryWhoseNameMeansSomethingInAUri(@TempDir Path parent) {
        Path directory = parent.resolve("a b?mode=ro&#%41'");
        StoreProvider provider =
                ServiceLoader.load(StoreProvider.class).findFirst().orElseThrow();

        try (Node node = new Node(context -> provider.open(directory.toUri().toString(), context))) {
            node.put("k", "v");
        }
        assertThat(provider.schemes()).containsExactly("file");
        assertThat(directory.resolve("larder.db")).isNotEmptyFile();
    }
}
