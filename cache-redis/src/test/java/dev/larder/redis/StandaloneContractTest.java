package dev.larder.redis;

import dev.larder.redis.internal.RedisStoreProvider;
import dev.larder.servers.RedisServer;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.testkit.CacheStoreContract;
import org.junit.jupiter.api.AutoClose;

class StandaloneContractTest extends CacheStoreContract {
    @AutoClose
    private static final RedisServer REDIS = RedisServer.start();

    @Override
    protected CacheStore open(StoreContext context) {
        return new RedisStoreProvider().open(REDIS.uri(), context);
    }
}
