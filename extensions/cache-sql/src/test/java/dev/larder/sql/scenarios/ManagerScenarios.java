package dev.larder.sql.scenarios;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.LoadTimeoutException;
import dev.larder.core.Larder;
import dev.larder.spi.StoreFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Two managers on one database. Each test needs an empty one. */
public abstract class ManagerScenarios {
    public record Item(String name, int version) {}

    enum Invalidation {
        KEY(cache -> cache.invalidate("item")),
        ALL(Cache::invalidateAll),
        PREFIX(cache -> cache.invalidatePrefix("it")),
        PATTERN(cache -> cache.invalidatePattern("i*m")),
        TAG(cache -> cache.invalidateTag("version:1")),
        PUT(cache -> cache.put("item", NEW));

        @SuppressWarnings("ImmutableEnumChecker") // the lambdas hold no state
        final Function<Cache<String, Item>, Delivery> action;

        Invalidation(Function<Cache<String, Item>, Delivery> action) {
            this.action = action;
        }
    }

    enum Load {
        GET,
        BULK,
        REFRESH;

        CompletableFuture<?> start(Cache<String, Item> cache, Supplier<CompletableFuture<Item>> source) {
            return switch (this) {
                case GET -> cache.getAsync("item", key -> source.get());
                case BULK ->
                    cache.getAllAsync(List.of("item"), keys -> source.get().thenApply(v -> Map.of("item", v)));
                case REFRESH -> cache.refreshAsync("item", key -> source.get());
            };
        }
    }

    protected static final Item OLD = new Item("item", 1);
    protected static final Item NEW = new Item("item", 2);

    private final List<CacheManager> managers = new ArrayList<>();

    /** Returns a factory for nodes of this test's database. */
    protected abstract StoreFactory factory();

    @AfterEach
    final void closeManagers() {
        managers.forEach(CacheManager::close);
    }

    @ParameterizedTest
    @EnumSource
    void aLoadThatAnotherNodeInvalidatesIsStoredNowhere(Invalidation invalidation) {
        CacheManager a = patientManager();
        CacheManager b = patientManager();
        for (Load load : Load.values()) {
            Cache<String, Item> loading = items(a, load.name()).build();
            Cache<String, Item> other = items(b, load.name()).build();
            SlowLoad slow = new SlowLoad();
            CompletableFuture<?> first = load.start(loading, slow::start);
            slow.started.join();

            assertThat(invalidation.action.apply(other)).isEqualTo(Delivery.DONE);
            slow.result.complete(OLD);
            first.join();

            assertThat(other.get("item", key -> NEW)).as(load.name()).isEqualTo(NEW);
            eventually(() -> assertThat(loading.peek("item")).as(load.name()).isEqualTo(NEW));
        }
    }

    @Test
    void everyKindOfInvalidationReachesTheOtherNodesMemory() {
        Cache<String, Item> a = items(patientManager(), "items").build();
        Cache<String, Item> b = items(patientManager(), "items").build();
        a.get("bystander", key -> NEW);
        for (Invalidation invalidation : Invalidation.values()) {
            b.put("item", OLD);
            assertThat(b.keys()).contains("item");

            assertThat(invalidation.action.apply(a)).isEqualTo(Delivery.DONE);
            eventually(() -> assertThat(b.peek("item")).as(invalidation.name()).isNotEqualTo(OLD));
            if (invalidation == Invalidation.ALL) {
                assertThat(b.peek("bystander")).isNull();
                a.put("bystander", NEW);
            }
            assertThat(b.peek("bystander")).isEqualTo(NEW);
        }
    }

    @Test
    void aLoadThatOutlivesItsTimeoutAndAnInvalidationIsNotStored() {
        Cache<String, Item> a =
                items(patientManager(), "items").timeout(Duration.ofMillis(200)).build();
        Cache<String, Item> b = items(patientManager(), "items").build();
        SlowLoad slow = new SlowLoad();
        assertThatThrownBy(() -> a.get("item", key -> slow.start().join())).isInstanceOf(LoadTimeoutException.class);

        b.invalidate("item");
        slow.result.complete(OLD);

        assertThat(b.get("item", key -> NEW)).isEqualTo(NEW);
        assertThat(a.peek("item")).isEqualTo(NEW);
    }

    @Test
    void callersOnTwoNodesShareOneLoad() {
        List<Cache<String, Item>> nodes = List.of(
                items(patientManager(), "items").build(),
                items(patientManager(), "items").build());
        SlowLoad slow = new SlowLoad();
        List<CompletableFuture<Item>> calls = IntStream.range(0, 32)
                .mapToObj(i -> nodes.get(i % 2).getAsync("item", key -> slow.start()))
                .toList();
        slow.started.join();
        slow.result.complete(OLD);

        assertThat(calls).map(CompletableFuture::join).containsOnly(OLD);
        assertThat(slow.starts).hasValue(1);
    }

    // The leases last an hour, so these tests would time out if one were left behind.
    @Test
    void anotherNodeLoadsAtOnceWhenTheHolderFailsOrStoresNothing() {
        Cache<String, Item> a =
                items(patientManager(), "items").storeIf((key, item) -> false).build();
        Cache<String, Item> b = items(patientManager(), "items").build();
        for (String key : List.of("fails", "unstored")) {
            SlowLoad slow = new SlowLoad();
            a.getAsync(key, k -> slow.start());
            slow.started.join();
            CompletableFuture<Item> waiting = b.getAsync(key, k -> CompletableFuture.completedFuture(NEW));

            if (key.equals("fails")) {
                slow.result.completeExceptionally(new IllegalStateException("The source is down"));
            } else {
                slow.result.complete(OLD);
            }
            assertThat(waiting).succeedsWithin(Node.PATIENCE).isEqualTo(NEW);
        }
    }

    @Test
    void awkwardKeysAreOrdinaryHits() {
        List<String> keys = List.of(
                "a/b", "..", "a\0b", "\ud83d\ude00", "Key", "key", "k".repeat(1_000), "\u4e00".repeat(1_000), "'; --");
        Cache<String, Item> a = items(patientManager(), "items").build();
        Cache<String, Item> b = items(patientManager(), "items").build();
        keys.forEach(key -> a.get(key, k -> new Item(k, 1)));

        keys.forEach(key -> assertThat(b.get(key, k -> NEW)).isEqualTo(new Item(key, 1)));
        b.invalidatePrefix("\u4e00");
        assertThat(keys.stream().filter(key -> b.peek(key) == null)).containsExactly("\u4e00".repeat(1_000));
    }

    @Test
    void closingAManagerLeavesNoThread() {
        Set<Thread> before = Node.larderThreads();
        CacheManager manager = patientManager();
        items(manager, "items").build().get("item", key -> OLD);

        manager.close();
        eventually(() -> assertThat(Node.larderThreads()).isSubsetOf(before));
    }

    protected final CacheManager manage(Larder.Builder builder) {
        CacheManager manager = builder.build();
        managers.add(manager);
        return manager;
    }

    protected final CacheManager patientManager() {
        return manage(Larder.builder()
                .store(factory())
                .storeTimeout(Node.PATIENCE)
                .maxStaleness(Node.HOUR)
                .leaseTime(Node.HOUR));
    }

    protected static CacheBuilder<String, Item> items(CacheManager manager, String name) {
        return manager.cache(name, String.class, Item.class).tags((key, item) -> Set.of("version:" + item.version()));
    }

    private static final class SlowLoad {
        final CompletableFuture<Void> started = new CompletableFuture<>();
        final CompletableFuture<Item> result = new CompletableFuture<>();
        final AtomicInteger starts = new AtomicInteger();

        CompletableFuture<Item> start() {
            starts.incrementAndGet();
            started.complete(null);
            return result.copy();
        }
    }
}
