package dev.larder.samples.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Tiers;
import dev.larder.core.Larder;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreProvider;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CustomStoresDocsTest {

    // snippet: map-store-provider
    public static final class MapStoreProvider implements StoreProvider {
        @Override
        public Set<String> schemes() {
            return Set.of("map");
        }

        @Override
        public CacheStore open(String uri, StoreContext context) {
            return new MapStore();
        }
    }
    // end snippet

    @Test
    void fourMethodsGiveEveryKindOfInvalidation() {
        // snippet: map-store-use
        CacheManager caches = Larder.builder().store(new MapStore()).build();
        // end snippet
        try (caches) {
            Cache<String, String> pages = pagesOf(caches);
            List.of("/a/1", "/b/1", "/c/1", "/d/1").forEach(path -> pages.put(path, "page"));
            pages.invalidate("/a/1");
            pages.invalidatePrefix("/b/");
            pages.invalidateTag("/c/1");
            assertThat(Stream.of("/a/1", "/b/1", "/c/1", "/d/1").filter(pages::contains))
                    .containsExactly("/d/1");
        }
    }

    @Test
    void aProviderOpensItsScheme() {
        try (CacheManager caches = Larder.builder()
                .provider(new MapStoreProvider())
                .store("map:demo")
                .build()) {
            Cache<String, String> pages = pagesOf(caches);
            pages.put("/", "home");
            assertThat(pages.peek("/")).isEqualTo("home");
            assertThat(caches.stores().get(0).name()).contains("MapStore");
        }
    }

    private static Cache<String, String> pagesOf(CacheManager caches) {
        return caches.cache("pages", String.class, String.class)
                .tiers(Tiers.STORE_ONLY)
                .tags((path, page) -> Set.of(path))
                .build();
    }
}
