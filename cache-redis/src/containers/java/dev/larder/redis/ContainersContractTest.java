package dev.larder.redis;

import dev.larder.redis.internal.RedisStoreProvider;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.testkit.CacheStoreContract;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.testcontainers.containers.GenericContainer;

/** The contract on current servers. It needs Docker, so only {@code -Pcontainers} builds it. */
@ParameterizedClass
@ValueSource(strings = {"redis:8", "valkey/valkey:9"})
class ContainersContractTest extends CacheStoreContract {
    private static final int PORT = 6379;
    private static GenericContainer<?> server;

    @Parameter
    String image;

    @BeforeParameterizedClassInvocation
    static void start(String image) {
        server = new GenericContainer<>(image);
        server.addExposedPort(PORT);
        server.start();
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        server.stop();
    }

    @Override
    protected CacheStore open(StoreContext context) {
        return new RedisStoreProvider().open("redis://" + server.getHost() + ":" + server.getMappedPort(PORT), context);
    }
}
