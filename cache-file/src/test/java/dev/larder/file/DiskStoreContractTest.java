package dev.larder.file;

import dev.larder.spi.CacheClock;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.testkit.CacheStoreContract;
import dev.larder.testkit.FakeClock;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.io.TempDir;

class DiskStoreContractTest extends CacheStoreContract {
    private final FakeClock clock = new FakeClock();

    @TempDir
    Path directory;

    @Override
    protected CacheStore open(StoreContext context) {
        return DiskStore.of(directory).open(context);
    }

    @Override
    protected CacheClock clock() {
        return clock;
    }

    @Override
    protected void letTimePass(Duration duration) {
        clock.advance(duration);
    }
}
