package dev.larder.redis.internal;

import dev.larder.CacheException;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreFactory;
import dev.larder.spi.StoreProvider;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import java.util.List;
import java.util.Set;

/** Opens the Redis store, by URI or on a user's client. Not part of the API. Thread-safe. */
public final class RedisStoreProvider implements StoreProvider {

    /** For {@link ServiceLoader}. */
    public RedisStoreProvider() {}

    @Override
    public Set<String> schemes() {
        return Set.of("redis", "rediss", "redis-sentinel", "rediss-sentinel", "redis-cluster", "rediss-cluster");
    }

    @Override
    public CacheStore open(String uri, StoreContext context) {
        Libraries.check();
        try {
            return factory(uri, SslOptions.create()).open(context);
        } catch (LinkageError e) {
            throw new CacheException(Libraries.mismatch(e));
        }
    }

    /** Returns the factory for a URI, with TLS settings that a URI cannot hold. */
    public static StoreFactory factory(String uri, SslOptions tls) {
        return context -> {
            Libraries.check();
            return LettuceStore.open(StoreUri.parse(uri), Client.create(tls), context);
        };
    }

    /** Returns the factory for a standalone server or Sentinels. */
    public static StoreFactory factory(RedisClient client, RedisURI uri) {
        return new OnClient(client, uri);
    }

    /** Returns the factory for a cluster. */
    public static StoreFactory factory(RedisClusterClient client, List<RedisURI> seeds) {
        return new OnClusterClient(client, seeds);
    }

    private record OnClient(RedisClient client, RedisURI uri) implements StoreFactory {
        @Override
        public CacheStore open(StoreContext context) {
            Libraries.check();
            Topology topology = uri.getSentinels().isEmpty() ? new Standalone(uri) : new Sentinels(uri);
            return LettuceStore.open(topology, Client.borrow(client), context);
        }
    }

    private record OnClusterClient(RedisClusterClient client, List<RedisURI> seeds) implements StoreFactory {
        @Override
        public CacheStore open(StoreContext context) {
            Libraries.check();
            return LettuceStore.open(new Cluster(seeds), Client.borrow(client), context);
        }
    }
}
