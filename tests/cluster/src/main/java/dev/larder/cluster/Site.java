package dev.larder.cluster;

import dev.larder.spi.StoreFactory;
import java.util.List;

/** A real store for the nodes to share, and the ways in which it can fail. */
interface Site extends AutoCloseable {
    static Site start(String name) {
        return switch (name) {
            case "redis" -> RedisSite.standalone();
            case "cluster" -> RedisSite.cluster();
            case "file" -> new FileSite();
            default -> throw new IllegalArgumentException("Choose redis, cluster or file, not \"" + name + "\"");
        };
    }

    StoreFactory storeOf(int node);

    List<Fault> faults();

    /** Returns the number of keys or rows that the store holds, bookkeeping included. */
    long records();

    @Override
    void close();
}
