package dev.larder.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Fails tests/virtual-threads/run if its agent no longer has an effect. */
@EnabledIfSystemProperty(
        named = "larder.virtualThreads",
        matches = "true",
        disabledReason = "for tests/virtual-threads")
class VirtualThreadsTest {
    @Test
    void loadersRunOnVirtualThreads() {
        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Boolean> isVirtual = caches.cache("virtual", String.class, Boolean.class)
                    .build(key -> (Boolean) Thread.class.getMethod("isVirtual").invoke(Thread.currentThread()));

            assertThat(isVirtual.get("on the caller's thread")).isTrue();
            assertThat(isVirtual.getAsync("on the manager's").join()).isTrue();
        }
    }
}
