package dev.larder.samples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import dev.larder.servers.RedisServer;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ReadmeDocsTest {
    record User(long id, int teamId) {}

    static final class Repository {
        int reads;

        User find(long id) {
            reads++;
            return new User(id, 7);
        }
    }

    @Test
    void theJavaExampleRunsOnRedis() {
        Repository repository = new Repository();
        try (RedisServer server = RedisServer.start()) {
            String redisUri = server.uri();
            // snippet: readme-java
            try (CacheManager caches = Larder.builder().store(redisUri).build()) {
                LoadingCache<Long, User> users = caches.cache("users", Long.class, User.class)
                        .ttl(Duration.ofMinutes(10))
                        .tags((id, user) -> Set.of("team:" + user.teamId()))
                        .build(repository::find);

                users.get(42L); // one load, however many threads and nodes ask
                caches.invalidateTag("team:7"); // on every node, loads under way included
            }
            // end snippet
            try (CacheManager other = Larder.builder().store(redisUri).build()) {
                assertThat(other.cache("users", Long.class, User.class).build().contains(42L))
                        .isFalse();
            }
        }
        assertThat(repository.reads).isEqualTo(1);
    }
}
