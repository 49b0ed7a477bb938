package dev.larder.file;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.StoreStatus;
import dev.larder.core.Larder;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileStoreDocsTest {
    public record Page(String title) {}

    @TempDir
    Path directory;

    @Test
    void aUriMakesEntriesOutliveTheManager() {
        AtomicInteger renders = new AtomicInteger();
        for (int run = 0; run < 2; run++) {
            // snippet: file-store-uri
            try (CacheManager caches = Larder.builder()
                    .store(directory.toUri() + "?maxBytes=256MiB") // such as file:/var/cache/shop?maxBytes=256MiB
                    .build()) {
                Cache<String, Page> pages =
                        caches.cache("pages", String.class, Page.class).build();
                pages.get("/home", path -> render(renders));
            }
            // end snippet
        }
        assertThat(renders).hasValue(1);
    }

    @Test
    void aPathNeedsNoEscaping() {
        CacheManager caches = Larder.builder()
                .store(DiskStore.of(directory).maxBytes(256 << 20))
                .build();
        try (caches) {
            assertThat(caches.stores()).map(StoreStatus::name).containsExactly("file:" + directory);
        }
    }

    private static Page render(AtomicInteger renders) {
        return new Page("Home " + renders.incrementAndGet());
    }
}
