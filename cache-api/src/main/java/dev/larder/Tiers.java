package dev.larder;

/** Where a cache that has a store keeps its entries. */
public enum Tiers {
    /** In memory, in front of the store. */
    MEMORY_AND_STORE,
    /** In the store alone: each read is a round trip. */
    STORE_ONLY,
    /** In memory alone, while invalidations still travel between nodes through the store. Needs no codec. */
    MEMORY_ONLY,
    /** In memory alone, as if there were no store. */
    LOCAL
}
