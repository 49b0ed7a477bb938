package dev.larder.samples.store;

import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.testkit.CacheStoreContract;

// snippet: map-store-contract
class MapStoreTest extends CacheStoreContract {
    private final MapStore backend = new MapStore();

    @Override
    protected CacheStore open(StoreContext context) {
        return backend; // for a server: a new connection to it
    }
}
// end snippet
