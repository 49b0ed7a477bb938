package dev.larder.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.servers.RedisServer;
import java.time.Duration;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How the node's limit and the store's combine, as docs/invalidation.md tells it. */
class TagLimitsTest {
    @AutoClose
    private static final RedisServer REDIS = RedisServer.start();

    @ParameterizedTest(name = "tagged: {0}; {2} tags invalidated in the cache {1}")
    @CsvSource({
        "true,  loading, 1024, true,  true",
        "false, loading, 1025, false, true",
        "true,  other,   4096, true,  true",
        "true,  other,   4097, false, false",
        "false, other,   4097, true,  true"
    })
    void aLoadIsKeptWithinTheLimits(boolean tagged, String invalidated, int tags, boolean inMemory, boolean anywhere) {
        Duration patient = Duration.ofMinutes(1);
        try (CacheManager caches = Larder.builder()
                .store(REDIS.uri())
                .namespace(UUID.randomUUID().toString())
                .storeTimeout(patient)
                .maxStaleness(patient)
                .leaseTime(patient)
                .build()) {
            Cache<String, String> cache = caches.cache("loading", String.class, String.class)
                    .tags((key, value) -> tagged ? Set.of("untouched") : Set.of())
                    .build();

            String loaded = cache.get("key", key -> {
                for (int tag = 0; tag < tags; tag++) {
                    caches.invalidator(invalidated).invalidateTag("tag " + tag);
                }
                return "value";
            });

            assertThat(loaded).isEqualTo("value");
            assertThat(cache.keys().contains("key")).isEqualTo(inMemory);
            assertThat(cache.contains("key")).isEqualTo(anywhere);
        }
    }
}
