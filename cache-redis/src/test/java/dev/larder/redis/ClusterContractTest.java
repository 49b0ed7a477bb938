package dev.larder.redis;

import dev.larder.redis.internal.RedisStoreProvider;
import dev.larder.servers.RedisCluster;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.testkit.CacheStoreContract;
import org.junit.jupiter.api.AutoClose;

class ClusterContractTest extends CacheStoreContract {
    @AutoClose
    private static final RedisCluster CLUSTER = RedisCluster.start();

    @Override
    protected CacheStore open(StoreContext context) {
        return new RedisStoreProvider().open(CLUSTER.uri(), context);
    }
}
