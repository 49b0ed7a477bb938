package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Interceptor;
import dev.larder.Tiers;
import dev.larder.annotation.Cached;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OptionsTest extends Fixture {
    static class Bracket implements Interceptor {
        @Override
        public CompletionStage<?> intercept(Load load) {
            return load.proceed().thenApply(value -> "<" + value + ">");
        }
    }

    record Bundle(
            Set<User> people, Set<TimeUnit> units, List<Long> numbers, Optional<Instant> when, BigDecimal price) {}

    static class Subject extends Recorder {
        Exception failure;
        boolean useCache = true;

        @Cached(
                name = "options.all",
                maxSize = 5,
                eviction = "LRU",
                ttl = "1.5h",
                expiry = "sliding",
                jitter = 0.25,
                refreshAfter = "10m",
                staleIfError = "2 days",
                softTimeout = "1500ms",
                timeout = "PT1M",
                schemaVersion = 3,
                keyStrategy = "sha256",
                codec = "basic",
                maxValueBytes = 1000,
                compressAbove = 100,
                trackDependencies = true,
                audit = 0.001,
                backgroundExpiry = false,
                enabled = true)
        String all(int id) {
            return ran(id);
        }

        @Cached(name = "options.plain")
        String plain(int id) {
            return ran(id);
        }

        @Cached(ttl = "10 mins", staleIfError = "1h")
        String fixed(int id) throws Exception {
            if (failure != null) {
                throw failure;
            }
            return ran(id);
        }

        @Cached(ttlMethod = "ttlOf", tagsMethod = "tagsOf", storeIf = "isWorthKeeping", enabledIf = "isCaching")
        User ruled(long id, int minutes) {
            return new User(id, ran(id), (int) id);
        }

        Duration ttlOf(long id, int minutes) {
            return Duration.ofMinutes(minutes);
        }

        Set<String> tagsOf(long id, int minutes, User user) {
            return Set.of(minutes + ":" + user.teamId());
        }

        static boolean isWorthKeeping(User user) {
            return user.id() > 0;
        }

        boolean isCaching() {
            return useCache;
        }

        @Cached(storeIf = "isShort", tags = "{{{text}}")
        String doubled(String text) {
            ran(text);
            return text + text;
        }

        boolean isShort(String result) {
            return result.length() < 4;
        }

        @Cached(cacheFailures = "1m", cacheFailuresOn = IOException.class)
        String failing() throws Exception {
            ran("failing");
            throw failure;
        }

        @Cached(maxWeight = 10, weigher = "weigh", eviction = "lru", tiers = Tiers.LOCAL)
        String heavy(int length) {
            return "x".repeat(length);
        }

        static int weigh(String text) {
            return text.length();
        }

        @Cached(copyOnRead = true)
        List<String> copied() {
            return new ArrayList<>(List.of("a"));
        }

        @Cached(interceptor = Bracket.class)
        String intercepted() {
            return ran("inner");
        }

        @Cached
        Bundle bundle() {
            ran("bundle");
            return new Bundle(
                    Set.of(new User(1, "Ada", 2)),
                    Set.of(TimeUnit.DAYS),
                    List.of(1L),
                    Optional.of(Instant.EPOCH),
                    new BigDecimal("1.50"));
        }

        @Cached
        Optional<List<Long>> generic() {
            ran("generic");
            return Optional.of(List.of(1L, 2L));
        }

        @Cached
        String nothing() {
            ran("nothing");
            return null;
        }

        @Cached
        int primitive() {
            return ran("primitive").length();
        }
    }

    static class OwnStore {
        @Cached(store = "nowhere:at-all")
        String find() {
            return "found";
        }
    }

    record Newer(long id, String email) {
        Newer {
            Objects.requireNonNull(email);
        }
    }

    record Older(long id) {}

    static class Upgraded {
        @Cached(name = "options.versions")
        Newer find(long id) {
            return new Newer(id, "ada@example.org");
        }
    }

    CachedOptionsTest_Subject subject;

    @BeforeEach
    void create() {
        subject = new CachedOptionsTest_Subject(caches());
    }

    @Test
    void optionsMeanWhatTheyDoOnTheBuilder() {
        Cache<Integer, String> fluent = caches().cache("options.all", Integer.class, String.class)
                .maxSize(5)
                .eviction("lru")
                .ttl(Duration.ofMinutes(90))
                .expiry("sliding")
                .jitter(0.25)
                .refreshAfter(Duration.ofMinutes(10))
                .staleIfError(Duration.ofDays(2))
                .softTimeout(Duration.ofMillis(1500))
                .timeout(Duration.ofMinutes(1))
                .schemaVersion(3)
                .keyStrategy("sha256")
                .maxValueBytes(1000)
                .compressAbove(100)
                .trackDependencies()
                .audit(0.001)
                .backgroundExpiry(false)
                .build();
        assertThat(subject.allCache().settings()).isEqualTo(fluent.settings());
        assertThat(subject.all(1)).isEqualTo(fluent.peek(1));
    }

    @Test
    void theAnnotationShowsTheEnginesDefaultEviction() throws Exception {
        assertThat(Cached.class.getMethod("eviction").getDefaultValue())
                .isEqualTo(subject.plainCache().settings().eviction());
    }

    @Test
    void defaultsFillInAndSettingsOverride() {
        CacheManager caches = node(builder ->
                builder.defaults(cache -> cache.maxSize(77)).settings(Map.of("caches.options.all.ttl", "3h")));
        CachedOptionsTest_Subject other = new CachedOptionsTest_Subject(caches);
        assertThat(other.plainCache().settings().maxSize()).hasValue(77);
        assertThat(other.allCache().settings().maxSize()).hasValue(5);
        assertThat(other.allCache().settings().ttl()).contains(Duration.ofHours(3));
    }

    @Test
    void anEntryExpiresAndIsThenServedOnlyOnFailure() throws Exception {
        String first = subject.fixed(1);
        clock.advance(Duration.ofMinutes(9));
        assertThat(subject.fixed(1)).isEqualTo(first);
        clock.advance(Duration.ofMinutes(1));
        subject.failure = new IOException();
        assertThat(subject.fixed(1)).isEqualTo(first);
        subject.failure = null;
        assertThat(subject.fixed(1)).isNotEqualTo(first);
    }

    @Test
    void ruleMethodsSeeArgumentsResultAndInstance() {
        User brief = subject.ruled(1, 1);
        User lasting = subject.ruled(2, 60);
        assertThat(subject.ruled(1, 1)).isEqualTo(brief);
        clock.advance(Duration.ofMinutes(1));
        assertThat(subject.ruled(1, 1)).isNotEqualTo(brief);
        subject.useCache = false;
        assertThat(subject.ruled(2, 60)).isNotEqualTo(lasting);
        subject.useCache = true;
        assertThat(subject.ruled(2, 60)).isEqualTo(lasting);
        caches().invalidateTag("60:2");
        assertThat(subject.ruled(2, 60)).isNotEqualTo(lasting);
        assertThat(subject.ruled(0, 60)).isNotEqualTo(subject.ruled(0, 60));
    }

    @Test
    void aParameterNamedResultIsTheResultAndTwoBracesAreOne() {
        Stream.of("a", "a", "ab", "ab").forEach(subject::doubled);
        caches().invalidateTag("{a}");
        subject.doubled("a");
        assertThat(subject.runs).containsExactly("a", "ab", "ab", "a");
    }

    @Test
    void onlyTheNamedFailuresAreRemembered() {
        for (Exception failure : List.of(new IllegalArgumentException(), new IOException())) {
            subject.failure = failure;
            assertThatThrownBy(subject::failing).isSameAs(failure);
            assertThatThrownBy(subject::failing).isSameAs(failure);
        }
        assertThat(subject.runs).hasSize(3);
    }

    @Test
    void weightBoundsMemory() {
        Stream.of(6, 3, 5).forEach(subject::heavy);
        assertThat(subject.heavyCache().keys()).containsExactlyInAnyOrder(3, 5);
    }

    @Test
    void aCallerEditsItsOwnCopy() {
        subject.copied().add("b");
        subject.copied().add("c");
        assertThat(subject.copied()).containsExactly("a");
    }

    @Test
    void anInterceptorWrapsTheMethod() {
        assertThat(List.of(subject.intercepted(), subject.intercepted())).containsOnly("<inner#1>");
    }

    @Test
    void valuesComeBackInTheirDeclaredTypes() {
        Subject other = new CachedOptionsTest_Subject(peer());
        assertThat(subject.bundle()).isEqualTo(other.bundle());
        assertThat(subject.generic()).isEqualTo(other.generic());
        assertThat(subject.primitive()).isEqualTo(other.primitive());
        assertThat(subject.nothing()).isNull();
        assertThat(other.nothing()).isNull();
        assertThat(other.runs).isEmpty();
    }

    @Test
    void aValueOfAnOlderShapeIsAMiss() {
        node(builder -> {})
                .cache("options.versions", Long.class, Older.class)
                .build()
                .put(1L, new Older(1));
        CachedOptionsTest_Upgraded upgraded = new CachedOptionsTest_Upgraded(caches());
        assertThat(upgraded.find(1).email()).isEqualTo("ada@example.org");
        assertThat(upgraded.findCache().stats().misses()).isEqualTo(1);
    }

    @Test
    void aMethodsOwnStoreIsOpenedAtConstruction() {
        assertThatThrownBy(() -> new CachedOptionsTest_OwnStore(caches())).hasMessageContaining("nowhere");
    }
}
