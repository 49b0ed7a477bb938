package dev.larder.spi;

import dev.larder.CacheException;

/** Opens a store for a manager, which closes it in the end. A manager opens equal factories once. */
@FunctionalInterface
public interface StoreFactory {

    /**
     * Opens the store, blocking for a few seconds at most. One that cannot be reached is returned all the same, and
     * connects later.
     *
     * @throws CacheException if it cannot ever work as configured, as with a wrong password
     */
    CacheStore open(StoreContext context);

    /** Returns a factory for a store that is open already, and that the manager must not close. */
    static StoreFactory of(CacheStore store) {
        return new BorrowedStore(store);
    }
}
