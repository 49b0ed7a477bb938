package dev.larder.core.keys;

import java.util.List;

/**
 * One invalidation, for memory and for the store.
 *
 * @param target what it covers in this node's memory
 * @param selectors what it covers in the store and on other nodes
 */
public record Invalidation(Target target, List<Selector> selectors) {

    /** Returns the invalidation that covers the same everywhere. */
    public static Invalidation of(Selector selector) {
        return new Invalidation(Target.of(selector), List.of(selector));
    }
}
