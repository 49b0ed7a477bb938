package dev.larder.core;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.Lookup;
import dev.larder.Tiers;
import dev.larder.core.support.Futures;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.FaultyStore.Capability;
import dev.larder.testkit.FaultyStore.Operation;
import dev.larder.testkit.InMemoryStore;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several managers on one store. */
class NodesTest extends Fixture {
    private final Database database = new Database();

    @ParameterizedTest
    @EnumSource(
            value = Backing.class,
            names = {"STORE", "STORE_ONLY", "CHAIN"})
    void nodesShareOneLoad(Backing backing) {
        List<LoadingCache<String, String>> nodes = Stream.generate(
                        () -> strings(backing).build(database::read))
                .limit(3)
                .toList();
        Database.Pause pause = database.pauseNextRead();
        List<CompletableFuture<String>> gets = IntStream.range(0, 30)
                .mapToObj(i -> nodes.get(i % 3).getAsync("k"))
                .toList();
        pause.awaitReached();
        pause.release();
        assertThat(Futures.all(gets).join()).containsOnly("v1");
        assertThat(database.reads).hasValue(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fails", "is not to be stored", "is too large"})
    void anotherNodeLoadsAtOnceIfTheHoldersValue(String fate) {
        CompletableFuture<String> result = new CompletableFuture<>();
        Cache<String, String> holder = strings(Backing.STORE)
                .storeIf((key, value) -> !value.isEmpty())
                .maxValueBytes(10)
                .build();
        holder.getAsync("k", key -> result);
        CompletableFuture<String> other =
                strings(Backing.STORE).build(database::read).getAsync("k");
        assertThat(other).isNotDone();
        switch (fate) {
            case "fails" -> result.completeExceptionally(new IOException());
            case "is too large" -> result.complete("x".repeat(11));
            default -> result.complete("");
        }
        assertThat(other.join()).isEqualTo("v1");
        assertThat(holder.stats().rejectedValues()).isEqualTo(fate.equals("is too large") ? 1 : 0);
    }

    @Test
    void aLiveHolderRenewsAndADeadOnesLeaseRunsOut() {
        FaultyStore link = new FaultyStore(shared);
        Cache<String, String> holder =
                strings(open(builder().store(link).leaseTime(ofMillis(150)))).build();
        holder.getAsync("k", key -> new CompletableFuture<>());
        CompletableFuture<String> other =
                strings(Backing.STORE).build(database::read).getAsync("k");
        for (int i = 0; i < 3; i++) {
            clock.advance(ofMillis(100));
            long renewals = link.calls(Operation.RENEW);
            eventually(() -> link.calls(Operation.RENEW) > renewals + 1);
        }
        assertThat(other).isNotDone();

        link.drop();
        eventually(() -> {
            clock.advance(ofMillis(150));
            return other.isDone();
        });
        assertThat(other.join()).isEqualTo("v1");
        link.heal();
    }

    @ParameterizedTest
    @EnumSource(
            value = Backing.class,
            names = {"STORE", "MEMORY_ONLY", "CHAIN"})
    void otherNodesFollowEveryKindOfChange(Backing backing) {
        LoadingCache<String, String> a =
                strings(backing).tags((key, value) -> Set.of("t")).build(database::read);
        LoadingCache<String, String> b =
                strings(backing).tags((key, value) -> Set.of("t")).build(database::read);
        List<Runnable> changes = List.of(
                () -> a.invalidate("k"),
                a::invalidateAll,
                () -> a.invalidatePrefix("k"),
                () -> a.invalidatePattern("?"),
                () -> a.invalidateTag("t"),
                () -> a.put("k", database.value),
                () -> a.refresh("k"));
        for (Runnable change : changes) {
            assertThat(b.get("k")).isEqualTo(database.value);
            database.value = "change " + changes.indexOf(change);
            change.run();
            eventually(() -> b.get("k").equals(database.value));
        }
    }

    @Test
    void oneNodesRefreshAheadServesAll() {
        List<LoadingCache<String, String>> nodes = Stream.generate(
                        () -> strings(Backing.STORE).refreshAfter(ofMinutes(1)).build(database::read))
                .limit(2)
                .toList();
        nodes.forEach(node -> node.get("k"));
        database.value = "v2";
        clock.advance(ofMinutes(1));
        eventually(() -> nodes.stream().map(node -> node.get("k")).toList().equals(List.of("v2", "v2")));
        assertThat(database.reads).hasValue(2);
    }

    @Test
    void aRefreshThatTheStoreRefusesLeavesNoOldValue() {
        Cache<String, String> cache = strings(Backing.STORE_WITHOUT_TAGS).build();
        cache.put("k", "old");
        String refreshed = cache.refresh("k", key -> {
            cache.invalidateTag("unrelated"); // without a tag index, this voids every lease
            return "new";
        });
        assertThat(refreshed).isEqualTo("new");
        assertThat(cache.peek("k")).isNotEqualTo("old");
    }

    @Test
    void aRefreshThatAnUnheardPutOvertakesLeavesThatPutAlone() {
        FaultyStore deaf = new FaultyStore(shared);
        Cache<String, String> refreshing = strings(open(builder().store(deaf))).build();
        Cache<String, String> other = strings(Backing.STORE).build();
        refreshing.put("k", "old");
        deaf.dropMessages();
        refreshing.refresh("k", key -> {
            other.put(key, "put");
            return "refreshed";
        });
        assertThat(refreshing.peek("k")).isEqualTo("put");
        assertThat(other.peek("k")).isEqualTo("put");
    }

    @Test
    void aLookupThatCannotLapseHoldsNothing() {
        Cache<String, String> cache = strings(open(builder().store(shared).scheduler((delay, task) -> {
                    throw new IllegalStateException();
                })))
                .build();
        assertThat(cache.lookup("k").fill("v")).isFalse();
        assertThat(shared.scan("", null).join().keys()).isEmpty();
    }

    @Test
    void aLocalCacheStaysOutOfIt() {
        Cache<String, Thread> local = manager(Backing.STORE)
                .cache("c", String.class, Thread.class)
                .tiers(Tiers.LOCAL)
                .build();
        local.put("k", Thread.currentThread());
        assertThat(shared.scan("", null).join().keys()).isEmpty();
    }

    @Test
    void withoutAFeedMemoryIsTrustedForMaxStalenessOnly() {
        LoadingCache<String, String> b = strings(
                        open(builder().maxStaleness(ofSeconds(5)).store(new FaultyStore(shared, Capability.FEED))))
                .build(database::read);
        b.get("k");
        strings(Backing.STORE).build().put("k", "v2");
        assertThat(b.get("k")).isEqualTo("v1");
        clock.advance(ofSeconds(5));
        assertThat(b.get("k")).isEqualTo("v2");
    }

    @Test
    void aMessageThatCannotBeReadClearsMemory() {
        LoadingCache<String, String> cache = strings(Backing.MEMORY_ONLY).build(database::read);
        cache.get("k");
        shared.feed().orElseThrow().publish("2\nfrom a newer release");
        eventually(() -> !cache.contains("k"));
    }

    @Test
    void aChainFillsItsNearStoreAndDistrustsItAfterARestart() {
        InMemoryStore near = new InMemoryStore(clock);
        FaultyStore far = new FaultyStore(shared);
        Supplier<CacheManager> node =
                () -> open(builder().store(near, far).defaults(cache -> cache.tiers(Tiers.STORE_ONLY)));
        Cache<String, String> other = strings(Backing.STORE).build();
        other.put("k", "v1");
        try (CacheManager first = node.get()) {
            LoadingCache<String, String> cache = strings(first).build(key -> "loaded");
            assertThat(List.of(cache.get("k"), cache.get("k"))).containsOnly("v1");
            assertThat(far.calls(Operation.ACQUIRE)).isEqualTo(1);
        }
        other.put("k", "v2");
        assertThat(strings(node.get()).build().peek("k")).isEqualTo("v2");
    }

    @Test
    void aChainPassesOverItsCopiesOnceItsFeedHasBeenSilentForMaxStaleness() {
        FaultyStore far = new FaultyStore(shared);
        LoadingCache<String, String> cache = strings(
                        open(builder().maxStaleness(ofSeconds(5)).store(new InMemoryStore(clock), far)))
                .build(key -> "loaded");
        Cache<String, String> other = strings(Backing.STORE).build();
        List<String> keys = List.of("get", "getAsync", "peek");
        keys.forEach(key -> cache.put(key, "old"));

        far.dropMessages();
        keys.forEach(key -> other.put(key, "new"));
        clock.advance(ofSeconds(5));

        assertThat(List.of(cache.get("get"), cache.getAsync("getAsync").join(), cache.peek("peek")))
                .containsOnly("new");
        far.heal();
    }

    @Test
    void aDamagedOrIncompatibleEntryIsACountedMiss() {
        String key = "larder:c:'k'";
        LoadingCache<String, String> cache = strings(Backing.STORE_ONLY).build(database::read);
        List<Runnable> faults = List.of(
                () -> shared.put(key, "junk".getBytes(StandardCharsets.UTF_8), ofHours(1)),
                () -> {
                    byte[] bytes = shared.get(key).join().orElseThrow().clone();
                    bytes[bytes.length - 5] ^= 1;
                    shared.put(key, bytes, ofHours(1));
                },
                () -> strings(Backing.STORE).schemaVersion(2).build().put("k", "other schema"),
                () -> manager(Backing.STORE)
                        .cache("c", String.class, Long.class)
                        .build()
                        .put("k", 42L));
        for (Runnable fault : faults) {
            fault.run();
            assertThat(List.of(cache.get("k"), cache.get("k"))).containsOnly("v1");
        }
        assertThat(cache.stats().unreadableEntries()).isEqualTo(4);
        assertThat(database.reads).hasValue(4);
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void theFirstLookupToFillWins(Backing backing) {
        Cache<String, String> cache = strings(backing).build();
        Lookup<String> forgotten = cache.lookup("k");
        Lookup<String> second = cache.lookupAsync("k").join();
        assertThat(second.entry()).isEmpty();
        assertThat(second.fillAsync("second").join()).isTrue();
        assertThat(forgotten.fill("first")).isFalse();
        assertThat(cache.lookup("k").entry().orElseThrow().value()).isEqualTo("second");
        assertThat(clock.pending()).isZero();
    }

    @Test
    void nodesThatMeetALookupAtOnceStillShareOneLoad() {
        strings(Backing.STORE).build().lookup("k");
        FaultyStore link = new FaultyStore(shared);
        Cache<String, String> slow = strings(open(builder().store(link))).build();
        FaultyStore.Pause sawTheLookup = link.pauseReply(Operation.ACQUIRE);
        CompletableFuture<String> second = slow.getAsync("k", key -> CompletableFuture.completedFuture("second"));
        sawTheLookup.reached().join();

        Database.Pause loading = database.pauseNextRead();
        CompletableFuture<String> first =
                strings(Backing.STORE).build(database::read).getAsync("k");
        loading.awaitReached();
        sawTheLookup.release();
        eventually(() -> second.isDone() || link.calls(Operation.ACQUIRE) > 2);
        loading.release();

        assertThat(first.join()).isEqualTo("v1");
        assertThat(second.join()).isEqualTo("v1");
    }

    @Test
    void aForgottenLookupHoldsNobodyUp() {
        Lookup<String> forgotten = strings(Backing.STORE).build().lookup("a");
        strings(Backing.STORE).build().lookup("b");
        Cache<String, String> other = strings(Backing.STORE).build();
        assertThat(other.get("a", key -> "loaded")).isEqualTo("loaded");
        assertThat(other.lookup("b").fill("filled")).isTrue();
        assertThat(forgotten.fill("late")).isFalse();

        Lookup<String> lapsed = other.lookup("c");
        clock.advance(ofMinutes(5));
        assertThat(lapsed.fill("late")).isFalse();
    }
}
