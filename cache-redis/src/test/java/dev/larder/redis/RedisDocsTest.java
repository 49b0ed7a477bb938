package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import dev.larder.servers.RedisServer;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RedisDocsTest {
    record User(long id, String name) {}

    @AutoClose
    private final RedisServer redis = RedisServer.start();

    @Test
    void aUriIsEnough() {
        String uri = redis.uri();
        try (CacheManager caches = Larder.builder().namespace("shop").store(uri).build()) {
            LoadingCache<Long, User> users = caches.cache("users", Long.class, User.class)
                    .ttl(Duration.ofMinutes(10))
                    .build(id -> new User(id, "Ada"));
            users.get(42L);
        }
        assertThat(redis.list("KEYS", "shop:v1:{0}:*")).containsExactly("shop:v1:{0}:users:42L");
    }

    @Test
    void yourOwnClient() {
        RedisURI uri = RedisURI.create(redis.uri());
        // snippet: redis-own-client
        try (RedisClient client = RedisClient.create(uri);
                CacheManager caches =
                        Larder.builder().store(RedisStore.of(client, uri)).build()) {
            caches.cache("pages", String.class, String.class).build().put("/home", "Hello");
        }
        // end snippet
        assertThat(redis.list("KEYS", "larder:v1:{0}:pages:*")).hasSize(1);
    }
}
