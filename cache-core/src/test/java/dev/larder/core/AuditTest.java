package dev.larder.core;

import static dev.larder.core.Shop.JAM;
import static dev.larder.core.Shop.TEA;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.core.Shop.Change;
import dev.larder.testkit.FakeExecutor;
import dev.larder.testkit.FaultyStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code audit(share)}, through the public API alone. */
class AuditTest extends Fixture {
    private static final Tiers[] TIERS = {Tiers.LOCAL, Tiers.MEMORY_AND_STORE, Tiers.STORE_ONLY};

    /** Has no {@code equals}. */
    static final class Label {
        String text;

        Label() {}

        Label(String text) {
            this.text = text;
        }
    }

    /** Has an {@code equals} that compares its parts by identity. */
    @SuppressWarnings("ArrayRecordComponent")
    record Parcel(Label label, byte[] contents) {}

    /** The calls that bring a loader. */
    enum Reading {
        GET,
        GET_ENTRY,
        GET_ASYNC,
        FUTURE_LOADER,
        GET_ALL,
        BULK_LOADER,
        FUTURE_BULK_LOADER,
        TRY_GET_FIRST,
        THROUGH_A_VIEW
    }

    private final Shop shop = new Shop();
    private final Database database = new Database();
    private final FakeExecutor background = new FakeExecutor();

    static Stream<Tiers> tiers() {
        return Stream.of(TIERS);
    }

    static Stream<Arguments> readings() {
        return cross(TIERS, Reading.values());
    }

    static Stream<Arguments> changes() {
        return cross(TIERS, Change.values());
    }

    /** Returns a node that audits every hit, when the test runs the background's tasks. */
    private CacheManager auditing(Tiers tiers) {
        return open(builder()
                .store(shared)
                .executor(background)
                .defaults(cache -> cache.tiers(tiers).audit(1)));
    }

    private <V> V hitAndAudit(LoadingCache<String, V> cache, String key) {
        V served = cache.get(key);
        background.runAll();
        return served;
    }

    @ParameterizedTest
    @MethodSource("readings")
    void aForgottenInvalidationIsCountedAndRepaired(Tiers tiers, Reading reading) {
        LoadingCache<String, String> cache = strings(auditing(tiers)).build(database::read);
        cache.get("k");
        database.value = "v2";
        assertThat(read(cache, reading)).as("the caller does not wait").isEqualTo("v1");
        background.runAll();
        assertThat(cache.stats().audits()).isEqualTo(1);
        assertThat(cache.stats().auditMismatches()).isEqualTo(1);
        assertThat(cache.peek("k")).isNotEqualTo("v1");
        assertThat(hitAndAudit(cache, "k")).isEqualTo("v2");
        assertThat(cache.stats().auditMismatches()).isEqualTo(1);
    }

    private String read(LoadingCache<String, String> cache, Reading reading) {
        return switch (reading) {
            case GET -> cache.get("k");
            case GET_ENTRY -> cache.getEntry("k").value();
            case GET_ASYNC -> cache.getAsync("k").join();
            case FUTURE_LOADER ->
                cache.getAsync("k", key -> CompletableFuture.completedFuture(database.value))
                        .join();
            case GET_ALL -> cache.getAll(List.of("k")).get("k");
            case BULK_LOADER -> cache.getAll(List.of("k"), database::readAll).get("k");
            case FUTURE_BULK_LOADER ->
                cache.getAllAsync(List.of("k"), keys -> CompletableFuture.completedFuture(Map.of("k", database.value)))
                        .join()
                        .get("k");
            case TRY_GET_FIRST -> {
                String hit = cache.tryGet("k");
                yield hit != null ? hit : cache.get("k");
            }
            case THROUGH_A_VIEW -> cache.with(view -> view.ttl(ofHours(1))).get("k", database::read);
        };
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void listenersAndTheLogAreToldWhichEntryAndHowOld(Tiers tiers) {
        LoadingCache<String, String> prices = Shop.prices(auditing(tiers)).build(shop::price);
        List<CacheEvent<String, String>> heard = new ArrayList<>();
        prices.addListener(heard::add, CacheEvent.Type.AUDIT_MISMATCH);
        shop.setPrice(TEA, "old secret");
        prices.get(TEA);
        shop.setPrice(TEA, "new secret");
        clock.advance(ofSeconds(47));

        assertThat(logOf(() -> hitAndAudit(prices, TEA)))
                .contains("prices", TEA, "47")
                .doesNotContain("secret");
        assertThat(heard).singleElement().satisfies(event -> {
            assertThat(event.cacheName()).isEqualTo("prices");
            assertThat(event.key()).isEqualTo(TEA);
            assertThat(event.value()).isEqualTo("old secret");
            assertThat(event.age()).isEqualTo(ofSeconds(47));
        });
    }

    private static String logOf(Runnable action) {
        List<String> lines = new CopyOnWriteArrayList<>();
        StreamHandler handler = new StreamHandler() {
            @Override
            public synchronized void publish(LogRecord record) {
                lines.add(new SimpleFormatter().formatMessage(record));
            }
        };
        Logger logger = Logger.getLogger("dev.larder");
        logger.addHandler(handler);
        try {
            action.run();
        } finally {
            logger.removeHandler(handler);
        }
        return String.join("\n", lines);
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void anAuditThatFindsNothingChangesNothing(Tiers tiers) {
        CacheManager manager = auditing(tiers);
        LoadingCache<String, String> prices =
                Shop.prices(manager).ttl(ofMinutes(10)).build(shop::price);
        LoadingCache<String, String> pages = shop.pages(Shop.derived(manager, "pages"), prices);
        pages.get(TEA);
        clock.advance(ofMinutes(9));
        hitAndAudit(prices, TEA);

        assertThat(prices.stats().audits()).isEqualTo(1);
        assertThat(prices.stats().auditMismatches()).isZero();
        assertThat(prices.stats().hits()).isEqualTo(1);
        assertThat(prices.stats().misses()).isEqualTo(1);
        assertThat(pages.contains(TEA)).isTrue();
        clock.advance(ofMinutes(1));
        assertThat(prices.contains(TEA)).isFalse();
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void missesAndReadsWithoutALoaderAreNotAudited(Tiers tiers) {
        LoadingCache<String, String> cache = strings(auditing(tiers)).build(database::read);
        cache.get("k");
        cache.peek("k");
        cache.lookup("k").close();
        background.runAll();
        assertThat(database.reads).hasValue(1);
        assertThat(cache.stats().audits()).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void thatShareOfHitsIsAudited(boolean tryGetFirst) {
        LoadingCache<String, String> cache =
                strings(auditing(Tiers.LOCAL)).audit(0.1).build(database::read);
        for (int i = 0; i <= 5000; i++) {
            read(cache, tryGetFirst ? Reading.TRY_GET_FIRST : Reading.GET);
            background.runAll();
            clock.advance(ofSeconds(1));
        }
        // Seven standard deviations to either side.
        assertThat(cache.stats().audits()).isBetween(350L, 650L);
        assertThat(cache.stats().hits()).isEqualTo(5000);
    }

    @Test
    void itIsOffByDefault() {
        LoadingCache<String, String> cache =
                strings(open(builder().executor(background))).build(database::read);
        hitAndAudit(cache, "k");
        hitAndAudit(cache, "k");
        assertThat(database.reads).hasValue(1);
        assertThat(cache.settings().auditShare()).isZero();
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.1, 1.01, 10, Double.NaN})
    void aShareIsFromZeroToOne(double share) {
        assertThatThrownBy(() -> strings(Backing.MEMORY).audit(share))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("audit");
    }

    // Changes that overlap an audit

    @ParameterizedTest
    @MethodSource("changes")
    void aChangeBetweenTheHitAndItsAuditIsNoMismatch(Tiers tiers, Change change) {
        CacheManager manager = auditing(tiers);
        LoadingCache<String, String> prices = Shop.prices(manager).build(shop::price);
        prices.get(TEA);
        prices.get(TEA);
        shop.raise(manager, change);
        background.runAll();
        assertThat(prices.stats().auditMismatches()).isZero();
        assertThat(prices.get(TEA)).isEqualTo("2");
    }

    @ParameterizedTest
    @MethodSource("changes")
    void aChangeDuringAnAuditIsNoMismatchAndIsNotUndone(Tiers tiers, Change change) {
        CacheManager manager = auditing(tiers);
        LoadingCache<String, String> prices = Shop.prices(manager).build(shop::price);
        prices.get(TEA);
        prices.get(TEA, key -> {
            shop.raise(manager, change);
            return "1.5";
        });
        background.runAll();
        assertThat(prices.stats().auditMismatches()).isZero();
        assertThat(prices.get(TEA)).isEqualTo("2");
    }

    @ParameterizedTest
    @EnumSource(Change.class)
    void norIsAChangeWhoseMessageHasNotArrived(Change change) {
        FaultyStore link = new FaultyStore(shared);
        LoadingCache<String, String> prices = Shop.prices(
                        open(builder().store(link).executor(background)))
                .audit(1)
                .build(shop::price);
        prices.get(TEA);
        prices.get(TEA);
        link.dropMessages();
        shop.raise(manager(Backing.STORE), change);
        background.runAll();
        link.heal();
        assertThat(prices.stats().auditMismatches()).isZero();
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void norIsARefreshThatHasNotEnded(Tiers tiers) {
        LoadingCache<String, String> cache = strings(auditing(tiers)).build(database::read);
        cache.get("k");
        cache.get("k");
        database.value = "v2";
        Database.Pause pause = database.pauseNextRead();
        CompletableFuture<String> refresh = onThread(() -> cache.refresh("k"));
        pause.awaitReached();
        background.runAll();
        pause.release();
        refresh.join();
        assertThat(cache.stats().auditMismatches()).isZero();
        assertThat(cache.peek("k")).isEqualTo("v2");
    }

    @ParameterizedTest
    @EnumSource(names = {"KEY", "TAG", "TAG_IN_ALL_CACHES", "PREFIX", "PUT"})
    void norIsAChangeOfASourceThatStillWaitsForTheStore(Change change) {
        FaultyStore link = new FaultyStore(shared);
        CacheManager manager = open(builder().store(link).executor(background));
        LoadingCache<String, String> pages = shop.pages(
                Shop.derived(manager, "pages").tiers(Tiers.LOCAL).audit(1),
                Shop.prices(manager).build(shop::price));
        pages.get(TEA);
        pages.get(TEA);
        FaultyStore.Pause reply = link.pauseReply(FaultyStore.Operation.PUBLISH);
        CompletableFuture<Void> raised = CompletableFuture.runAsync(() -> shop.raise(manager, change), callers);
        reply.reached().join();
        background.runAll();
        reply.release();
        raised.join();
        assertThat(pages.stats().auditMismatches()).isZero();
        assertThat(pages.get(TEA)).isEqualTo("page 2");
    }

    @ParameterizedTest
    @MethodSource("changes")
    void norIsAChangeOfWhatTheEntryWasDerivedFrom(Tiers tiers, Change change) {
        CacheManager manager = auditing(tiers);
        LoadingCache<String, String> pages =
                shop.pages(Shop.derived(manager, "pages"), Shop.prices(manager).build(shop::price));
        pages.get(TEA);
        pages.get(TEA);
        shop.raise(manager, change);
        background.runAll();
        assertThat(pages.stats().auditMismatches()).isZero();
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void aChangeOfAnotherEntryHidesNoMismatch(Tiers tiers) {
        LoadingCache<String, String> prices = Shop.prices(auditing(tiers)).build(shop::price);
        prices.get(TEA);
        shop.setPrice(TEA, "2");
        prices.get(TEA);
        prices.put(JAM, "3");
        prices.invalidateTag("jam");
        background.runAll();
        assertThat(prices.stats().auditMismatches()).isEqualTo(1);
    }

    // Repairs

    @ParameterizedTest
    @EnumSource(
            value = Tiers.class,
            names = {"MEMORY_AND_STORE", "MEMORY_ONLY", "STORE_ONLY"})
    void aRepairReachesOtherNodesAndDerivedEntries(Tiers tiers) {
        LoadingCache<String, String> audited = Shop.prices(auditing(tiers)).build(shop::price);
        CacheManager other = manager(Backing.STORE);
        LoadingCache<String, String> pages = shop.pages(
                Shop.derived(other, "pages"), Shop.prices(other).tiers(tiers).build(shop::price));
        audited.get(TEA);
        pages.get(TEA);
        shop.setPrice(TEA, "2");
        hitAndAudit(audited, TEA);
        eventually(() -> pages.get(TEA).equals("page 2"));
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void aRepairedEntryStillFollowsItsSources(Tiers tiers) {
        CacheManager manager = auditing(tiers);
        LoadingCache<String, String> prices = Shop.prices(manager).audit(0).build(shop::price);
        LoadingCache<String, String> pages =
                Shop.derived(manager, "pages").build(key -> database.read(key) + " " + prices.get(key));
        pages.get(TEA);
        database.value = "v2";
        hitAndAudit(pages, TEA);
        assertThat(hitAndAudit(pages, TEA)).isEqualTo("v2 1");
        shop.raise(manager, Change.TAG);
        assertThat(pages.get(TEA)).isEqualTo("v2 2");
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void anEntryIsRepairedEvenIfTheRightValueIsNotToBeStored(Tiers tiers) {
        LoadingCache<String, String> cache =
                strings(auditing(tiers)).storeIf((key, value) -> value != null).build(database::read);
        cache.get("k");
        database.value = null;
        hitAndAudit(cache, "k");
        assertThat(cache.stats().auditMismatches()).isEqualTo(1);
        assertThat(cache.contains("k")).isFalse();
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void aRowThatABulkLoaderNoLongerFindsIsAMismatch(Tiers tiers) {
        Cache<String, String> cache = strings(auditing(tiers)).build();
        cache.put("k", "v1");
        cache.getAll(List.of("k"), keys -> Map.of());
        background.runAll();
        assertThat(cache.stats().auditMismatches()).isEqualTo(1);
        assertThat(cache.contains("k")).isFalse();
    }

    @ParameterizedTest
    @EnumSource(names = {"LOCAL", "MEMORY_AND_STORE"})
    void anAuditThatFailsLeavesTheEntryAlone(Tiers tiers) {
        LoadingCache<String, String> cache =
                strings(auditing(tiers)).cacheFailures(ofMinutes(1)).build(database::read);
        cache.get("k");
        database.failure = new IOException();
        hitAndAudit(cache, "k");
        assertThat(database.reads).hasValue(2);
        assertThat(cache.get("k")).isEqualTo("v1");
        assertThat(cache.stats().audits()).isZero();
        assertThat(cache.stats().auditMismatches()).isZero();
    }

    // Comparing

    static Stream<Arguments> values() {
        return Stream.of(
                        kind(TypeToken.of(String.class), text -> text.equals("v1") ? null : text),
                        kind(TypeToken.of(Label.class), Label::new),
                        kind(TypeToken.of(char[].class), String::toCharArray),
                        kind(new TypeToken<List<Label>>() {}, text -> List.of(new Label(text))),
                        kind(new TypeToken<Map<String, Label>>() {}, text -> Map.of("a", new Label(text))),
                        kind(TypeToken.of(Parcel.class), text -> new Parcel(new Label(text), new byte[] {1})))
                .flatMap(kind -> Stream.of(Backing.MEMORY, Backing.STORE, Backing.STORE_ONLY)
                        .map(backing -> Arguments.of(backing, kind.get()[0], kind.get()[1])));
    }

    private static <V> Arguments kind(TypeToken<V> type, Function<String, V> make) {
        return Arguments.of(type, make);
    }

    @ParameterizedTest
    @MethodSource("values")
    <V> void valuesAreComparedByContentWithOrWithoutEquals(
            Backing backing, TypeToken<V> type, Function<String, V> make) {
        CacheManager manager = backing == Backing.MEMORY
                ? open(builder().executor(background))
                : auditing(backing == Backing.STORE ? Tiers.MEMORY_AND_STORE : Tiers.STORE_ONLY);
        LoadingCache<String, V> cache =
                manager.cache("c", String.class, type).audit(1).build(key -> make.apply(database.value));
        cache.get("k");
        hitAndAudit(cache, "k");
        assertThat(cache.stats().audits()).isEqualTo(1);
        assertThat(cache.stats().auditMismatches()).isZero();

        database.value = "v2";
        hitAndAudit(cache, "k");
        assertThat(cache.stats().auditMismatches()).isEqualTo(1);
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void equalValuesMatchWhateverTheirEncoding(Tiers tiers) {
        Cache<String, Set<String>> cache = auditing(tiers)
                .cache("c", String.class, new TypeToken<Set<String>>() {})
                .build();
        cache.put("k", new HashSet<>(List.of("a", "b")));
        cache.get("k", key -> new LinkedHashSet<>(List.of("b", "a")));
        background.runAll();
        assertThat(cache.stats().audits()).isEqualTo(1);
        assertThat(cache.stats().auditMismatches()).isZero();
    }

    @Test
    void aRecordWithNoEncodingIsComparedOnlyIfAllItsPartsHaveEquals() {
        record Job(String name, List<Object> parts) {}
        LoadingCache<String, Object> cache = auditing(Tiers.LOCAL)
                .cache("c", String.class, Object.class)
                .build(key -> new Job(database.read(key), List.of(key.equals("plain") ? "part" : new Thread())));
        cache.getAll(List.of("plain", "with a thread"));
        hitAndAudit(cache, "with a thread");
        assertThat(cache.stats().auditMismatches()).isZero();

        database.value = "v2";
        hitAndAudit(cache, "plain");
        assertThat(cache.stats().auditMismatches()).isEqualTo(1);
    }

    @Test
    void aValueWithNeitherEqualsNorAnEncodingIsNeverAMismatch() {
        LoadingCache<String, Thread> cache =
                auditing(Tiers.LOCAL).cache("c", String.class, Thread.class).build(key -> new Thread());
        Thread first = cache.get("k");
        hitAndAudit(cache, "k");
        assertThat(cache.stats().auditMismatches()).isZero();
        assertThat(cache.peek("k")).isSameAs(first);
    }

    // The load on the origin, and on callers

    @Test
    void aSlowOriginIsGivenFewAuditsAtOnceAndOneOfAKey() {
        Cache<String, String> cache = strings(auditing(Tiers.LOCAL)).build();
        List<String> keys = Shop.teas(1000);
        keys.forEach(key -> cache.put(key, "v1"));
        List<String> audited = new ArrayList<>();
        CompletableFuture<String> answer = new CompletableFuture<>();
        for (String key : keys) {
            for (int i = 0; i < 3; i++) {
                assertThat(cache.getAsync(key, asked -> {
                            audited.add(asked);
                            return answer;
                        }))
                        .isCompletedWithValue("v1");
            }
            background.runAll();
        }
        assertThat(audited).doesNotHaveDuplicates().hasSizeBetween(1, 100);

        answer.complete("v1");
        background.runAll();
        clock.advance(ofMinutes(1));
        cache.get("tea/999", key -> "v2");
        background.runAll();
        assertThat(cache.stats().auditMismatches()).as("audits go on").isEqualTo(1);
    }

    @Test
    void aFailingOriginIsNotAskedOnEveryHit() {
        LoadingCache<String, String> cache = strings(auditing(Tiers.LOCAL)).build(database::read);
        cache.get("k");
        clock.advance(ofSeconds(1));
        database.failure = new IOException();
        for (int i = 0; i < 2000; i++) {
            hitAndAudit(cache, "k");
        }
        assertThat(database.reads).hasValueLessThan(30);
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void noCallerWaitsForAnAuditThatHangs(Tiers tiers) {
        LoadingCache<String, String> cache =
                strings(Backing.STORE).tiers(tiers).ttl(ofMinutes(1)).audit(1).build(database::read);
        cache.get("k");
        Database.Pause audit = database.pauseNextRead();
        cache.get("k");
        audit.awaitReached();
        try {
            assertThat(cache.get("k")).isEqualTo("v1");
            database.value = "v2";
            clock.advance(ofMinutes(1));
            assertThat(cache.getAsync("k")).succeedsWithin(ofSeconds(10)).isEqualTo("v2");
        } finally {
            audit.release();
        }
    }
}
