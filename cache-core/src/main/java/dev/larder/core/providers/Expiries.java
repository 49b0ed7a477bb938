package dev.larder.core.providers;

import dev.larder.Expiry;
import dev.larder.spi.ExpiryProvider;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The expiry policies that have a name. */
public final class Expiries {
    private Expiries() {}

    /** Counts the TTL from the write. */
    public static final class Fixed implements ExpiryProvider {
        @Override
        public String name() {
            return "fixed";
        }

        @Override
        public <K, V extends @Nullable Object> Expiry<K, V> create(Duration ttl) {
            return Expiry.fixed(ttl);
        }
    }

    /** Counts the TTL from the last write or read. */
    public static final class Sliding implements ExpiryProvider {
        @Override
        public String name() {
            return "sliding";
        }

        @Override
        public <K, V extends @Nullable Object> Expiry<K, V> create(Duration ttl) {
            return Expiry.sliding(ttl);
        }
    }
}
