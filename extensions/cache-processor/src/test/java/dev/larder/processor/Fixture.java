package dev.larder.processor;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.spi.StoreFactory;
import dev.larder.testkit.FakeClock;
import dev.larder.testkit.InMemoryStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs each test in memory, and again on a store that further nodes can share. */
@ParameterizedClass
@EnumSource(Fixture.Place.class)
abstract class Fixture {
    enum Place {
        MEMORY,
        STORE
    }

    @Parameter
    Place place;

    final FakeClock clock = new FakeClock();
    final InMemoryStore store = new InMemoryStore(clock);
    private final List<CacheManager> managers = new ArrayList<>();

    /** Returns the test's first manager. */
    CacheManager caches() {
        return managers.isEmpty() ? node(builder -> {}) : managers.get(0);
    }

    /** Returns another node on the store; in memory, where there can be none, the first again. */
    CacheManager peer() {
        CacheManager first = caches();
        return place == Place.STORE ? node(builder -> {}) : first;
    }

    CacheManager node(Consumer<Larder.Builder> options) {
        Larder.Builder builder = Larder.builder()
                .clock(clock)
                .storeTimeout(Duration.ofMinutes(1))
                .maxStaleness(Duration.ofDays(365));
        if (place == Place.STORE) {
            builder.store((StoreFactory) store);
        }
        options.accept(builder);
        managers.add(builder.build());
        return managers.get(managers.size() - 1);
    }

    @AfterEach
    void closeManagers() {
        managers.forEach(CacheManager::close);
    }

    static <T> CompletableFuture<T> onNewThread(Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, run -> new Thread(run).start());
    }

    static void eventually(Callable<Boolean> condition) {
        org.awaitility.Awaitility.await()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofMinutes(1))
                .until(condition);
    }
}
