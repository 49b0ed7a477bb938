package dev.larder.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spi.CacheStore;
import dev.larder.spi.Leases;
import dev.larder.spi.StoreContext;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class InMemoryStoreTest extends CacheStoreContract {
    private final FakeClock clock = new FakeClock();
    private final InMemoryStore backend = new InMemoryStore(clock);

    @Override
    protected CacheStore open(StoreContext context) {
        return backend.open(context);
    }

    @Override
    protected void letTimePass(Duration duration) {
        clock.advance(duration);
    }

    @Test
    void whatHasExpiredDoesNotPileUp() {
        InMemoryKeys keys = new InMemoryKeys(clock);
        for (int i = 0; i < 5_000; i++) {
            keys.put("value" + i, new byte[0], Duration.ofSeconds(10), Set.of("tag" + i));
            keys.acquire(List.of("lease" + i), Leases.Mode.IF_ABSENT, "token", Duration.ofSeconds(10));
            clock.advance(Duration.ofSeconds(1));
        }
        assertThat(keys.size()).isBetween(18, 100);
    }

    @Test
    void callersShareNoArrayWithTheStore() {
        byte[] value = {1};
        backend.put("k", value, LONG);
        value[0] = 2;
        backend.get("k").join().orElseThrow()[0] = 3;
        assertThat(backend.get("k").join().orElseThrow()).containsExactly(1);
    }
}
