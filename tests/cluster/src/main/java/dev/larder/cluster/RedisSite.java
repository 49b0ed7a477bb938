package dev.larder.cluster;

import dev.larder.servers.FaultyProxy;
import dev.larder.servers.RedisCluster;
import dev.larder.servers.RedisServer;
import dev.larder.spi.StoreFactory;
import dev.larder.spi.StoreProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Redis behind proxies: one for each node, or in a cluster one for each shard. */
record RedisSite(List<RedisServer> servers, List<FaultyProxy> proxies, IntFunction<String> uris, Runnable stop)
        implements Site {
    static RedisSite standalone() {
        RedisServer server = RedisServer.start();
        List<FaultyProxy> proxies = Stream.generate(() -> FaultyProxy.to(server.port()))
                .limit(Run.NODES)
                .toList();
        return new RedisSite(
                List.of(server),
                proxies,
                node -> node < Run.NODES ? proxies.get(node).uri() : server.uri(),
                () -> {
                    proxies.forEach(FaultyProxy::close);
                    server.close();
                });
    }

    static RedisSite cluster() {
        RedisCluster cluster = RedisCluster.startBehindProxies();
        return new RedisSite(cluster.shards(), cluster.proxies(), node -> cluster.uri(), cluster::close);
    }

    @Override
    public StoreFactory storeOf(int node) {
        StoreProvider provider = ServiceLoader.load(StoreProvider.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(each -> each.schemes().contains("redis"))
                .findFirst()
                .orElseThrow();
        return context -> provider.open(uris.apply(node), context);
    }

    @Override
    public List<Fault> faults() {
        List<Fault> faults = new ArrayList<>(List.of(
                Fault.ofProxy("link is cut", proxies, FaultyProxy::cut),
                Fault.ofProxy("link stalls", proxies, FaultyProxy::stall),
                Fault.ofProxy("link drops bytes", proxies, FaultyProxy::drop),
                Fault.DEAF,
                new Fault("Redis restarts with its data", node -> {
                    serverOf(node).stop();
                    return serverOf(node)::restart;
                }),
                new Fault("Redis restarts empty", node -> {
                    serverOf(node).kill();
                    return serverOf(node)::restartEmpty;
                })));
        if (servers.size() > 1) {
            faults.add(Fault.FAIL); // a shard's proxy fails for all nodes at once
        }
        return faults;
    }

    private RedisServer serverOf(Node node) {
        return servers.get(node.id % servers.size());
    }

    @Override
    public long records() {
        return servers.stream()
                .mapToLong(server -> Long.parseLong(server.command("DBSIZE")))
                .sum();
    }

    @Override
    public void close() {
        stop.run();
    }
}
