package dev.larder.core;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.LoadingCache;
import dev.larder.Tiers;
import dev.larder.spi.CacheStore;
import dev.larder.spi.Leases;
import dev.larder.spi.Tags;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.FaultyStore.Operation;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Promise 3: a store's outage is not the application's. */
class OutageTest extends Fixture {
    enum Fault {
        FAIL(FaultyStore::fail),
        STALL(FaultyStore::stall),
        DROP(FaultyStore::drop);

        @SuppressWarnings("ImmutableEnumChecker")
        final Consumer<FaultyStore> start;

        Fault(Consumer<FaultyStore> start) {
            this.start = start;
        }
    }

    private final Database database = new Database();
    private final FaultyStore link = new FaultyStore(shared);
    private CacheManager manager;
    private LoadingCache<String, String> cache;
    private LoadingCache<String, String> other;

    @BeforeEach
    void twoNodes() {
        // Calls that are not held back complete at once, so even this timeout cannot fire by accident.
        manager = open(builder().store(link).storeTimeout(ofMillis(50)).maxStaleness(ofSeconds(1)));
        cache = strings(manager).tags((key, value) -> Set.of("t")).build(database::read);
        other = strings(Backing.STORE).tags((key, value) -> Set.of("t")).build(database::read);
    }

    private boolean isUp() {
        return manager.stores().get(0).available();
    }

    private void heal() {
        link.heal();
        eventually(this::isUp);
    }

    @ParameterizedTest
    @EnumSource(Fault.class)
    void callsWaitOnceAndThenLeaveTheStoreAlone(Fault fault) {
        fault.start.accept(link);
        assertThat(cache.get("a")).isEqualTo("v1");
        assertThat(isUp()).isFalse();
        long acquires = link.calls(Operation.ACQUIRE);
        assertThat(cache.getAsync("b", CompletableFuture::completedFuture)).isCompletedWithValue("b");
        assertThat(cache.invalidateAsync("c")).isCompletedWithValue(Delivery.PENDING);
        assertThat(cache.getEntry("a").source()).isEqualTo(CacheEntry.Source.MEMORY);
        assertThat(link.calls(Operation.ACQUIRE)).isEqualTo(acquires);

        clock.advance(ofSeconds(1));
        assertThat(cache.getEntry("a").source()).isEqualTo(CacheEntry.Source.LOADER);
        heal();
        cache.get("d");
        assertThat(other.peek("d")).isEqualTo("v1");
        assertThat(other.get("a")).as("no lease of the outage is left").isEqualTo("v1");
    }

    static Stream<Arguments> faultsAndChanges() {
        return cross(Fault.values(), new String[] {"key", "prefix", "tag", "all", "put", "refresh"});
    }

    @ParameterizedTest
    @MethodSource("faultsAndChanges")
    void aChangeHoldsHereAtOnceAndArrivesLater(Fault fault, String change) {
        cache.get("k");
        other.get("k");
        fault.start.accept(link);
        database.value = "v2";
        switch (change) {
            case "key" -> assertThat(cache.invalidate("k")).isEqualTo(Delivery.PENDING);
            case "prefix" -> assertThat(cache.invalidatePrefix("k")).isEqualTo(Delivery.PENDING);
            case "tag" -> assertThat(manager.invalidateTag("t")).isEqualTo(Delivery.PENDING);
            case "all" -> assertThat(cache.invalidateAll()).isEqualTo(Delivery.PENDING);
            case "put" -> assertThat(cache.put("k", "v2")).isEqualTo(Delivery.PENDING);
            default -> cache.refresh("k");
        }
        assertThat(cache.get("k")).isEqualTo("v2");
        assertThat(manager.stores().get(0).pendingInvalidations()).isEqualTo(1);

        link.heal();
        eventually(() -> {
            clock.advance(ofSeconds(1)); // so that memory does not answer
            assertThat(cache.get("k")).isEqualTo("v2");
            return isUp();
        });
        assertThat(manager.stores().get(0).pendingInvalidations()).isZero();
        eventually(() -> other.get("k").equals("v2"));
    }

    @Test
    void aPutThatWasHeldUpDoesNotLandAfterAnotherNodesInvalidation() {
        link.stall();
        assertThat(cache.put("k", "old")).isEqualTo(Delivery.PENDING);
        other.invalidate("k");
        link.heal();
        assertThat(other.peek("k")).isNull();
    }

    @Test
    void invalidationsDuringTheReplayDoNotProlongIt() {
        FaultyStore patient = new FaultyStore(shared);
        CacheManager busy = open(builder().store(patient));
        Cache<String, String> written = strings(busy).build();
        patient.fail();
        assertThat(written.invalidate("queued")).isEqualTo(Delivery.PENDING);
        FaultyStore.Pause replay = patient.pauseReply(FaultyStore.Operation.DELETE);
        patient.heal();
        replay.reached().join();

        assertThat(written.invalidate("new")).isEqualTo(Delivery.DONE);
        assertThat(busy.stores().get(0).available()).isFalse();
        assertThat(busy.stores().get(0).pendingInvalidations()).isEqualTo(1);
        replay.release();
        eventually(() -> busy.stores().get(0).available());
    }

    @Test
    void aFullQueueCollapsesIntoClearingTheCache() {
        List.of("first", "last", "untouched").forEach(other::get);
        Cache<String, String> unrelated = manager.cache("unrelated", String.class, String.class)
                .tiers(Tiers.STORE_ONLY)
                .build();
        unrelated.put("k", "v");
        link.fail();
        cache.invalidate("first");
        IntStream.range(0, 10_050).forEach(i -> cache.invalidate("k" + i));
        cache.invalidate("last");
        assertThat(manager.stores().get(0).pendingInvalidations()).isEqualTo(1);

        heal();
        eventually(() -> Stream.of("first", "last", "untouched").noneMatch(other::contains));
        eventually(() -> unrelated.contains("k"));
    }

    @ParameterizedTest
    @EnumSource(Fault.class)
    void aNodeThatWasCutOffCatchesUp(Fault fault) {
        cache.getAll(List.of("a", "b"));
        fault.start.accept(link);
        other.put("a", "v2");
        heal();
        eventually(() -> cache.get("a").equals("v2"));
        other.put("b", "v2");
        eventually(() -> cache.get("b").equals("v2"));
    }

    @Test
    void aSilentlyDeadFeedEndsTrustWithinMaxStaleness() {
        cache.get("k");
        link.dropMessages();
        database.value = "v2";
        other.invalidate("k");
        clock.advance(ofSeconds(1));
        assertThat(cache.get("k")).isEqualTo("v2");
    }

    @Test
    void norIsALoadThatBeganBeforeThatJoined() {
        Database.Pause pause = database.pauseNextRead();
        cache.getAsync("k");
        pause.awaitReached();
        link.dropMessages();
        database.value = "v2";
        other.invalidate("k");
        clock.advance(ofSeconds(1));
        CompletableFuture<String> later = cache.getAsync("k");
        pause.release();
        assertThat(later.join()).isEqualTo("v2");
    }

    @Test
    void heartbeatsKeepOldEntriesTrusted() {
        Cache<String, String> patient = strings(open(builder().store(shared).maxStaleness(ofMillis(200))))
                .build();
        patient.put("k", "v");
        clock.advance(ofHours(1));
        eventually(() -> patient.keys().contains("k"));
    }

    @Test
    void aManagerStartsWhileItsStoreIsDownAndDeliversOnClose() {
        other.get("k");
        link.fail();
        CacheManager late = open(builder().store(link));
        assertThat(late.stores().get(0).available()).isFalse();
        assertThat(late.invalidate("c", "k")).isEqualTo(Delivery.PENDING);
        link.heal();
        late.close();
        assertThat(shared.get("larder:c:'k'").join()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "too few", "nulls", "error"})
    void aStoreThatBreaksItsContractIsAnOutage(String fault) {
        Leases broken = standIn(Leases.class, shared.leases().orElseThrow(), "acquire", () -> switch (fault) {
            case "null" -> CompletableFuture.completedFuture(null);
            case "too few" -> CompletableFuture.completedFuture(List.of());
            case "nulls" -> CompletableFuture.completedFuture(Collections.singletonList(null));
            default -> throw new AssertionError("not implemented");
        });
        CacheStore store = standIn(CacheStore.class, shared, "leases", () -> Optional.of(broken));
        CompletableFuture<String> read =
                strings(open(builder().store(store))).build(database::read).getAsync("k");
        eventually(read::isDone);
        assertThat(read).isCompletedWithValue("v1");
    }

    @Test
    void soIsATagIndexThatAnswersNull() {
        CompletableFuture<Boolean> answer = new CompletableFuture<>();
        Tags broken = (prefix, tag) -> answer;
        CacheStore store = standIn(CacheStore.class, shared, "tags", () -> Optional.of(broken));
        CompletableFuture<Delivery> delivery = open(builder().store(store)).invalidateTagAsync("t");
        answer.complete(null);
        eventually(delivery::isDone);
        assertThat(delivery).isCompletedWithValue(Delivery.PENDING);
    }

    private static <T> T standIn(Class<T> type, T real, String name, Supplier<Object> answer) {
        InvocationHandler handler = (proxy, method, arguments) ->
                method.getName().equals(name) ? answer.get() : method.invoke(real, arguments);
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }
}
