package dev.larder;

/** How far an invalidation or a put has got. On the node that made it, it holds either way. */
public enum Delivery {
    /** The store, if there is one, has it, and other nodes have been sent it. */
    DONE,
    /** The store is unreachable. The invalidation is queued, and is replayed before this node reads the store again. */
    PENDING
}
