package dev.larder.core;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.CompositeKey;
import dev.larder.Expiry;
import dev.larder.LoadingCache;
import dev.larder.Lookup;
import dev.larder.RetryPolicy;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.testkit.InMemoryStore;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The examples of the manual's pages on the engine. */
class ManualDocsTest extends Fixture {
    record User(long id, int teamId) {}

    static final class Repository {
        final AtomicInteger calls = new AtomicInteger();

        User find(long id) {
            calls.incrementAndGet();
            return new User(id, 7);
        }

        Map<Long, User> findAll(Set<Long> ids) {
            calls.incrementAndGet();
            return ids.stream().collect(Collectors.toMap(id -> id, id -> new User(id, 7)));
        }
    }

    private final Repository repository = new Repository();
    private final CacheManager caches = manager(Backing.MEMORY);

    @Test
    void declaring() {
        // snippet: caches-declare
        try (CacheManager caches = Larder.builder()
                .defaults(cache -> cache.ttl(Duration.ofMinutes(5)))
                .build()) {
            LoadingCache<Long, User> users = caches.cache("users", Long.class, User.class)
                    .maxSize(50_000)
                    .build(repository::find, repository::findAll);
            Cache<Integer, List<User>> teams = caches.cache("teams", Integer.class, new TypeToken<List<User>>() {})
                    .build();

            User user = users.get(42L);
            Map<Long, User> many = users.getAll(List.of(1L, 2L, 42L)); // loads 1 and 2 in one call
            List<User> team = teams.get(7, id -> List.copyOf(many.values()));
            // end snippet
            assertThat(team).hasSize(3).contains(user);
            assertThat(repository.calls).hasValue(2);
        }
    }

    @Test
    void invalidating() {
        // snippet: invalidation-tags
        LoadingCache<Long, User> users = caches.cache("users", Long.class, User.class)
                .tags((id, user) -> Set.of("team:" + user.teamId()))
                .build(repository::find);
        Cache<CompositeKey, String> reports =
                caches.cache("reports", CompositeKey.class, String.class).build();
        users.get(42L);
        reports.put(CompositeKey.of("acme", 2026, "sales"), "...");

        caches.invalidateTag("team:7");
        reports.invalidateLeading("acme", 2026);
        // end snippet
        assertThat(users.keys()).isEmpty();
        assertThat(reports.keys()).isEmpty();
    }

    @Test
    void lookingUp() {
        Cache<Long, User> users = caches.cache("users", Long.class, User.class).build();
        // snippet: caches-lookup
        try (Lookup<User> lookup = users.lookup(42L)) {
            if (lookup.entry().isEmpty()) {
                lookup.fill(repository.find(42L)); // refused if the key was invalidated meanwhile
            }
        }
        // end snippet
        assertThat(users.contains(42L)).isTrue();
    }

    @Test
    void sliding() {
        // snippet: expiry-sliding
        Cache<String, User> sessions = caches.cache("sessions", String.class, User.class)
                .expiry(Expiry.sliding(Duration.ofMinutes(30)).throttled(Duration.ofMinutes(1)))
                .build();
        // end snippet
        sessions.put("s", repository.find(1));
        clock.advance(ofMinutes(20));
        sessions.get("s", key -> null);
        clock.advance(ofMinutes(20));
        assertThat(sessions.contains("s")).isTrue();
    }

    @Test
    void resilience() {
        // snippet: slow-origins
        LoadingCache<Long, User> users = caches.cache("users", Long.class, User.class)
                .ttl(Duration.ofMinutes(10))
                .refreshAfter(Duration.ofMinutes(8))
                .staleIfError(Duration.ofHours(1))
                .softTimeout(Duration.ofMillis(200))
                .timeout(Duration.ofSeconds(5))
                .retry(RetryPolicy.attempts(3).retryIf(failure -> failure instanceof IOException))
                .build(repository::find);
        // end snippet
        User user = users.get(1L);
        clock.advance(ofMinutes(30));
        assertThat(users.get(1L, id -> {
                    throw new IllegalStateException();
                }))
                .isEqualTo(user);
    }

    @Test
    void observing() {
        List<String> log = new ArrayList<>();
        // snippet: observing
        LoadingCache<Long, User> users = caches.cache("users", Long.class, User.class)
                .interceptor(load -> {
                    log.add("loading " + load.keys());
                    return load.proceed().whenComplete((value, failure) -> log.add("done"));
                })
                .build(repository::find);
        users.addListener(event -> log.add(event.key() + " " + event.cause()), CacheEvent.Type.REMOVAL);
        // end snippet
        users.get(1L);
        users.invalidate(1L);
        assertThat(log).containsExactly("loading [1]", "done", "1 INVALIDATED");
    }

    @Test
    void tiers() {
        InMemoryStore near = new InMemoryStore();
        InMemoryStore far = new InMemoryStore();
        // snippet: stores-tiers
        try (CacheManager caches = Larder.builder().namespace("shop").store(far).build()) {
            Cache<String, byte[]> images = caches.cache("images", String.class, byte[].class)
                    .store(near, far) // URIs work the same: store("file:/var/cache/shop", "redis://...")
                    .tiers(Tiers.STORE_ONLY)
                    .build();
            Cache<String, Pattern> rules = caches.cache("rules", String.class, Pattern.class)
                    .tiers(Tiers.MEMORY_ONLY) // cannot be serialized, but follows invalidations
                    .build();
            // end snippet
            images.put("logo", new byte[] {1});
            rules.put("digits", Pattern.compile("\\d+"));
            assertThat(near.scan("", null).join().keys()).containsExactly("shop:images:'logo'");
            assertThat(far.scan("", null).join().keys()).containsExactly("shop:images:'logo'");
        }
    }
}
