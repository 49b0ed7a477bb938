package dev.larder.redis;

import dev.larder.redis.internal.RedisStoreProvider;
import dev.larder.spi.StoreFactory;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Makes stores with what a URI cannot say: a trust store, rotating credentials, shared threads. A store on your own
 * Lettuce client opens connections of its own and closes them, and never shuts the client down. Thread-safe.
 *
 * <p>Opening a store waits about four seconds for a server that accepts the connection and then says nothing.
 *
 * <p>A store reconnects with pauses of up to 800 ms. When 100,000 commands wait on one connection, further ones fail at
 * once. Netty's shared {@code globalEventExecutor} ends by itself a second after the store is closed.
 */
public final class RedisStore {

    private RedisStore() {}

    /**
     * Returns the store that a URI names, with a trust store or a client certificate of its own.
     *
     * @param uri any URI of this store. The options apply if its scheme asks for TLS, as {@code rediss://} does
     */
    public static StoreFactory of(String uri, SslOptions tls) {
        return RedisStoreProvider.factory(Objects.requireNonNull(uri, "uri"), Objects.requireNonNull(tls, "tls"));
    }

    /**
     * Returns the store on a standalone server, or on the master that Sentinels name.
     *
     * @param uri what you would pass to {@link RedisClient#connect(RedisURI)}. The store needs it even if the client
     *     has a default, which Lettuce does not reveal
     */
    public static StoreFactory of(RedisClient client, RedisURI uri) {
        return RedisStoreProvider.factory(Objects.requireNonNull(client, "client"), Objects.requireNonNull(uri, "uri"));
    }

    /**
     * Returns the store on a cluster.
     *
     * @param seed a URI that the client was created with, which Lettuce does not reveal
     * @param moreSeeds other nodes to try, with the same credentials
     */
    public static StoreFactory of(RedisClusterClient client, RedisURI seed, RedisURI... moreSeeds) {
        List<RedisURI> seeds =
                Stream.concat(Stream.of(seed), Arrays.stream(moreSeeds)).toList();
        return RedisStoreProvider.factory(Objects.requireNonNull(client, "client"), List.copyOf(seeds));
    }
}
