package dev.larder.core.settings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsDocsTest {
    @Test
    void aFileOverridesTheCode(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("larder.properties"), "larder.caches.users.ttl=30s");

        // snippet: settings-file
        try (CacheManager caches =
                Larder.builder().settings(file).settings(System.getenv()).build()) {
            Cache<Long, String> users = caches.cache("users", Long.class, String.class)
                    .ttl(Duration.ofHours(1))
                    .build();

            assertThat(users.settings().ttl()).contains(Duration.ofSeconds(30));
        }
        // end snippet
    }
}
