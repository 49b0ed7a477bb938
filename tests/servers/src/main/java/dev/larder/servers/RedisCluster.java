package dev.larder.servers;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A real Redis Cluster that starts with three shards and no replicas. Not thread-safe. */
public final class RedisCluster implements AutoCloseable {
    private static final int SLOTS = 16_384;
    private static final int SHARDS = 3;

    private final List<RedisServer> shards = new ArrayList<>();
    private final List<RedisServer> servers = new ArrayList<>();
    private final List<FaultyProxy> proxies = new ArrayList<>();
    private final Map<Integer, RedisServer> movedSlots = new HashMap<>();
    private final List<String> config = new ArrayList<>();

    private RedisCluster(boolean behindProxies, String... extraConfig) {
        config.addAll(List.of("cluster-enabled yes", "cluster-announce-ip " + Ports.HOST));
        config.addAll(List.of(extraConfig));
        for (int i = 0; i < SHARDS; i++) {
            RedisServer shard = startServer();
            shards.add(shard);
            if (behindProxies) {
                FaultyProxy proxy = FaultyProxy.to(shard.port());
                proxies.add(proxy);
                shard.command("CONFIG", "SET", "cluster-announce-bus-port", shard.port() + Ports.BUS_OFFSET);
                shard.command("CONFIG", "SET", "cluster-announce-port", proxy.port());
                shard.command("CONFIG", "REWRITE");
                shard.restart(); // until then, Redis 6.2 gives clients its real port
            }
            Stream<Integer> slots = IntStream.range(0, SLOTS)
                    .filter(slot -> firstOwner(slot) == shards.size() - 1)
                    .boxed();
            shard.command(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots).toArray());
            shard.command("CLUSTER", "SET-CONFIG-EPOCH", i + 1);
        }
        shards.forEach(this::join);
        awaitReady();
    }

    /** Starts a cluster whose nodes have these extra lines of redis.conf. */
    public static RedisCluster start(String... config) {
        return new RedisCluster(false, config);
    }

    /** Starts a cluster whose three shards tell clients the addresses of their {@link #proxies}. */
    public static RedisCluster startBehindProxies(String... config) {
        return new RedisCluster(true, config);
    }

    /** Returns the {@code redis-cluster://} URI, without credentials. */
    public String uri() {
        Stream<Integer> ports = proxies.isEmpty()
                ? shards.stream().map(RedisServer::port)
                : proxies.stream().map(FaultyProxy::port);
        return ports.map(port -> Ports.HOST + ":" + port).collect(Collectors.joining(",", "redis-cluster://", ""));
    }

    /** Returns the masters. */
    public List<RedisServer> shards() {
        return List.copyOf(shards);
    }

    /** Returns the proxy of each shard, if the cluster was started behind them. */
    public List<FaultyProxy> proxies() {
        return List.copyOf(proxies);
    }

    /** Returns the slot of a Redis key. */
    public int slotOf(String key) {
        return Integer.parseInt(shards.get(0).command("CLUSTER", "KEYSLOT", key));
    }

    /** Returns the master that owns the slot. */
    public RedisServer ownerOf(int slot) {
        return movedSlots.getOrDefault(slot, shards.get(firstOwner(slot)));
    }

    /** Moves the slot with its keys to the next shard. */
    public void moveSlot(int slot) {
        beginMove(slot, shards.get((shards.indexOf(ownerOf(slot)) + 1) % shards.size()))
                .finish();
    }

    /** Marks the slot as migrating to another shard, and moves no key yet. */
    public Move beginMove(int slot, RedisServer target) {
        return new Move(slot, ownerOf(slot), target);
    }

    /** Adds a master that owns no slot. */
    public RedisServer addShard() {
        RedisServer shard = startServer();
        shards.add(shard);
        join(shard);
        awaitReady();
        return shard;
    }

    /** Stops a shard that owns no slot, and has the others forget it. */
    public void removeShard(RedisServer shard) {
        String id = id(shard);
        shards.remove(shard);
        servers.remove(shard);
        shard.close();
        servers.forEach(server -> server.command("CLUSTER", "FORGET", id));
    }

    /** Gives the shard a replica and promotes that. The old master stays up. */
    public void failover(RedisServer master) {
        RedisServer replica = startServer();
        join(replica);
        awaitReady();
        replica.command("CLUSTER", "REPLICATE", id(master));
        Wait.until(
                "the replica has the data",
                () -> replica.info("master_link_status").equals("up"));
        replica.command("CLUSTER", "FAILOVER", "TAKEOVER");
        Wait.until("the old master steps down", () -> master.info("role").equals("slave"));
        shards.set(shards.indexOf(master), replica);
        movedSlots.replaceAll((slot, owner) -> owner == master ? replica : owner);
    }

    /** Waits until all nodes know each other, by their proxies if they have any, and serve, as after the restart of one. */
    public void awaitReady() {
        for (RedisServer server : servers) {
            Wait.until("the cluster is ready", () -> {
                String nodes = server.command("CLUSTER", "NODES");
                return server.command("CLUSTER", "INFO").contains("cluster_state:ok")
                        && nodes.lines().count() == servers.size()
                        && !nodes.contains("handshake")
                        && proxies.stream().allMatch(proxy -> nodes.contains(":" + proxy.port() + "@"));
            });
        }
    }

    @Override
    public void close() {
        proxies.forEach(FaultyProxy::close);
        servers.forEach(RedisServer::close);
    }

    private RedisServer startServer() {
        RedisServer server = RedisServer.start(config.toArray(String[]::new));
        servers.add(server);
        return server;
    }

    private void join(RedisServer server) {
        for (RedisServer other : servers.subList(0, servers.indexOf(server))) {
            // The port given here is the one that clients are told, until gossip corrects it.
            int index = servers.indexOf(other);
            int port = index < proxies.size() ? proxies.get(index).port() : other.port();
            server.command("CLUSTER", "MEET", Ports.HOST, port, other.port() + Ports.BUS_OFFSET);
        }
    }

    private static int firstOwner(int slot) {
        return slot * SHARDS / SLOTS;
    }

    private static String id(RedisServer server) {
        return server.command("CLUSTER", "MYID");
    }

    /** The migration of one slot, step by step as {@code redis-cli --cluster reshard} does it. */
    public final class Move {
        private final int slot;
        private final RedisServer source;
        private final RedisServer target;

        private Move(int slot, RedisServer source, RedisServer target) {
            this.slot = slot;
            this.source = source;
            this.target = target;
            target.command("CLUSTER", "SETSLOT", slot, "IMPORTING", id(source));
            source.command("CLUSTER", "SETSLOT", slot, "MIGRATING", id(target));
        }

        /** Returns the keys that the old owner still has. */
        public List<String> keysLeft() {
            return source.list("CLUSTER", "GETKEYSINSLOT", slot, 1_000_000);
        }

        /** Moves one key. It fails if the new owner has that key too. */
        public void moveKey(String key) {
            source.command("MIGRATE", Ports.HOST, target.port(), key, 0, 30_000);
        }

        /** Moves the keys that are left and hands the slot over. */
        public void finish() {
            keysLeft().forEach(this::moveKey);
            // An owner whose epoch is not the highest could lose the slot again to gossip.
            Wait.until(
                    "the nodes agree on the epoch",
                    () -> servers.stream()
                                    .map(server -> server.command("CLUSTER", "INFO")
                                            .lines()
                                            .filter(line -> line.startsWith("cluster_current_epoch"))
                                            .toList())
                                    .distinct()
                                    .count()
                            == 1);
            String owner = id(target);
            target.command("CLUSTER", "SETSLOT", slot, "NODE", owner);
            for (RedisServer shard : shards) {
                try {
                    shard.command("CLUSTER", "SETSLOT", slot, "NODE", owner);
                } catch (IllegalStateException e) {
                    // A shard that has lost its last slot makes itself a replica.
                    if (shard.info("role").equals("master")) {
                        throw e;
                    }
                }
            }
            movedSlots.put(slot, target);
        }
    }
}
