package com.example.stores;

import dev.larder.*;
import dev.larder.core.Larder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Uses each store whose URI is an argument. */
public final class Main {
    private static final Repository repository = new Repository();

    private Main() {}

    public static void main(String[] stores) {
        check(stores.length > 0, "a store URI as an argument");
        for (String store : stores) {
            tour(store);
            sharesARecord(store);
        }
    }

    private static void tour(String store) {
        try (CacheManager caches = Larder.builder()
                .namespace("shop")
                .store(store)
                .build()) {
            LoadingCache<Long, User> users = caches.cache("users", Long.class, User.class)
                    .ttl(Duration.ofMinutes(10))
                    .maxSize(50_000)
                    .eviction("lru")
                    .refreshAfter(Duration.ofMinutes(8))
                    .staleIfError(Duration.ofHours(1))
                    .tags((id, user) -> Set.of("team:" + user.teamId()))
                    .build(repository::find);

            User user = users.get(42L);
            CompletableFuture<User> later = users.getAsync(43L);
            Map<Long, User> many = users.getAll(List.of(1L, 2L, 3L));
            users.put(42L, user);
            users.invalidate(42L);
            users.invalidateAll();
            caches.invalidateTag("team:7");
            long hits = users.stats().hits();

            Cache<String, String> pages = caches.cache("pages", String.class, String.class).build();
            String page = pages.get("/home", path -> render(path));

            check(user.id() == 42 && later.join().id() == 43 && many.size() == 3, "the users that were asked for");
            check(hits == 0 && !users.contains(1L), "no hit, and nothing left after the invalidations");
            check(page.equals("<h1>/home</h1>"), "the rendered page");
        }
    }

    private static void sharesARecord(String store) {
        try (CacheManager writer = patient(store);
                CacheManager reader = patient(store)) {
            User ada = new User(1, "Ada", 7);
            writer.cache("people", Long.class, User.class).build().put(1L, ada);
            CacheEntry<User> entry = reader.cache("people", Long.class, User.class).build(repository::find).getEntry(1L);

            check(entry.source() == CacheEntry.Source.STORE && entry.value().equals(ada), "the record from " + store);
        }
    }

    /** A busy machine must not pass for an outage. */
    private static CacheManager patient(String store) {
        return Larder.builder().store(store).storeTimeout(Duration.ofSeconds(30)).build();
    }

    private static String render(String path) {
        return "<h1>" + path + "</h1>";
    }

    private static void check(boolean holds, String expected) {
        if (!holds) {
            throw new AssertionError("expected " + expected);
        }
    }

    private static final class Repository {
        User find(long id) {
            return new User(id, "user " + id, 7);
        }
    }
}
