package dev.larder.kotlin;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.CompositeKey;
import dev.larder.TypeToken;
import java.time.Duration;
import java.util.List;

/** Declares caches as Java code does, for Kotlin tests to share. */
final class JavaCaller {
    record UserRecord(long id, String name) {}

    private JavaCaller() {}

    static Cache<Long, List<User>> users(CacheManager caches) {
        return caches.cache("users", Long.class, new TypeToken<List<User>>() {})
                .ttl(Duration.ofMinutes(10))
                .build();
    }

    static Cache<CompositeKey, UserRecord> records(CacheManager caches) {
        return caches.cache("records", CompositeKey.class, UserRecord.class).build();
    }
}
