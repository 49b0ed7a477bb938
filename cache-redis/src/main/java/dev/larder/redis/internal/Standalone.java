package dev.larder.redis.internal;

import io.lettuce.core.RedisURI;
import java.util.List;

/** One server at a fixed address. */
record Standalone(RedisURI server) implements Topology {

    @Override
    public String name() {
        return Addresses.describe("", List.of(server), database());
    }

    @Override
    public int database() {
        return server.getDatabase();
    }

    @Override
    public List<RedisURI> locate(Session session) {
        return List.of(server);
    }
}
