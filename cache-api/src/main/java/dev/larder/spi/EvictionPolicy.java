package dev.larder.spi;

/**
 * Chooses which entry leaves a full cache. It is called by one thread at a time with a lock held, so it needs no
 * locking, must be quick, and must not call a cache. It sees the callers' keys, except that weak keys, and those that
 * hold arrays, come as stand-ins that equal each other as the keys do.
 */
public interface EvictionPolicy {

    /** The entry was read. */
    void onRead(Object key);

    /** The entry was added, or its value replaced. */
    void onWrite(Object key, int weight);

    /** The entry is gone, for whatever reason, eviction included. */
    void onRemove(Object key);

    /** Returns the key of a present entry to evict. Asked until the cache is within its bound. */
    Object victim();
}
