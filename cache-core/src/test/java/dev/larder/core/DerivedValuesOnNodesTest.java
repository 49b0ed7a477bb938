package dev.larder.core;

import static dev.larder.core.Shop.JAM;
import static dev.larder.core.Shop.TEA;
import static dev.larder.core.Shop.derived;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.Expiry;
import dev.larder.LoadingCache;
import dev.larder.Lookup;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.core.Shop.Change;
import dev.larder.spi.Codec;
import dev.larder.testkit.FaultyStore;
import dev.larder.testkit.FaultyStore.Operation;
import dev.larder.testkit.InMemoryStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code trackDependencies()} on several managers that share a store, through the public API alone. */
class DerivedValuesOnNodesTest extends Fixture {
    /** The ways in which a source can be other than a plain entry of the derived entry's store. */
    enum Source {
        MEMORY_ONLY,
        STORE_ONLY,
        ON_ANOTHER_STORE,
        TOO_LARGE_TO_STORE,
        OTHER_SCHEMA_VERSION,
        NOT_TO_BE_STORED
    }

    private final Shop shop = new Shop();
    private final Database slow = new Database();
    private final FaultyStore link = new FaultyStore(shared);
    private final InMemoryStore otherStore = new InMemoryStore(clock);

    /** A node that has declared all three caches. */
    private final class Node {
        final CacheManager manager;
        final LoadingCache<String, String> prices;
        final LoadingCache<String, String> pages;
        final LoadingCache<String, String> menus;

        Node(CacheManager manager, UnaryOperator<CacheBuilder<String, String>> ofPrices) {
            this.manager = manager;
            prices = ofPrices.apply(Shop.prices(manager)).build(shop::price);
            pages = shop.pages(derived(manager, "pages"), prices);
            menus = Shop.menus(manager, pages);
        }

        Node(CacheManager manager) {
            this(manager, options -> options);
        }

        Node() {
            this(manager(Backing.STORE));
        }
    }

    static Stream<Arguments> backingsAndChanges() {
        return cross(
                new Backing[] {Backing.STORE, Backing.STORE_ONLY, Backing.MEMORY_ONLY, Backing.CHAIN}, Change.values());
    }

    static Stream<Arguments> sourcesAndChanges() {
        return cross(Source.values(), Change.values());
    }

    private CacheManager behindTheLink() {
        return open(builder().store(link));
    }

    /** Returns one of the derived caches on a new node, which knows of no other cache. */
    private Cache<String, String> stranger(String name) {
        return derived(manager(Backing.STORE), name).build();
    }

    private void raiseElsewhere(Change change) {
        shop.raise(manager(Backing.STORE), change);
    }

    private static void awaitStore(CacheManager manager) {
        eventually(() ->
                manager.stores().stream().allMatch(status -> status.available() && status.pendingInvalidations() == 0));
    }

    @Test
    void nodesShareADerivedEntryWithoutKnowingItsSources() {
        new Node().menus.get(TEA);
        Cache<String, String> menus = stranger("menus");
        assertThat(menus.getEntry(TEA, key -> "not shared").source()).isEqualTo(CacheEntry.Source.STORE);
        assertThat(menus.getEntry(TEA, key -> "not kept").source()).isEqualTo(CacheEntry.Source.MEMORY);
    }

    @ParameterizedTest
    @MethodSource("backingsAndChanges")
    void theWriterNeedNotKnowOfTheDerivedCaches(Backing backing, Change change) {
        Node builder = new Node(manager(backing));
        Node copier = new Node(manager(backing));
        builder.menus.getAll(List.of(TEA, JAM));
        copier.menus.getAll(List.of(TEA, JAM));
        shop.raise(manager(backing), change);
        for (Node node : List.of(builder, copier)) {
            eventually(() -> node.menus.get(TEA).equals("menu page 2"));
            if (change.sparesJam()) {
                assertThat(node.menus.peek(JAM)).isEqualTo("menu page 1");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Change.class)
    void theReaderNeedNotKnowOfTheSources(Change change) {
        Node builder = new Node();
        builder.menus.getAll(List.of(TEA, JAM));
        builder.manager.close();
        Cache<String, String> menus = stranger("menus");
        Stream.of(TEA, JAM).forEach(key -> menus.get(key, absent -> "not shared"));
        assertThat(menus.keys()).containsOnly(TEA, JAM);

        raiseElsewhere(change);
        eventually(() -> !menus.contains(TEA));
        if (change.sparesJam()) {
            assertThat(menus.keys()).containsOnly(JAM);
        }
    }

    @ParameterizedTest
    @EnumSource(Change.class)
    void theStoreForgetsAtOnceEvenIfNoNodeKnowsTheEntry(Change change) {
        Node builder = new Node();
        builder.menus.getAll(List.of(TEA, JAM));
        builder.manager.close();
        raiseElsewhere(change);

        assertThat(stranger("menus").peek(TEA)).isNull();
        assertThat(stranger("menus").getAll(List.of(TEA), keys -> Map.of())).isEmpty();
        assertThat(stranger("pages").lookup(TEA).entry()).isEmpty();
        assertThat(stranger("menus").contains(JAM)).isEqualTo(change.sparesJam());
    }

    @Test
    void aNodeThatDoesNotTrackIsNotGivenAnOldEntryEither() {
        new Node().pages.get(TEA);
        Cache<String, String> pages = manager(Backing.STORE)
                .cache("pages", String.class, String.class)
                .build();
        pages.get(TEA, key -> null);
        raiseElsewhere(Change.KEY);
        eventually(() -> pages.peek(TEA) == null);
    }

    @Test
    void reloadingASourceBringsNothingBack() {
        Node builder = new Node();
        builder.menus.get(TEA);
        builder.manager.close();
        raiseElsewhere(Change.KEY);
        Node next = new Node();
        next.pages.get(TEA);
        assertThat(next.menus.get(TEA)).isEqualTo("menu page 2");
    }

    @Test
    void nodesShareOneLoadInPlaceOfAnEntryWhoseSourceIsGone() {
        new Node().pages.get(TEA);
        raiseElsewhere(Change.KEY);
        CompletableFuture<String> page = new CompletableFuture<>();
        Cache<String, String> first = stranger("pages");
        first.getAsync(TEA, key -> page);
        eventually(() -> !first.loadingKeys().isEmpty());
        CompletableFuture<String> second =
                stranger("pages").getAsync(TEA, key -> CompletableFuture.completedFuture("loaded twice"));
        page.complete("page 2");
        assertThat(second.join()).isEqualTo("page 2");
    }

    @ParameterizedTest
    @EnumSource(Change.class)
    void anEntryBuiltOnACopyFromTheStoreHasThatCopysSources(Change change) {
        new Node().pages.get(TEA);
        CacheManager manager = manager(Backing.STORE);
        LoadingCache<String, String> menus =
                Shop.menus(manager, derived(manager, "pages").build(key -> "rebuilt"));
        assertThat(menus.get(TEA)).isEqualTo("menu page 1");
        raiseElsewhere(change);
        assertThat(stranger("menus").peek(TEA)).isNotEqualTo("menu page 1");
        eventually(() -> menus.get(TEA).equals("menu rebuilt"));
    }

    @ParameterizedTest
    @MethodSource("sourcesAndChanges")
    void aSourceNeedNotBeInTheSameStore(Source source, Change change) {
        UnaryOperator<CacheBuilder<String, String>> ofPrices = options -> switch (source) {
            case MEMORY_ONLY -> options.tiers(Tiers.MEMORY_ONLY);
            case STORE_ONLY -> options.tiers(Tiers.STORE_ONLY);
            case ON_ANOTHER_STORE -> options.store(otherStore);
            case TOO_LARGE_TO_STORE -> options.maxValueBytes(10);
            case OTHER_SCHEMA_VERSION -> options.schemaVersion(3);
            case NOT_TO_BE_STORED -> options.storeIf((key, value) -> false);
        };
        shop.setPrice(TEA, "rather more than ten bytes");
        Node builder = new Node(manager(Backing.STORE), ofPrices);
        Node copier = new Node(manager(Backing.STORE), ofPrices);
        builder.menus.get(TEA);
        copier.menus.get(TEA);

        CacheManager writer = manager(Backing.STORE);
        ofPrices.apply(Shop.prices(writer)).build(shop::price);
        shop.raise(writer, change);
        assertThat(stranger("menus").peek(TEA)).isNull();
        eventually(() -> builder.menus.get(TEA).equals("menu page 2"));
        eventually(() -> copier.menus.get(TEA).equals("menu page 2"));
    }

    @ParameterizedTest
    @EnumSource(
            value = Change.class,
            names = {"KEY", "TAG", "CACHE", "PUT"})
    void aSourcesKeysMayBeHashed(Change change) {
        Node builder = new Node(manager(Backing.STORE), options -> options.keyStrategy("sha256"));
        builder.menus.get(TEA);
        Cache<String, String> menus = stranger("menus");
        assertThat(menus.get(TEA, key -> "not shared")).isEqualTo("menu page 1");
        shop.raise(builder.manager, change);
        eventually(() -> !menus.contains(TEA));
    }

    @Test
    void aSourceThatTheStoreHasEvictedCanStillBeInvalidatedByTag() {
        Node builder = new Node();
        builder.prices.get(TEA);
        List<String> keysOfPrices = shared.scan("", null).join().keys();
        builder.menus.get(TEA);
        shared.deleteAll(keysOfPrices).join();
        raiseElsewhere(Change.TAG);
        assertThat(stranger("menus").peek(TEA)).isNull();
        eventually(() -> builder.menus.get(TEA).equals("menu page 2"));
    }

    @Test
    void findingNothingIsADependencyOnEveryNode() {
        Node builder = new Node();
        LoadingCache<String, String> offers =
                derived(builder.manager, "offers").build(key -> builder.prices.contains(key) ? "listed" : "unlisted");
        offers.get(TEA);
        raiseElsewhere(Change.PUT);
        assertThat(stranger("offers").peek(TEA)).isNull();
        eventually(() -> offers.get(TEA).equals("listed"));
    }

    @ParameterizedTest
    @EnumSource(Change.class)
    void aLoadThatOverlapsAChangeOnAnotherNodeIsNotKept(Change change) {
        Node builder = new Node();
        LoadingCache<String, String> offers =
                derived(builder.manager, "offers").build(key -> builder.pages.get(key) + " " + slow.read(key));
        Database.Pause pause = slow.pauseNextRead();
        CompletableFuture<String> overtaken = offers.getAsync(TEA);
        pause.awaitReached();
        raiseElsewhere(change);
        pause.release();
        overtaken.join();
        assertThat(stranger("offers").peek(TEA)).isNull();
        eventually(() -> offers.get(TEA).equals("page 2 v1"));
    }

    @ParameterizedTest
    @EnumSource(names = {"KEY", "TAG", "PREFIX", "PUT"})
    void aNodeThatHasNotHeardYetCannotSpreadWhatItBuilds(Change change) {
        Node deaf = new Node(behindTheLink());
        deaf.prices.get(TEA);
        link.dropMessages();
        raiseElsewhere(change);
        deaf.menus.get(TEA);
        assertThat(new Node().menus.get(TEA)).isEqualTo("menu page 2");
        link.heal();
        eventually(() -> deaf.menus.get(TEA).equals("menu page 2"));
    }

    @ParameterizedTest
    @EnumSource(Change.class)
    void aCopyFromTheStoreThatOverlapsAChangeIsNotKept(Change change) {
        new Node().menus.get(TEA);
        Node copier = new Node(behindTheLink());
        FaultyStore.Pause pause = link.pauseReply(Operation.ACQUIRE);
        CompletableFuture<String> early = copier.menus.getAsync(TEA);
        pause.reached().join();
        shop.raise(copier.manager, change);
        CompletableFuture<String> late = copier.menus.getAsync(TEA);
        pause.release();
        early.join();
        assertThat(late.join()).isEqualTo("menu page 2");
        assertThat(copier.menus.get(TEA)).isEqualTo("menu page 2");
    }

    @ParameterizedTest
    @EnumSource(names = {"KEY", "TAG", "PREFIX", "PUT"})
    void aChangeDuringAnOutageHoldsAtOnceOnItsNodeAndLaterEverywhere(Change change) {
        Node other = new Node();
        Node cutOff = new Node(behindTheLink());
        other.menus.get(TEA);
        cutOff.menus.get(TEA);
        link.fail();
        shop.raise(cutOff.manager, change);
        assertThat(cutOff.menus.get(TEA)).isEqualTo("menu page 2");

        link.heal();
        eventually(() -> {
            assertThat(cutOff.menus.get(TEA)).isEqualTo("menu page 2");
            return other.menus.get(TEA).equals("menu page 2");
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"put", "put with ttl", "fill", "invalidate", "tag in all caches", "all caches"})
    void aReadThatIsChainedToAWriteIsTracked(String write) {
        Node node = new Node(behindTheLink());
        Cache<String, String> notes = strings(node.manager).build();
        Cache<String, String> offers = derived(node.manager, "offers").build();
        FaultyStore.Pause reply = link.pauseReply(write.equals("fill") ? Operation.COMMIT : Operation.PUBLISH);
        Lookup<String> lookup = offers.lookup(TEA);
        CompletableFuture<Boolean> tracked = new CompletableFuture<>();
        LoadContext.of(lookup)
                .wrap(() -> {
                    CompletableFuture<?> written = switch (write) {
                        case "put" -> notes.putAsync("k", "v");
                        case "put with ttl" -> notes.putAsync("k", "v", ofHours(1));
                        case "fill" -> notes.lookup("k").fillAsync("v");
                        case "invalidate" -> notes.invalidateAsync("k");
                        case "tag in all caches" -> node.manager.invalidateTagAsync("oil");
                        default -> node.manager.invalidateAllAsync();
                    };
                    written.thenRun(() -> tracked.complete(LoadContext.current().isTracking()));
                })
                .run();
        reply.release();
        assertThat(tracked.join()).isTrue();
    }

    @Test
    void whatWasBuiltDuringAnOutageFollowsItsSourcesAfterwards() {
        Node cutOff = new Node(behindTheLink());
        link.fail();
        assertThat(cutOff.pages.get(TEA)).isEqualTo("page 1");
        link.heal();
        awaitStore(cutOff.manager);
        cutOff.menus.get(TEA);
        raiseElsewhere(Change.TAG);
        assertThat(stranger("menus").peek(TEA)).isNull();
        eventually(() -> cutOff.menus.get(TEA).equals("menu page 2"));
    }

    @Test
    void aCopyExpiresWithTheSourcesToo() {
        Node builder = new Node(manager(Backing.STORE), options -> options.ttl(ofMinutes(10)));
        builder.menus.get(TEA);
        clock.advance(ofMinutes(5));
        Cache<String, String> menus = derived(manager(Backing.STORE), "menus")
                .expiry(Expiry.sliding(ofHours(1)))
                .build();
        for (int minute = 5; minute < 10; minute++) {
            assertThat(menus.get(TEA, key -> "rebuilt")).isEqualTo("menu page 1");
            clock.advance(ofMinutes(1));
        }
        assertThat(menus.get(TEA, key -> "rebuilt")).isEqualTo("rebuilt");
    }

    @Test
    void aWriteThatArrivesLateDoesNotOutliveItsSource() {
        Node builder = new Node(
                manager(Backing.STORE), options -> options.ttl(ofMinutes(10)).staleIfError(ofHours(1)));
        Codec<String> usual = builder.manager.codec(TypeToken.of(String.class));
        Codec<String> slowly = new Codec<>() {
            @Override
            public String format() {
                return usual.format();
            }

            @Override
            public byte[] encode(String value) throws Exception {
                clock.advance(ofSeconds(2));
                return usual.encode(value);
            }

            @Override
            public String decode(byte[] bytes) throws Exception {
                return usual.decode(bytes);
            }
        };
        derived(builder.manager, "offers")
                .codec(slowly)
                .build(builder.prices::get)
                .get(TEA);
        Cache<String, String> offers = derived(manager(Backing.STORE), "offers").build();

        clock.advance(ofMinutes(10).minusSeconds(3));
        assertThat(offers.get(TEA, key -> "rebuilt")).isEqualTo("1");
        clock.advance(ofSeconds(1));
        assertThat(offers.get(TEA, key -> "rebuilt")).isEqualTo("rebuilt");
    }

    @Test
    void aStaleEntryInTheStoreStandsInOnlyUntilItsSourceIsInvalidated() {
        List<LoadingCache<String, String>> nodes = Stream.generate(Node::new)
                .limit(3)
                .map(node -> derived(node.manager, "offers")
                        .ttl(ofMinutes(1))
                        .staleIfError(ofHours(1))
                        .build(key -> slow.read(key) + " " + node.pages.get(key)))
                .toList();
        nodes.get(0).get(TEA);
        clock.advance(ofMinutes(2));
        slow.failure = new IOException();
        assertThat(nodes.get(1).get(TEA)).isEqualTo("v1 page 1");
        raiseElsewhere(Change.TAG);
        assertThatThrownBy(() -> nodes.get(2).get(TEA)).isInstanceOf(IOException.class);
    }

    @ParameterizedTest
    @EnumSource(
            value = Change.class,
            names = {"KEY", "TAG", "PUT"})
    void noNumberOfDependenciesLeavesAnOldEntryAnywhere(Change change) {
        for (int count : new int[] {1000, 2000}) {
            List<String> keys = new ArrayList<>(Shop.teas(count - 1));
            keys.add(TEA);
            Node builder = new Node();
            builder.prices.put(TEA, "1");
            LoadingCache<String, String> totals =
                    derived(builder.manager, "totals").build(key -> shop.total(builder.prices, keys));
            String key = "of " + count;
            assertThat(totals.get(key)).isEqualTo("" + count);
            if (count == 1000) {
                assertThat(stranger("totals").peek(key)).isEqualTo("1000");
            }
            raiseElsewhere(change);
            assertThat(stranger("totals").peek(key)).isNull();
            eventually(() -> totals.get(key).equals("" + (count + 1)));
            builder.manager.close();
        }
    }

    @Test
    void anotherNamespaceEndsNothing() {
        new Node().menus.get(TEA);
        shop.raise(open(builder().namespace("other").store(shared)), Change.ALL_CACHES);
        assertThat(stranger("menus").contains(TEA)).isTrue();
    }
}
