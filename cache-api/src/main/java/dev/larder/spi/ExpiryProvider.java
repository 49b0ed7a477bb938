package dev.larder.spi;

import dev.larder.Expiry;
import java.time.Duration;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Makes an expiry policy that can be asked for by name; found by {@link ServiceLoader}. Must be thread-safe. */
public interface ExpiryProvider {

    /** Returns the name by which a cache can ask for this policy. */
    String name();

    /** Returns the policy for a cache with this TTL, which is {@link Expiry#FOREVER} if none is set. */
    <K, V extends @Nullable Object> Expiry<K, V> create(Duration ttl);
}
