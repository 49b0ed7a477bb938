package dev.larder.core;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.CompositeKey;
import dev.larder.LoadingCache;
import dev.larder.spi.KeyAdapter;
import dev.larder.testkit.FakeExecutor;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Promise 4: different calls never share an entry, and equal calls always do. */
class KeysTest extends Fixture {
    record Point(int x, long y) {}

    record Query(String tenant, List<String> words) {}

    record Opaque(Thread thread) {}

    private Cache<Object, String> anyKeys(Backing backing) {
        return manager(backing).cache("c", Object.class, String.class).build();
    }

    /** These texts are the stored format: a change here loses users' entries. */
    static Stream<Arguments> golden() {
        return Stream.of(
                Arguments.of("user:1", "'user:1'"),
                Arguments.of("", "''"),
                Arguments.of(
                        "it's 100% {a}\0\n\ud83d\ude00\ud83d",
                        "'it%0027s 100%0025 %007ba%007d%0000%000a\ud83d\ude00%d83d'"),
                Arguments.of(42, "42"),
                Arguments.of(42L, "42L"),
                Arguments.of("42", "'42'"),
                Arguments.of((short) 42, "Short:42"),
                Arguments.of((byte) 42, "Byte:42"),
                Arguments.of(true, "true"),
                Arguments.of('a', "Character:'a'"),
                Arguments.of(1.5, "Double:0x1.8p0"),
                Arguments.of(1.5f, "Float:0x1.8p0"),
                Arguments.of(BigInteger.TEN, "BigInteger:10"),
                Arguments.of(new BigDecimal("1.50"), "BigDecimal:1.50"),
                Arguments.of(new UUID(1, 2), "UUID:00000000-0000-0001-0000-000000000002"),
                Arguments.of(DayOfWeek.MONDAY, "java.time.DayOfWeek.MONDAY"),
                Arguments.of(Instant.ofEpochMilli(1), "Instant:1970-01-01T00:00:00.001Z"),
                Arguments.of(ofMinutes(90), "Duration:PT1H30M"),
                Arguments.of(Period.ofDays(2), "Period:P2D"),
                Arguments.of(LocalDate.of(2020, 1, 2), "LocalDate:2020-01-02"),
                Arguments.of(LocalTime.NOON, "LocalTime:12:00"),
                Arguments.of(LocalDateTime.of(2020, 1, 2, 3, 4), "LocalDateTime:2020-01-02T03:04"),
                Arguments.of(OffsetDateTime.parse("2020-01-02T03:04+01:00"), "OffsetDateTime:2020-01-02T03:04+01:00"),
                Arguments.of(
                        ZonedDateTime.parse("2020-01-02T03:04+01:00[Europe/Paris]"),
                        "ZonedDateTime:2020-01-02T03:04+01:00[Europe/Paris]"),
                Arguments.of(YearMonth.of(2020, 1), "YearMonth:2020-01"),
                Arguments.of(ZoneOffset.UTC, "ZoneId:Z"),
                Arguments.of(new Point(1, 2), "dev.larder.core.KeysTest$Point(1,2L,)"),
                Arguments.of(CompositeKey.of("a, b", "c"), "('a, b','c',)"),
                Arguments.of(CompositeKey.of("a", "b, c"), "('a','b, c',)"),
                Arguments.of(CompositeKey.of(null), "(null,)"),
                Arguments.of(CompositeKey.of("null"), "('null',)"),
                Arguments.of(List.of(1, List.of()), "[1,[],]"),
                Arguments.of(Set.of("b", "a"), "set['a','b',]"),
                Arguments.of(Map.of("b", 1, "a", 2), "map['a'=2,'b'=1,]"),
                Arguments.of(Optional.of(1), "optional[1,]"),
                Arguments.of(new int[] {1, 2}, "int[1,2,]"),
                Arguments.of(new byte[] {1, -1}, "byte[01ff]"),
                Arguments.of(new String[] {"a"}, "array['a',]"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("golden")
    void theEncodingIsPinned(Object key, String text) {
        anyKeys(Backing.STORE).put(key, "v");
        assertThat(storedKeys()).containsExactly("larder:c:" + text);
    }

    private List<String> storedKeys() {
        return shared.scan("", null).join().keys();
    }

    @Test
    void soAreTheStrategiesLongKeysAndNames() {
        CacheManager manager = manager(Backing.STORE);
        manager.cache("whole", Object.class, String.class)
                .keyStrategy("sha256")
                .build()
                .put(1, "v");
        manager.cache("parts", Object.class, String.class)
                .keyStrategy("sha256-parts")
                .build()
                .put(CompositeKey.of(1, 1), "v");
        manager.cache("own:{x}", Point.class, String.class)
                .keyText(point -> point.x() + "\n")
                .build()
                .put(new Point(7, 0), "v");
        manager.cache("long", String.class, String.class).build().put("x".repeat(1000), "v");

        String one = "6b86b273ff34fce19d6b804eff5a3f5747ada4eaa22f1d49c01e52ddb7875b4b";
        assertThat(storedKeys())
                .containsExactlyInAnyOrder(
                        "larder:whole:" + one,
                        "larder:parts:(" + one + "," + one + ",)",
                        "larder:own%003a%007bx%007d:7%000a",
                        "larder:long:'" + "x".repeat(159)
                                + "%#fa15e62c3574082eaa58c591f3c1767af346c10bb5f2d204b24b683267e610b7");
    }

    @ParameterizedTest
    @EnumSource(
            value = Backing.class,
            names = {"MEMORY", "STORE_ONLY"})
    void differentKeysNeverShare(Backing backing) {
        Cache<Object, String> cache = anyKeys(backing);
        golden().forEach(pair -> cache.put(pair.get()[0], (String) pair.get()[1]));
        golden().forEach(pair -> assertThat(cache.peek(pair.get()[0])).isEqualTo(pair.get()[1]));
    }

    @ParameterizedTest
    @EnumSource(
            value = Backing.class,
            names = {"MEMORY", "STORE", "STORE_ONLY"})
    void equalKeysAlwaysDoEvenIfTheCallerChangesOne(Backing backing) {
        Cache<Object, String> cache = anyKeys(backing);
        List<String> words = new ArrayList<>(List.of("a"));
        int[] numbers = {1};
        Map<String, Integer> map = new LinkedHashMap<>();
        map.put("x", 1);
        map.put("y", 2);
        Stream.of(
                        words,
                        numbers,
                        map,
                        new Query("t", words),
                        CompositeKey.of(words, numbers),
                        new LinkedHashSet<>(List.of(1, 2)))
                .forEach(key -> cache.get(key, asked -> "v"));
        words.add("b");
        numbers[0] = 2;

        assertThat(List.of(
                        List.of("a"),
                        new int[] {1},
                        new TreeMap<>(map).descendingMap(),
                        new Query("t", List.of("a")),
                        CompositeKey.of(List.of("a"), new int[] {1}),
                        new LinkedHashSet<>(List.of(2, 1))))
                .allMatch(cache::contains);
        assertThat(List.of(words, numbers, new Query("t", words))).noneMatch(cache::contains);
    }

    @Test
    void aLoaderThatRunsLaterGetsTheKeyAsItWas() {
        FakeExecutor executor = new FakeExecutor();
        LoadingCache<Object, String> cache = open(builder().executor(executor))
                .cache("c", Object.class, String.class)
                .build(Object::toString);
        List<String> words = new ArrayList<>(List.of("a"));
        CompletableFuture<String> later = cache.getAsync(words);
        words.add("b");
        executor.runAll();
        assertThat(later).isCompletedWithValue("[a]");
    }

    @Test
    void aTypeWithoutAStableEncodingIsAnErrorThatNamesIt() {
        CacheManager manager = manager(Backing.STORE);
        assertThatThrownBy(() -> manager.cache("a", Opaque.class, String.class).build())
                .hasMessageContainingAll("java.lang.Thread", "keyText(");
        assertThatThrownBy(() -> anyKeys(Backing.STORE).get(List.of(new Object()), key -> "v"))
                .hasMessageContaining("java.lang.Object");
        assertThat(manager.cache("b", Thread.class, String.class)
                        .keyText(Thread::getName)
                        .build()
                        .get(Thread.currentThread(), key -> "v"))
                .isEqualTo("v");
    }

    @Test
    void anAdapterAddsAType() {
        KeyAdapter adapter = type -> type == URI.class ? Optional.of(uri -> List.of(uri.toString())) : Optional.empty();
        open(builder().store(shared).provider(adapter))
                .cache("c", URI.class, String.class)
                .build()
                .put(URI.create("a/b"), "v");
        assertThat(storedKeys()).containsExactly("larder:c:java.net.URI('a/b',)");
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void prefixesAndPatternsArePlainTextAndReachLongKeys(Backing backing) {
        Cache<String, String> cache = strings(backing).build();
        String longKey = "long'" + "\ud83d\ude00".repeat(500);
        List<String> keys = List.of("a*b", "a%b", "a'b", "ab", "AB", "a\0", longKey);
        Map<Runnable, List<String>> cases = Map.of(
                () -> cache.invalidatePrefix("a*"), List.of("a*b"),
                () -> cache.invalidatePrefix("a%"), List.of("a%b"),
                () -> cache.invalidatePrefix("ab"), List.of("ab"),
                () -> cache.invalidatePrefix(longKey.substring(0, 400)), List.of(longKey),
                () -> cache.invalidatePattern("a?b"), List.of("a*b", "a%b", "a'b"),
                () -> cache.invalidatePattern("a\\**"), List.of("a*b"),
                () -> cache.invalidatePattern("a[!*%'b]"), List.of("a\0"),
                () -> cache.invalidatePattern("lo*\ud83d\ude00"), List.of(longKey));
        cases.forEach((invalidation, gone) -> {
            keys.forEach(key -> cache.put(key, "v"));
            invalidation.run();
            assertThat(keys.stream().filter(key -> !cache.contains(key))).containsExactlyElementsOf(gone);
        });
    }

    @ParameterizedTest
    @CsvSource({"MEMORY, readable", "STORE, readable", "STORE_ONLY, sha256-parts", "BASIC_STORE, sha256-parts"})
    void leadingPartsSelectWholeParts(Backing backing, String strategy) {
        CacheManager manager = manager(backing);
        Cache<CompositeKey, String> composites = manager.cache("c", CompositeKey.class, String.class)
                .keyStrategy(strategy)
                .build();
        List<CompositeKey> keys = List.of(
                CompositeKey.of("t", 1),
                CompositeKey.of("t", 1, "a", "b"),
                CompositeKey.of("t", 12),
                CompositeKey.of("t"),
                CompositeKey.of("tt", 1));
        keys.forEach(key -> composites.put(key, "v"));
        composites.invalidateLeading("t", 1);
        assertThat(keys.stream().map(composites::contains)).containsExactly(false, false, true, true, true);

        Cache<Point, String> points = manager.cache("p", Point.class, String.class)
                .keyStrategy(strategy)
                .build();
        Stream.of(new Point(1, 1), new Point(2, 1)).forEach(point -> points.put(point, "v"));
        points.invalidateLeadingAsync(1).join();
        assertThat(Stream.of(new Point(1, 1), new Point(2, 1)).map(points::contains))
                .containsExactly(false, true);
        assertThatThrownBy(() -> points.invalidateLeading(2, 1)).hasMessageContaining("do not fit");
    }

    static Stream<Arguments> namings() {
        List<UnaryOperator<String>> texts = List.of(
                key -> key,
                key -> key.strip().toLowerCase(Locale.ROOT),
                key -> "v1:{" + key + "}",
                key -> key.length() > 100 ? Integer.toString(key.hashCode()) : key,
                key -> key.substring(key.indexOf(':') + 1) + key.charAt(0),
                key -> new StringBuilder(key).reverse().toString());
        return cross(
                Backing.values(),
                IntStream.range(0, texts.size())
                        .mapToObj(i -> new Naming(texts.get(i), i < 3))
                        .toArray());
    }

    record Naming(UnaryOperator<String> text, boolean keepsPrefixes) {}

    @ParameterizedTest
    @MethodSource("namings")
    void prefixesAndPatternsWorkUnderKeyText(Backing backing, Naming naming) {
        Cache<String, String> cache = strings(backing).keyText(naming.text()).build();
        List<String> covered = List.of("A%b:1", "A%b:" + "2".repeat(300));
        for (Runnable invalidation :
                List.<Runnable>of(() -> cache.invalidatePrefix("A%b"), () -> cache.invalidatePattern("A%b:*"))) {
            covered.forEach(key -> cache.put(key, "old"));
            cache.put("other:1", "spared");
            invalidation.run();
            assertThat(covered).noneMatch(cache::contains);
            if (naming.keepsPrefixes() || backing == Backing.MEMORY) {
                assertThat(cache.peek("other:1")).isEqualTo("spared");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void aSelectionCoversEverySpellingOfAKey(Backing backing) {
        Cache<String, String> cache =
                strings(backing).keyText(key -> key.toLowerCase(Locale.ROOT)).build();
        cache.put("ADA", "old");
        cache.invalidatePrefix("aD");
        assertThat(cache.contains("aDa")).isFalse();
        cache.put("ADA", "old");
        cache.invalidatePattern("?dA");
        assertThat(cache.contains("adA")).isFalse();
    }

    @ParameterizedTest
    @EnumSource(Backing.class)
    void selectionsOfHashedKeysHold(Backing backing) {
        Cache<Object, String> cache = manager(backing)
                .cache("hashed", Object.class, String.class)
                .keyStrategy("sha256")
                .build();
        Map.<Object, Runnable>of(
                        "ada",
                        () -> cache.invalidatePrefix("a"),
                        "bob",
                        () -> cache.invalidatePattern("*b"),
                        CompositeKey.of("t", 1),
                        () -> cache.invalidateLeading("t"))
                .forEach((key, invalidation) -> {
                    cache.put(key, "old");
                    invalidation.run();
                    assertThat(cache.contains(key)).isFalse();
                });
    }

    @Test
    void anInvalidationThatCannotWorkIsAnError() {
        CacheManager manager = manager(Backing.STORE);
        Cache<Long, String> longs =
                manager.cache("longs", Long.class, String.class).build();
        assertThat(List.<Runnable>of(() -> longs.invalidatePrefix("4"), () -> longs.invalidateLeading(4L)))
                .allSatisfy(call -> assertThatThrownBy(call::run)
                        .isInstanceOf(UnsupportedOperationException.class)
                        .hasMessageContaining("Use "));
        assertThatThrownBy(() -> strings(manager).build().invalidatePattern("a["))
                .hasMessageContaining("Put a backslash");
    }
}
