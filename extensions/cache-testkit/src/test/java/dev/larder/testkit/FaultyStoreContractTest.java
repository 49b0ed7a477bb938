package dev.larder.testkit;

import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;

/** Also runs the contract's own waiting, on real time. */
class FaultyStoreContractTest extends CacheStoreContract {
    private final InMemoryStore backend = new InMemoryStore();

    @Override
    protected CacheStore open(StoreContext context) {
        return new FaultyStore(backend.open(context));
    }
}
