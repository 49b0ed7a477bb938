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
record Fault(String name, Function<Node, Runnable> start) {
    static final Fault FAIL = ofStore("store fails", FaultyStore::fail);
    static final Fault STALL = ofStore("store stalls", FaultyStore::stall);
    static final Fault DROP = ofStore("store drops calls", FaultyStore::drop);
    static final Fault DEAF = ofStore("messages are lost", FaultyStore::dropMessages);
    static final Fault REOPEN = new Fault("node is reopened", node -> node::reopen);

    private static Fault ofStore(String name, Consumer<FaultyStore> fault) {
        return new Fault(name, node -> {
            fault.accept(node.link());
            return node.link()::heal;
        });
    }

    static Fault ofProxy(String name, List<FaultyProxy> proxies, Consumer<FaultyProxy> fault) {
        return new Fault(name, node -> {
            FaultyProxy proxy = proxies.get(node.id);
            fault.accept(proxy);
            return proxy::heal;
        });
    }
}
