package dev.larder.cluster;

import dev.larder.servers.FaultyProxy;
import dev.larder.testkit.FaultyStore;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Something that goes wrong.
 *
 * @param start makes it go wrong for a node, or for the shard with that node's number, and returns the cure
 */
record Fault(String name, Harm harm, Function<Node, Runnable> start) {

    /** What the checker must allow for, from the start of a fault until every node has recovered from it. */
    enum Harm {
        NONE,
        /** Nodes may repeat earlier invalidations, which can overtake loads. */
        REPEATS,
        /** The same, and the store may lack an invalidation until a node has repeated it. */
        LOSES_WRITES
    }

    static final Fault FAIL = ofStore("store fails", FaultyStore::fail);
    static final Fault STALL = ofStore("store stalls", FaultyStore::stall);
    static final Fault DROP = ofStore("store drops calls", FaultyStore::drop);
    static final Fault DEAF = ofStore("messages are lost", FaultyStore::dropMessages);

    /** A node that begins to follow the database may apply rows a second time. */
    static final Fault REOPEN = new Fault("node is reopened", Harm.REPEATS, node -> node::reopen);

    private static Fault ofStore(String name, Consumer<FaultyStore> fault) {
        return new Fault(name, Harm.NONE, node -> {
            fault.accept(node.link());
            return node.link()::heal;
        });
    }

    static List<Fault> ofLinks(List<FaultyProxy> proxies) {
        return List.of(
                ofProxy("link is cut", proxies, FaultyProxy::cut),
                ofProxy("link stalls", proxies, FaultyProxy::stall),
                ofProxy("link drops bytes", proxies, FaultyProxy::drop),
                ofProxy("connections are closed", proxies, FaultyProxy::closeConnections),
                DEAF);
    }

    static Fault ofProxy(String name, List<FaultyProxy> proxies, Consumer<FaultyProxy> fault) {
        return new Fault(name, Harm.NONE, node -> {
            FaultyProxy proxy = proxies.get(node.id);
            fault.accept(proxy);
            return proxy::heal;
        });
    }
}
