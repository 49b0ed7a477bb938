package dev.larder.core.providers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OwnProvidersTest {
    @Test
    void namesWhatTheServiceFilesOfAllModulesName() throws IOException {
        List<String> declared = new ArrayList<>();
        for (Path module : Stream.concat(list("..").stream(), list("../extensions").stream())
                .toList()) {
            for (Path file : list(module + "/src/main/resources/META-INF/services")) {
                Files.readAllLines(file).forEach(name -> declared.add(file.getFileName() + " " + name));
            }
        }
        declared.removeIf(line -> !line.matches("dev\\.larder\\.spi\\.(StoreProvider|CodecProvider|KeyAdapter) .*"));

        assertThat(OwnProviders.NAMES.entrySet().stream()
                        .flatMap(kind -> kind.getValue().stream()
                                .map(name -> kind.getKey().getName() + " " + name)))
                .containsExactlyInAnyOrderElementsOf(declared);
    }

    private static List<Path> list(String directory) throws IOException {
        if (!Files.isDirectory(Path.of(directory))) {
            return List.of();
        }
        try (Stream<Path> children = Files.list(Path.of(directory))) {
            return children.toList();
        }
    }
}
