package dev.larder.core;

import static dev.larder.core.Shop.JAM;
import static dev.larder.core.Shop.TEA;
import static dev.larder.core.Shop.derived;
import static dev.larder.core.Shop.teas;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.CompositeKey;
import dev.larder.Expiry;
import dev.larder.Loader;
import dev.larder.LoadingCache;
import dev.larder.Lookup;
import dev.larder.Tiers;
import dev.larder.core.Shop.Change;
import dev.larder.testkit.FakeExecutor;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code trackDependencies()} on one node, through the public API alone. */
class DerivedValuesTest extends Fixture {
    private static final Backing[] USUAL = {Backing.MEMORY, Backing.STORE, Backing.STORE_ONLY};

    /** The ways in which a loader can read a price that is cached. */
    enum Reading {
        GET,
        GET_ENTRY,
        GET_ASYNC,
        GET_ALL,
        GET_ALL_ASYNC,
        TRY_GET,
        PEEK,
        PEEK_ASYNC,
        LOOKUP,
        THROUGH_A_VIEW
    }

    /** The ways in which a loader can have another thread read for it. */
    enum Handover {
        RUNNABLE,
        EXECUTOR,
        ATTACH
    }

    /** The reasons for which a cache may not hold a value that it has returned. */
    enum Unheld {
        CONDITION,
        NO_LIFETIME,
        DISABLED,
        TOO_LARGE,
        EVICTED
    }

    private final Shop shop = new Shop();
    private final Database slow = new Database();
    private final FakeExecutor background = new FakeExecutor();
    private CacheManager manager;
    private LoadingCache<String, String> prices;
    private LoadingCache<String, String> pages;
    private LoadingCache<String, String> menus;

    static Stream<Backing> backings() {
        return Stream.of(USUAL);
    }

    static Stream<Arguments> everyBackingAndChange() {
        return cross(Backing.values(), Change.values());
    }

    static Stream<Arguments> changes() {
        return cross(USUAL, Change.values());
    }

    static Stream<Arguments> readings() {
        return cross(USUAL, Reading.values());
    }

    static Stream<Arguments> handovers() {
        return cross(USUAL, Handover.values());
    }

    static Stream<Arguments> unheldSources() {
        return cross(new Backing[] {Backing.MEMORY, Backing.STORE}, Unheld.values());
    }

    static Stream<Arguments> tiers() {
        return cross(Tiers.values(), Tiers.values());
    }

    private void declare(Backing backing) {
        declare(manager(backing), options -> options, options -> options);
    }

    private void declare(
            CacheManager on,
            UnaryOperator<CacheBuilder<String, String>> ofPrices,
            UnaryOperator<CacheBuilder<String, String>> ofPages) {
        manager = on;
        prices = ofPrices.apply(Shop.prices(manager)).build(shop::price);
        pages = shop.pages(ofPages.apply(derived(manager, "pages")), prices);
        menus = Shop.menus(manager, pages);
    }

    private CacheManager withBackgroundQueue(Backing backing) {
        Larder.Builder builder = builder().executor(background);
        Tiers tiers = backing == Backing.STORE_ONLY ? Tiers.STORE_ONLY : Tiers.MEMORY_AND_STORE;
        return open(backing == Backing.MEMORY ? builder : builder.store(shared).defaults(cache -> cache.tiers(tiers)));
    }

    private LoadingCache<String, String> offers(Loader<String, String> loader) {
        return derived(manager, "offers").build(loader);
    }

    /** Checks that the cache keeps what it builds from the price of tea, until that is raised. */
    private void assertFollowsTea(LoadingCache<String, String> cache, Change change) {
        assertThat(cache.get(TEA)).endsWith("1");
        assertThat(cache.getEntry(TEA).isHit()).as("is kept").isTrue();
        shop.raise(manager, change);
        assertThat(cache.peek(TEA)).isNull();
        assertThat(cache.get(TEA)).endsWith("2");
    }

    // What a change reaches

    @ParameterizedTest
    @MethodSource("everyBackingAndChange")
    void everyChangeOfASourceReachesEveryLevel(Backing backing, Change change) {
        declare(backing);
        assertFollowsTea(menus, change);
        assertThat(pages.get(TEA)).isEqualTo("page 2");
        assertThat(shop.pagesBuilt).hasValue(2);
    }

    @ParameterizedTest
    @MethodSource("changes")
    void entriesThatReadOtherKeysAreSpared(Backing backing, Change change) {
        declare(backing);
        menus.getAll(List.of(TEA, JAM));
        shop.raise(manager, change);
        assertThat(menus.peek(JAM)).isEqualTo(change.sparesJam() ? "menu page 1" : null);
        assertThat(pages.peek(JAM)).isEqualTo(change.sparesJam() ? "page 1" : null);
    }

    @ParameterizedTest
    @MethodSource("changes")
    void aHitOnADerivedEntryPassesItsSourcesOn(Backing backing, Change change) {
        declare(backing);
        pages.get(TEA);
        assertFollowsTea(menus, change);
    }

    @ParameterizedTest
    @MethodSource("tiers")
    void sourceAndResultMayLiveInAnyTiers(Tiers ofPrices, Tiers ofPages) {
        declare(manager(Backing.STORE), options -> options.tiers(ofPrices), options -> options.tiers(ofPages));
        for (Change change : Change.values()) {
            shop.setPrice(TEA, "1");
            prices.invalidate(TEA);
            assertThat(menus.get(TEA)).isEqualTo("menu page 1");
            assertThat(menus.getEntry(TEA).isHit() || ofPages == Tiers.STORE_ONLY)
                    .as("is kept")
                    .isTrue();
            shop.raise(manager, change);
            assertThat(menus.get(TEA)).as("after %s", change).isEqualTo("menu page 2");
        }
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aChangeGoesUpwardsOnly(Backing backing) {
        declare(backing);
        menus.get(TEA);
        pages.put(TEA, "page by hand");
        assertThat(prices.peek(TEA)).isEqualTo("1");
        assertThat(menus.get(TEA)).isEqualTo("menu page by hand");

        prices.invalidate(TEA);
        assertThat(menus.peek(TEA)).as("the put page read no price").isEqualTo("menu page by hand");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void leadingPartsReachWhatReadThem(Backing backing) {
        declare(backing);
        LoadingCache<CompositeKey, String> stock =
                manager.cache("stock", CompositeKey.class, String.class).build(key -> "some");
        LoadingCache<String, String> offers = offers(key -> stock.get(CompositeKey.of(key, 7)));
        offers.getAll(List.of(TEA, JAM));
        stock.invalidateLeading(TEA);
        assertThat(offers.contains(TEA)).isFalse();
        assertThat(offers.contains(JAM)).isTrue();
    }

    @ParameterizedTest
    @MethodSource("backings")
    void theSameKeyOrTagInAnotherCacheIsNoSource(Backing backing) {
        declare(backing);
        Cache<String, String> other = strings(manager).build();
        menus.get(TEA);
        other.put(TEA, "x");
        other.invalidateTag("tea");
        other.invalidateAll();
        assertThat(menus.contains(TEA)).isTrue();
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aReloadedEntryDependsOnWhatItReadLast(Backing backing) {
        declare(backing);
        AtomicReference<String> featured = new AtomicReference<>(JAM);
        LoadingCache<String, String> offers = offers(key -> prices.get(featured.get()));
        offers.get(TEA);
        featured.set(TEA);
        offers.refresh(TEA);
        prices.invalidate(JAM);
        assertThat(offers.contains(TEA)).isTrue();
        assertFollowsTea(offers, Change.KEY);
    }

    @Test
    void nothingIsTrackedUnlessAskedFor() {
        declare(Backing.STORE);
        LoadingCache<String, String> plain = strings(manager).build(prices::get);
        plain.get(TEA);
        shop.raise(manager, Change.KEY);
        assertThat(plain.get(TEA)).isEqualTo("1");
        assertThat(plain.settings().tracksDependencies()).isFalse();
        assertThat(pages.settings().tracksDependencies()).isTrue();
    }

    @Test
    void listenersHearThatADerivedEntryWasInvalidated() {
        declare(Backing.MEMORY);
        List<String> heard = new ArrayList<>();
        menus.addListener(event -> heard.add(event.key() + " " + event.cause()), CacheEvent.Type.REMOVAL);
        menus.getAll(List.of(TEA, JAM));
        prices.invalidate(TEA);
        assertThat(heard).containsExactly(TEA + " INVALIDATED");
        assertThat(menus.keys()).containsExactly(JAM);
    }

    // What counts as a read

    @ParameterizedTest
    @MethodSource("readings")
    void everyKindOfReadIsADependency(Backing backing, Reading reading) {
        declare(backing);
        LoadingCache<String, String> offers = offers(key -> read(reading, key));
        for (Change change : List.of(Change.KEY, Change.TAG)) {
            shop.setPrice(TEA, "1");
            prices.put(TEA, "1");
            assertFollowsTea(offers, change);
        }
    }

    private String read(Reading reading, String key) {
        String found = switch (reading) {
            case GET -> prices.get(key);
            case GET_ENTRY -> prices.getEntry(key).value();
            case GET_ASYNC -> prices.getAsync(key).join();
            case GET_ALL -> prices.getAll(List.of(JAM, key)).get(key);
            case GET_ALL_ASYNC -> prices.getAllAsync(List.of(JAM, key)).join().get(key);
            case TRY_GET -> prices.tryGet(key);
            case PEEK -> prices.peek(key);
            case PEEK_ASYNC ->
                prices.peekEntryAsync(key).join().map(entry -> entry.value()).orElse(null);
            case LOOKUP -> {
                try (Lookup<String> lookup = prices.lookup(key)) {
                    yield lookup.entry().map(entry -> entry.value()).orElse(null);
                }
            }
            case THROUGH_A_VIEW -> prices.with(view -> view.ttl(ofHours(1))).get(key, shop::price);
        };
        return found != null ? found : prices.get(key);
    }

    @ParameterizedTest
    @MethodSource("backings")
    void whatWasBuiltOnARefreshDoesNotOutliveIt(Backing backing) {
        declare(backing);
        LoadingCache<String, String> offers = offers(prices::refresh);
        offers.get(TEA);
        shop.raise(manager, Change.TAG);
        assertThat(offers.get(TEA)).isEqualTo("2");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void findingNothingIsADependencyToo(Backing backing) {
        declare(backing);
        LoadingCache<String, String> peeking = offers(key -> prices.contains(key) ? "listed" : "unlisted");
        LoadingCache<String, String> inBulk = derived(manager, "lists")
                .build(key -> prices.getAll(List.of(key), keys -> Map.of()).getOrDefault(key, "unlisted"));
        assertThat(peeking.get(TEA)).isEqualTo("unlisted");
        assertThat(inBulk.get(TEA)).isEqualTo("unlisted");
        prices.put(TEA, "2");
        assertThat(peeking.get(TEA)).isEqualTo("listed");
        assertThat(inBulk.get(TEA)).isEqualTo("2");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aSourceThatTheLoaderFillsIsADependency(Backing backing) {
        declare(backing);
        assertFollowsTea(
                offers(key -> {
                    try (Lookup<String> lookup = prices.lookup(key)) {
                        String price = shop.price(key);
                        lookup.fill(price);
                        return price;
                    }
                }),
                Change.TAG);
    }

    @ParameterizedTest
    @MethodSource("backings")
    void nullsAreSourcesAndResultsLikeAnyOther(Backing backing) {
        declare(backing);
        LoadingCache<String, String> offers = offers(prices::get);
        prices.put(TEA, null);
        assertThat(offers.get(TEA)).isNull();
        assertThat(offers.contains(TEA)).isTrue();
        shop.raise(manager, Change.KEY);
        assertThat(offers.get(TEA)).isEqualTo("2");
    }

    @ParameterizedTest
    @MethodSource("changes")
    void aFailureThatTheLoaderCaughtIsADependency(Backing backing, Change change) {
        declare(backing);
        LoadingCache<String, String> offers = offers(this::priceOrApology);
        shop.failure = new IOException();
        assertThat(offers.get(TEA)).isEqualTo("sorry");
        shop.failure = null;
        shop.raise(manager, change);
        assertThat(offers.get(TEA)).isEqualTo("2");
    }

    @Test
    void whatWasBuiltOnACachedFailureEndsWithIt() {
        declare(manager(Backing.STORE), options -> options.cacheFailures(ofMinutes(1)), options -> options);
        LoadingCache<String, String> offers = offers(this::priceOrApology);
        shop.failure = new IOException();
        priceOrApology(JAM);
        assertThat(offers.getAll(List.of(TEA, JAM)).values()).containsOnly("sorry");
        shop.failure = null;
        clock.advance(ofMinutes(1));
        assertThat(offers.getAll(List.of(TEA, JAM)).values()).containsOnly("1");
    }

    private String priceOrApology(String key) {
        try {
            return prices.get(key);
        } catch (Exception e) {
            return "sorry";
        }
    }

    @Test
    void aCachedFailureEndsWithWhatItsLoaderRead() {
        declare(Backing.STORE);
        LoadingCache<String, String> offers = derived(manager, "offers")
                .cacheFailures(ofHours(1))
                .build(key -> "each " + 10 / (Integer.parseInt(prices.get(key)) - 1));
        assertThatThrownBy(() -> offers.get(TEA)).isInstanceOf(ArithmeticException.class);
        shop.raise(manager, Change.KEY);
        assertThat(offers.get(TEA)).isEqualTo("each 10");
    }

    @ParameterizedTest
    @MethodSource("unheldSources")
    void aSourceNeedNotBeHeld(Backing backing, Unheld reason) {
        declare(
                manager(backing),
                options -> switch (reason) {
                    case CONDITION -> options.storeIf((key, value) -> false);
                    case NO_LIFETIME -> options.ttl(Duration.ZERO);
                    case DISABLED -> options.enabled(false);
                    case TOO_LARGE -> options.maxValueBytes(10);
                    case EVICTED -> options.maxSize(1).eviction("lru");
                },
                options -> options);
        for (Change change : Change.values()) {
            String old = "a price from before " + change;
            shop.setPrice(TEA, old);
            prices.invalidate(TEA);
            assertThat(menus.get(TEA)).endsWith(old);
            prices.getAll(List.of(JAM, "oil/olive"));
            shop.raise(manager, change);
            assertThat(menus.get(TEA)).isEqualTo("menu page 2");
        }
    }

    @ParameterizedTest
    @EnumSource(Change.class)
    void anEvictedMiddleLevelBreaksNoChain(Change change) {
        declare(
                manager(Backing.MEMORY),
                options -> options,
                options -> options.maxSize(1).eviction("lru"));
        menus.get(TEA);
        pages.get(JAM);
        eventually(() -> !pages.keys().contains(TEA));
        shop.raise(manager, change);
        assertThat(menus.get(TEA)).isEqualTo("menu page 2");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aSourceCacheMayBeDroppedAndDeclaredAnew(Backing backing) {
        declare(backing);
        menus.get(TEA);
        manager.drop("prices");
        shop.raise(manager, Change.PUT);
        assertThat(menus.peek(TEA)).isNull();
    }

    @Test
    void aSourceMayHaveWeakKeys() {
        declare(Backing.STORE);
        Object till = new Object();
        LoadingCache<Object, String> tills = manager.cache("tills", Object.class, String.class)
                .tiers(Tiers.LOCAL)
                .weakKeys()
                .build(key -> shop.price(TEA));
        LoadingCache<String, String> offers = offers(key -> tills.get(till));
        offers.get(TEA);
        shop.setPrice(TEA, "2");
        tills.invalidate(till);
        assertThat(offers.get(TEA)).isEqualTo("2");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aCacheMayReadItselfToAnyDepth(Backing backing) {
        declare(backing);
        int depth = backing == Backing.MEMORY ? 1100 : 70;
        Cache<Integer, String> steps = manager.cache("steps", Integer.class, String.class)
                .trackDependencies()
                .build();
        Loader<Integer, String> step = n -> n == 0 ? prices.get(TEA) : steps.get(n - 1, below -> "not cached");
        IntStream.rangeClosed(0, depth).forEach(n -> steps.get(n, step));
        assertThat(steps.peek(depth)).isEqualTo("1");

        steps.invalidate(depth - 10);
        assertThat(steps.contains(depth)).isFalse();
        assertThat(steps.contains(50)).isTrue();

        IntStream.rangeClosed(0, depth).forEach(n -> steps.get(n, step));
        prices.invalidateTag("tea");
        assertThat(steps.contains(depth)).isFalse();
        assertThat(steps.keys()).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("backings")
    void entriesMayHaveReadEachOther(Backing backing) {
        declare(backing);
        Cache<String, String> pair = derived(manager, "pair").build();
        pair.get("left", key -> prices.get(TEA) + pair.peek("right"));
        pair.get("right", key -> pair.peek("left") + prices.get(TEA));
        pair.refresh("left", key -> pair.peek("right") + pair.peek("left") + prices.get(TEA));
        prices.invalidate(TEA);
        assertThat(pair.contains("left")).isFalse();
        assertThat(pair.contains("right")).isFalse();
    }

    @ParameterizedTest
    @MethodSource("backings")
    void everyResultOfABulkLoadDependsOnWhatThatRead(Backing backing) {
        declare(backing);
        Cache<String, String> offers = derived(manager, "offers").build();
        offers.getAll(List.of("a", "b"), keys -> Map.of("a", prices.get(TEA), "b", prices.get(TEA)));
        assertThat(offers.contains("a") && offers.contains("b")).isTrue();
        shop.raise(manager, Change.TAG);
        assertThat(offers.contains("a") || offers.contains("b")).isFalse();
    }

    @ParameterizedTest
    @MethodSource("backings")
    void readsAfterTheLoaderHasReturnedAreNoDependencies(Backing backing) {
        declare(backing);
        pages.get(JAM);
        prices.get(TEA);
        prices.invalidate(TEA);
        assertThat(pages.contains(JAM)).isTrue();
    }

    // Threads

    @ParameterizedTest
    @MethodSource("backings")
    void aLoaderMayReturnAFuture(Backing backing) {
        declare(backing);
        assertFollowsTea(derived(manager, "offers").buildAsync(pages::getAsync), Change.TAG);
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aReadThatIsChainedToAnotherIsADependency(Backing backing) {
        declare(backing);
        Cache<String, String> featured = strings(manager).build();
        CompletableFuture<String> choice = new CompletableFuture<>();
        LoadingCache<String, String> offers = derived(manager, "offers")
                .buildAsync(key -> featured.getAsync(key, today -> choice).thenCompose(prices::getAsync));
        CompletableFuture<String> first = offers.getAsync(TEA);
        eventually(() -> !featured.loadingKeys().isEmpty());
        onThread(() -> choice.complete(TEA));
        first.join();
        assertFollowsTea(offers, Change.KEY);
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "STORE"})
    void aLookupThatCannotBeFilledStillPassesItsLifetimeOn(Backing backing) {
        declare(manager(backing), options -> options.ttl(ofMinutes(1)), options -> options);
        Database.Pause pause = slow.pauseNextRead();
        CompletableFuture<String> other = onThread(() -> prices.get(TEA, slow::read));
        pause.awaitReached();
        LoadingCache<String, String> offers = offers(key -> {
            try (Lookup<String> lookup = prices.lookup(key)) {
                assertThat(lookup.fill("v1")).isFalse();
                return "offer v1";
            }
        });
        offers.get(TEA);
        pause.release();
        other.join();
        assertThat(offers.contains(TEA)).isTrue();
        clock.advance(ofMinutes(1));
        assertThat(offers.contains(TEA)).isFalse();
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aLoaderMayRunOnTheExecutor(Backing backing) {
        declare(manager(backing), options -> options.timeout(ofHours(1)), options -> options.timeout(ofHours(1)));
        assertThat(menus.getAsync(TEA).join()).isEqualTo("menu page 1");
        assertFollowsTea(menus, Change.TAG);
    }

    @ParameterizedTest
    @MethodSource("handovers")
    void trackingCanBeCarriedToAnotherThread(Backing backing, Handover handover) {
        declare(backing);
        assertFollowsTea(offers(key -> readElsewhere(handover, key).join()), Change.TAG);
    }

    private CompletableFuture<String> readElsewhere(Handover handover, String key) {
        LoadContext context = LoadContext.current();
        CompletableFuture<String> price = new CompletableFuture<>();
        Runnable read = () -> price.complete(prices.get(key));
        switch (handover) {
            case RUNNABLE -> callers.execute(context.wrap(read));
            case EXECUTOR -> context.wrap(callers).execute(read);
            case ATTACH ->
                callers.execute(() -> {
                    LoadContext previous = context.attach();
                    read.run();
                    previous.attach();
                });
        }
        return price;
    }

    @ParameterizedTest
    @MethodSource("backings")
    void manyThreadsMayReadForOneLoader(Backing backing) {
        declare(backing);
        List<String> keys = teas(64);
        LoadingCache<String, String> offers =
                offers(key -> keys.stream().map(each -> readElsewhere(Handover.EXECUTOR, each)).toList().stream()
                        .map(CompletableFuture::join)
                        .collect(Collectors.joining()));
        for (int i = 0; i < keys.size(); i += 7) {
            offers.get("all");
            assertThat(offers.contains("all")).isTrue();
            prices.invalidate(keys.get(i));
            assertThat(offers.contains("all")).isFalse();
        }
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aCallerThatLoadsByItselfAttachesItsLookup(Backing backing) {
        declare(backing);
        try (Lookup<String> lookup = pages.lookup(TEA)) {
            LoadContext previous = LoadContext.of(lookup).attach();
            String page = "page " + prices.get(TEA);
            previous.attach();
            assertThat(lookup.fill(page)).isTrue();
        }
        assertFollowsTea(pages, Change.TAG);
        assertThat(shop.pagesBuilt).hasValue(1);
    }

    // Loads that overlap a change

    @ParameterizedTest
    @MethodSource("everyBackingAndChange")
    void aLoadThatOverlapsAChangeOfWhatItReadIsNotKept(Backing backing, Change change) {
        declare(backing);
        LoadingCache<String, String> offers = offers(key -> menus.get(key) + " " + slow.read(key));
        Database.Pause pause = slow.pauseNextRead();
        CompletableFuture<String> overtaken = offers.getAsync(TEA);
        pause.awaitReached();
        shop.raise(manager, change);
        pause.release();
        overtaken.join();
        assertThat(offers.get(TEA)).isEqualTo("menu page 2 v1");
    }

    @ParameterizedTest
    @MethodSource("changes")
    void aReadThatStartsAfterTheChangeDoesNotGetThatLoadsValue(Backing backing, Change change) {
        declare(backing);
        LoadingCache<String, String> offers = offers(key -> pages.get(key) + " " + slow.read(key));
        Database.Pause pause = slow.pauseNextRead();
        offers.getAsync(TEA);
        pause.awaitReached();
        shop.raise(manager, change);
        CompletableFuture<String> late = offers.getAsync(TEA);
        pause.release();
        assertThat(late.join()).isEqualTo("page 2 v1");
    }

    @ParameterizedTest
    @MethodSource("changes")
    void norIsOneKeptThatWaitedForAnOvertakenLoadOfItsSource(Backing backing, Change change) {
        declare(backing);
        CompletableFuture<String> oldPrice = new CompletableFuture<>();
        prices.getAsync(TEA, key -> oldPrice);
        LoadingCache<String, String> offers = derived(manager, "offers").buildAsync(prices::getAsync);
        CompletableFuture<String> overtaken = offers.getAsync(TEA);
        shop.raise(manager, change);
        CompletableFuture<String> late = offers.getAsync(TEA);
        oldPrice.complete("1");
        overtaken.join();
        assertThat(late.join()).isEqualTo("2");
        assertThat(offers.get(TEA)).isEqualTo("2");
    }

    @ParameterizedTest
    @MethodSource("changes")
    void aLoadThatOverlapsAnotherChangeIsKept(Backing backing, Change change) {
        declare(backing);
        LoadingCache<String, String> offers = offers(key -> pages.get(key) + " " + slow.read(key));
        Database.Pause pause = slow.pauseNextRead();
        CompletableFuture<String> load = offers.getAsync(JAM);
        pause.awaitReached();
        shop.raise(manager, change);
        pause.release();
        load.join();
        assertThat(offers.contains(JAM)).isEqualTo(change.sparesJam());
    }

    @ParameterizedTest
    @MethodSource("changes")
    void aRefreshThatIsNotKeptStillEndsTheOldValue(Backing backing, Change change) {
        declare(backing);
        LoadingCache<String, String> offers = offers(key -> prices.get(key) + " " + slow.read(key));
        offers.put(TEA, "old");
        Database.Pause pause = slow.pauseNextRead();
        CompletableFuture<String> refresh = offers.refreshAsync(TEA);
        pause.awaitReached();
        shop.raise(manager, change);
        pause.release();
        refresh.join();
        assertThat(offers.get(TEA)).isEqualTo("2 v1");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLateReadIsNotGivenAnAbsenceOrFailureThatCameOfAnOldSource(boolean fails) {
        declare(Backing.MEMORY);
        Cache<String, String> offers = derived(manager, "offers").build();
        Loader<Set<String>, Map<String, String>> loader = keys -> {
            if (!prices.get(TEA, slow::read).equals("v1")) {
                return Map.of(TEA, "on offer");
            } else if (fails) {
                throw new IOException("not on offer");
            }
            return Map.of();
        };
        Database.Pause pause = slow.pauseNextRead();
        onThread(() -> offers.getAll(List.of(TEA), loader));
        pause.awaitReached();
        slow.value = "v2";
        prices.invalidateTag("tea");
        CompletableFuture<Map<String, String>> late =
                offers.getAllAsync(List.of(TEA), keys -> CompletableFuture.completedFuture(Map.of(TEA, "on offer")));
        pause.release();
        assertThat(late.join()).containsEntry(TEA, "on offer");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aLoaderThatSawBothVersionsIsNotKept(Backing backing) {
        declare(backing);
        LoadingCache<String, String> offers = offers(key -> {
            String before = prices.get(key);
            shop.raise(manager, Change.PUT);
            return before + " then " + prices.get(key);
        });
        assertThat(offers.get(TEA)).isEqualTo("1 then 2");
        assertThat(offers.contains(TEA)).isFalse();
    }

    // Lifetimes

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aDerivedEntryExpiresWithItsEarliestSource(Backing backing) {
        declare(manager(backing), options -> options.ttl(ofMinutes(10)), options -> options.ttl(ofHours(1)));
        LoadingCache<String, String> offers = offers(key -> menus.get(JAM) + ", " + menus.get(TEA));
        prices.get(TEA);
        clock.advance(ofMinutes(6));
        assertThat(offers.getEntry("all").deadline().orElseThrow())
                .isBeforeOrEqualTo(clock.instant().plus(ofMinutes(4)));
        shop.setPrice(TEA, "2");
        clock.advance(ofMinutes(3));
        assertThat(offers.get("all")).isEqualTo("menu page 1, menu page 1");
        clock.advance(ofMinutes(1));
        assertThat(offers.get("all")).isEqualTo("menu page 1, menu page 2");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aShorterLifetimeOfItsOwnStands(Backing backing) {
        declare(manager(backing), options -> options.ttl(ofHours(1)), options -> options.ttl(ofMinutes(1)));
        menus.get(TEA);
        clock.advance(ofMinutes(1));
        assertThat(pages.contains(TEA) || menus.contains(TEA)).isFalse();
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aSourceThatExpiresDuringTheLoadLeavesNothing(Backing backing) {
        declare(manager(backing), options -> options.ttl(ofMinutes(1)), options -> options);
        LoadingCache<String, String> offers = offers(key -> {
            String price = prices.get(key);
            clock.advance(ofMinutes(2));
            return price;
        });
        assertThat(offers.get(TEA)).isEqualTo("1");
        assertThat(offers.contains(TEA)).isFalse();
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "STORE"})
    void readsDoNotSlideAnEntryPastItsSource(Backing backing) {
        declare(
                manager(backing),
                options -> options.ttl(ofMinutes(10)),
                options -> options.expiry(Expiry.sliding(ofMinutes(3))));
        pages.get(TEA);
        shop.setPrice(TEA, "2");
        for (int minute = 2; minute <= 10; minute += 2) {
            clock.advance(ofMinutes(2));
            assertThat(pages.get(TEA)).isEqualTo(minute < 10 ? "page 1" : "page 2");
        }
        assertThat(shop.pagesBuilt).hasValue(2);
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aSlidingSourceThatNobodyReadsEndsWhatReadIt(Backing backing) {
        declare(manager(backing), options -> options.expiry(Expiry.sliding(ofMinutes(10))), options -> options);
        menus.get(TEA);
        clock.advance(ofMinutes(9));
        assertThat(menus.contains(TEA)).isTrue();
        clock.advance(ofMinutes(1));
        assertThat(menus.contains(TEA)).isFalse();
    }

    @ParameterizedTest
    @MethodSource("backings")
    void whatWasBuiltFromAStaleValueIsNotKept(Backing backing) {
        declare(manager(backing), options -> options.ttl(ofMinutes(1)).staleIfError(ofHours(1)), options -> options);
        prices.get(TEA);
        clock.advance(ofMinutes(2));
        shop.failure = new IOException();
        assertThat(menus.get(TEA)).isEqualTo("menu page 1");
        assertThat(menus.contains(TEA)).isFalse();
    }

    @ParameterizedTest
    @MethodSource("changes")
    void aStaleEntryStandsInOnlyUntilItsSourceIsInvalidated(Backing backing, Change change) {
        declare(backing);
        LoadingCache<String, String> offers = derived(manager, "offers")
                .ttl(ofMinutes(1))
                .staleIfError(ofHours(1))
                .build(key -> pages.get(key) + " " + slow.read(key));
        offers.get(TEA);
        clock.advance(ofMinutes(2));
        slow.failure = new IOException();
        assertThat(offers.getEntry(TEA).isStale()).isTrue();
        shop.raise(manager, change);
        assertThatThrownBy(() -> offers.get(TEA)).isInstanceOf(IOException.class);
    }

    @ParameterizedTest
    @MethodSource("backings")
    void norDoesItStandInIfThatHappensDuringTheFailingLoad(Backing backing) {
        declare(
                manager(backing),
                options -> options,
                options -> options.ttl(ofMinutes(1)).staleIfError(ofHours(1)));
        pages.get(TEA);
        clock.advance(ofMinutes(2));
        CompletableFuture<String> failing = new CompletableFuture<>();
        pages.getAsync(TEA, key -> failing);
        shop.raise(manager, Change.TAG);
        CompletableFuture<String> late = pages.getAsync(TEA, key -> failing);
        failing.completeExceptionally(new IOException());
        assertThat(failureOf(late)).isInstanceOf(IOException.class);
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aSourceThatIsRefreshedInTheBackgroundIsReplaced(Backing backing) {
        declare(withBackgroundQueue(backing), options -> options.refreshAfter(ofMinutes(1)), options -> options);
        prices.get(TEA);
        shop.setPrice(TEA, "2");
        clock.advance(ofMinutes(2));
        assertThat(menus.get(TEA)).isEqualTo("menu page 1");
        background.runAll();
        assertThat(menus.get(TEA)).isEqualTo("menu page 2");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aRefreshInTheBackgroundIsTracked(Backing backing) {
        declare(withBackgroundQueue(backing), options -> options, options -> options.refreshAfter(ofMinutes(1)));
        pages.put(TEA, "page by hand");
        clock.advance(ofMinutes(2));
        pages.get(TEA);
        background.runAll();
        assertFollowsTea(pages, Change.TAG);
    }

    // Many dependencies

    @ParameterizedTest
    @MethodSource("backings")
    void aThousandDependenciesAreExact(Backing backing) {
        declare(backing);
        List<String> keys = teas(1000);
        LoadingCache<String, String> offers = offers(key -> shop.total(prices, keys));
        offers.get("all");
        prices.put(JAM, "3");
        prices.invalidate("tea/unread");
        prices.invalidateTag("jam");
        assertThat(offers.peek("all")).isEqualTo("1000");
        prices.put("tea/999", "2");
        assertThat(offers.get("all")).isEqualTo("1001");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void pastTheLimitAnEntryIsStillKeptAndNeverStale(Backing backing) {
        declare(backing);
        List<String> keys = new ArrayList<>(teas(2999));
        keys.add(TEA);
        LoadingCache<String, String> totals = derived(manager, "totals").build(key -> shop.total(prices, keys));
        LoadingCache<String, String> offers = offers(totals::get);
        for (Change change : List.of(Change.KEY, Change.PUT, Change.TAG_IN_ALL_CACHES)) {
            prices.put(TEA, "1");
            assertThat(offers.get("all")).isEqualTo("3000");
            assertThat(offers.contains("all") || backing == Backing.STORE_ONLY)
                    .as("is kept")
                    .isTrue();
            shop.raise(manager, change);
            assertThat(offers.get("all")).as("after %s", change).isEqualTo("3001");
        }
    }

    @Test
    void readingOneKeyAgainAndAgainIsOneDependency() {
        declare(Backing.STORE);
        AtomicInteger sum = new AtomicInteger();
        LoadingCache<String, String> offers = offers(key -> {
            IntStream.range(0, 5000).forEach(i -> sum.addAndGet(Integer.parseInt(prices.get(key))));
            return sum.toString();
        });
        offers.get(TEA);
        prices.invalidate(JAM);
        assertThat(offers.peek(TEA)).isEqualTo("5000");
        assertThat(offers.explain(TEA).dependencies())
                .singleElement()
                .asString()
                .contains("prices", "green");
    }
}
