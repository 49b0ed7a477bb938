package dev.larder.core;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.Expiry;
import dev.larder.LoadingCache;
import dev.larder.testkit.FakeClock;
import dev.larder.testkit.FaultyStore;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ExpiryTest extends Fixture {
    private final Database database = new Database();

    private void assertLivesFor(Cache<String, String> cache, String key, Duration left) {
        clock.advance(left.minusMillis(1));
        assertThat(cache.contains(key)).isTrue();
        clock.advance(ofMillis(1));
        assertThat(cache.contains(key)).isFalse();
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void anEntryExpiresAtItsTtl(Backing backing) {
        LoadingCache<String, String> cache = strings(backing).ttl(ofMinutes(10)).build(database::read);
        cache.get("k");
        assertLivesFor(cache, "k", ofMinutes(10));
        cache.get("k");
        assertThat(database.reads).hasValue(2);
        cache.put("own", "v", ofHours(1));
        assertLivesFor(cache, "own", ofHours(1));
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void byDefaultItNeverDoes(Backing backing) {
        LoadingCache<String, String> cache = strings(backing).build(database::read);
        cache.get("k");
        clock.advance(Duration.ofDays(10_000));
        assertThat(cache.getEntry("k").deadline()).isEmpty();
        assertThat(database.reads).hasValue(1);
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aLifetimeCanBeComputedAndZeroStoresNothing(Backing backing) {
        LoadingCache<String, String> cache =
                strings(backing).ttl((key, value) -> ofSeconds(key.length())).build(database::read);
        cache.get("");
        cache.get("abc");
        assertThat(cache.contains("")).isFalse();
        assertLivesFor(cache, "abc", ofSeconds(3));

        cache.put("abc", "old");
        cache.put("abc", "new", Duration.ZERO);
        assertThat(cache.contains("abc")).isFalse();
    }

    @Test
    void aReadThatJoinsAfterTheDeadlineDoesNotGetTheValue() {
        strings(Backing.STORE).build().put("k", "old", ofSeconds(10));
        FaultyStore link = new FaultyStore(shared);
        LoadingCache<String, String> cache =
                strings(open(builder().store(link))).build(database::read);
        FaultyStore.Pause slowReply = link.pauseReply(FaultyStore.Operation.ACQUIRE);
        CompletableFuture<String> inTime = cache.getAsync("k");
        slowReply.reached().join();

        clock.advance(ofSeconds(10));
        CompletableFuture<String> tooLate = cache.getAsync("k");
        slowReply.release();

        assertThat(inTime.join()).isEqualTo("old");
        assertThat(tooLate.join()).isEqualTo("v1");
    }

    @Test
    void anEntryCanExpireAtAnInstant() {
        Instant end = clock.instant().plusSeconds(90);
        LoadingCache<String, String> cache =
                strings(Backing.MEMORY).expiry(Expiry.at((key, value) -> end)).build(database::read);
        assertThat(cache.getEntry("k").deadline()).contains(end);
        clock.shiftWallClock(ofHours(-1));
        assertLivesFor(cache, "k", ofSeconds(90));
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void readsCanResetTheDeadlineButPeeksDoNot(Backing backing) {
        LoadingCache<String, String> cache =
                strings(backing).ttl(ofMinutes(10)).expiry("sliding").build(database::read);
        for (int i = 0; i < 5; i++) {
            clock.advance(ofMinutes(9));
            cache.get("k");
        }
        assertThat(database.reads).hasValue(1);
        assertLivesFor(cache, "k", ofMinutes(10));
    }

    @Test
    void readsCanAddToTheDeadline() {
        LoadingCache<String, String> cache = strings(Backing.MEMORY)
                .expiry(Expiry.fixed(ofMinutes(10)).slidingBy(ofMinutes(1)))
                .build(database::read);
        IntStream.range(0, 4).forEach(i -> cache.get("k"));
        assertLivesFor(cache, "k", ofMinutes(13));
    }

    @Test
    void aFunctionCanMoveTheDeadlineAndAThrottleSparesTheStore() {
        FaultyStore store = new FaultyStore(shared);
        Expiry<String, String> doubling = Expiry.<String, String>fixed(ofMinutes(10))
                .slidingWith((key, value, left) -> left.multipliedBy(2))
                .throttled(ofMinutes(2));
        LoadingCache<String, String> cache =
                strings(open(builder().store(store))).expiry(doubling).build(database::read);
        cache.get("k");
        cache.get("k");
        clock.advance(ofMinutes(2));
        cache.get("k");
        cache.get("k");

        assertThat(store.calls(FaultyStore.Operation.EXTEND)).isEqualTo(1);
        assertLivesFor(strings(Backing.STORE_ONLY).build(), "k", ofMinutes(16));
    }

    @Test
    void jitterOnlyShortens() {
        LoadingCache<String, String> cache =
                strings(Backing.MEMORY).ttl(ofSeconds(100)).jitter(0.2).build(database::read);
        Set<Instant> deadlines = IntStream.range(0, 200)
                .mapToObj(i -> cache.getEntry("k" + i).deadline().orElseThrow())
                .collect(Collectors.toSet());
        assertThat(deadlines)
                .hasSizeGreaterThan(100)
                .allSatisfy(deadline -> assertThat(deadline)
                        .isBetween(
                                clock.instant().plusSeconds(80), clock.instant().plusSeconds(100)));
    }

    @Test
    void expiredEntriesAreFreedWithoutBeingTouched() {
        CacheManager manager = manager(Backing.MEMORY);
        Cache<String, String> swept = strings(manager).build();
        Cache<String, String> unswept = manager.cache("off", String.class, String.class)
                .backgroundExpiry(false)
                .build();
        for (Cache<String, String> cache : List.of(swept, unswept)) {
            cache.put("late", "v", ofHours(1));
            cache.put("early", "v", ofMinutes(1));
            cache.put("never", "v");
        }
        clock.advance(ofMinutes(1));
        assertThat(swept.stats().size()).isEqualTo(2);
        clock.advance(ofHours(1));
        assertThat(swept.stats().size()).isEqualTo(1);
        assertThat(swept.stats().expirations()).isEqualTo(2);
        assertThat(unswept.stats().size()).isEqualTo(3);
        assertThat(unswept.keys()).containsExactly("never");
        assertThat(clock.pending()).isZero();
    }

    @Test
    void soTheyAreOnTheRealClockAndTheTickingOne() {
        for (Larder.Builder builder : List.of(Larder.builder(), Larder.builder().tickingClock(ofMillis(1)))) {
            Cache<String, String> cache =
                    strings(open(builder)).ttl(ofMillis(20)).build();
            cache.put("k", "v");
            eventually(() -> cache.stats().expirations() == 1);
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = Backing.class,
            names = {"STORE", "BASIC_STORE", "CHAIN"})
    void anEntryKeepsItsDeadlineOnAnotherNode(Backing backing) {
        Function<CacheBuilder<String, String>, LoadingCache<String, String>> build =
                cache -> cache.ttl(ofMinutes(10)).staleIfError(ofHours(1)).build(key -> {
                    clock.advance(ofMillis(30));
                    return "v";
                });
        CacheEntry<String> loaded = build.apply(strings(backing)).getEntry("k");
        clock.advance(ofMinutes(4));
        LoadingCache<String, String> other = build.apply(strings(backing));
        CacheEntry<String> copied = other.getEntry("k");

        assertThat(List.of(loaded.source(), copied.source(), other.getEntry("k").source()))
                .containsExactly(CacheEntry.Source.LOADER, CacheEntry.Source.STORE, CacheEntry.Source.MEMORY);
        assertThat(copied.age()).isEqualTo(ofMinutes(4));
        assertThat(copied.loadTime()).isEqualTo(ofMillis(30));
        assertThat(copied.deadline()).isEqualTo(loaded.deadline());
        assertLivesFor(other, "k", ofMinutes(6));
    }

    @Test
    void theWritersWallClockDoesNotMatter() {
        FakeClock skewed = new FakeClock();
        skewed.shiftWallClock(
                Duration.between(skewed.instant(), clock.instant()).minusHours(1));
        strings(open(builder().clock(skewed).store(shared)))
                .ttl(ofMinutes(10))
                .build()
                .put("k", "v");
        assertLivesFor(strings(Backing.STORE).build(), "k", ofMinutes(10));
    }

    @Test
    void anEndlessStaleWindowDoesNotMakeAStoredEntryEndless() {
        strings(Backing.STORE)
                .ttl(ofMinutes(1))
                .staleIfError(Expiry.FOREVER)
                .build()
                .put("k", "v");
        Cache<String, String> other = strings(Backing.STORE).build();
        assertThat(other.peek("k")).isEqualTo("v");
        clock.advance(ofMinutes(1));
        assertThat(other.peek("k")).isNull();
    }

    @Test
    void backgroundExpiryGoesOnAfterTheSchedulerHasRefusedOnce() {
        AtomicBoolean refused = new AtomicBoolean();
        Cache<String, String> cache = strings(open(builder().scheduler((delay, task) -> {
                    if (!refused.getAndSet(true)) {
                        throw new RejectedExecutionException();
                    }
                    return clock.schedule(delay, task);
                })))
                .ttl(ofMinutes(1))
                .build();
        cache.put("a", "v");
        cache.put("b", "v");
        clock.advance(ofMinutes(2));
        assertThat(cache.stats().size()).isZero();
    }
}
