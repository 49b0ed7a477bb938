package dev.larder.jackson;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.core.Larder;
import dev.larder.spi.Codec;
import dev.larder.testkit.InMemoryStore;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** Values as they travel between two nodes, with the examples of docs/values.md. */
class ValuesDocsTest {
    record User(long id, String emailAddress) {}

    record OldUser(long id) {}

    enum Role {
        ADMIN,
        GUEST
    }

    sealed interface Payment {}

    record Card(String lastDigits) implements Payment {}

    record Transfer(String iban) implements Payment {}

    // snippet: values-own-codec
    static final class UriCodec implements Codec<URI> {
        @Override
        public String format() {
            return "uri";
        }

        @Override
        public byte[] encode(URI value) {
            return value.toString().getBytes(UTF_8);
        }

        @Override
        public URI decode(byte[] bytes) {
            return URI.create(new String(bytes, UTF_8));
        }
    }
    // end snippet

    private static final User ADA = new User(1, "ada@example.com");

    private final InMemoryStore store = new InMemoryStore();
    private final CacheManager caches = node();
    private final CacheManager second = node();

    private CacheManager node() {
        return Larder.builder()
                .store(store)
                .storeTimeout(Duration.ofSeconds(30))
                .build();
    }

    @AfterEach
    void close() {
        caches.close();
        second.close();
    }

    @Test
    void aGenericTypeIsDeclaredWithAToken() {
        Cache<String, List<User>> teams = caches.cache("teams", String.class, new TypeToken<List<User>>() {})
                .build();
        teams.put("core", List.of(ADA));
        assertThat(second.cache("teams", String.class, new TypeToken<List<User>>() {})
                        .build()
                        .peek("core"))
                .containsExactly(ADA);
    }

    @Test
    void aSecondNodeReadsEqualValuesOfTheDeclaredTypes() {
        assertTravels(new TypeToken<Set<User>>() {}, Set.of(ADA, new User(2, null)));
        assertTravels(new TypeToken<Set<Role>>() {}, EnumSet.allOf(Role.class));
        assertTravels(new TypeToken<List<Long>>() {}, List.of(1L, 2L));
        assertTravels(new TypeToken<Optional<User>>() {}, Optional.of(ADA));
        assertTravels(new TypeToken<Optional<User>>() {}, Optional.empty());
        assertTravels(TypeToken.of(Instant.class), Instant.ofEpochSecond(1, 1));
        assertTravels(TypeToken.of(BigDecimal.class), new BigDecimal("1.50"));
        assertTravels(TypeToken.of(Payment.class), new Card("1234"));
        assertTravels(TypeToken.of(Payment.class), new Transfer("DE00"));
        assertTravels(TypeToken.of(User.class), null);
        assertTravels(TypeToken.of(byte[].class), new byte[] {0, -1});
        assertTravels(TypeToken.of(double.class), Double.NaN);
    }

    private <V> void assertTravels(TypeToken<V> type, V value) {
        String name = "c" + caches.caches().size();
        caches.cache(name, String.class, type).build().get("k", key -> value);
        Cache<String, V> reader = second.cache(name, String.class, type).build();
        assertThat(reader.get("k", key -> null)).isEqualTo(value);
        assertThat(reader.stats().storeHits()).isOne();
    }

    @Test
    void aNewRequiredComponentIsACountedMissAndTheOldNodeReadsOn() {
        Cache<Long, OldUser> older = caches.cache("users", Long.class, OldUser.class)
                .tiers(Tiers.STORE_ONLY)
                .build();
        Cache<Long, User> newer = second.cache("users", Long.class, User.class).build();
        older.get(1L, OldUser::new);

        assertThat(newer.get(1L, id -> ADA)).isEqualTo(ADA);
        assertThat(newer.stats().unreadableEntries()).isOne();
        assertThat(newer.stats().misses()).isOne();
        assertThat(older.peek(1L)).isEqualTo(new OldUser(1));
    }

    @Test
    void anotherSchemaVersionIsACountedMiss() {
        second.cache("prices", String.class, Long.class).build().get("tea", key -> 3L);
        // snippet: values-schema-version
        Cache<String, Long> prices = caches.cache("prices", String.class, Long.class)
                .schemaVersion(1) // cents, where version 0 held euros
                .build();
        // end snippet
        assertThat(prices.get("tea", key -> 300L)).isEqualTo(300);
        assertThat(prices.stats().unreadableEntries()).isOne();
    }

    @Test
    void aCacheCanUseItsOwnMapper() {
        // snippet: values-own-mapper
        JsonMapper mapper = JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .build();
        Cache<Long, User> users = caches.cache("users", Long.class, User.class)
                .codec(JacksonCodec.of(mapper, User.class))
                .build();
        // end snippet
        users.put(1L, ADA);
        String key = store.scan("", null).join().keys().get(0);
        assertThat(new String(store.get(key).join().orElseThrow(), UTF_8)).contains("\"email_address\"");
    }

    @Test
    void anotherFormatIsACountedMiss() {
        URI home = URI.create("/home");
        second.cache("links", String.class, URI.class).build().get("k", key -> URI.create("/json"));
        // snippet: values-use-codec
        Cache<String, URI> links = caches.cache("links", String.class, URI.class)
                .codec(new UriCodec())
                .build();
        // end snippet
        assertThat(links.get("k", key -> home)).isEqualTo(home);
        assertThat(links.stats().unreadableEntries()).isOne();
    }

    @Test
    void aValueThatCannotBeStoredStaysInMemory() {
        Cache<String, Object> any = caches.cache("any", String.class, Object.class)
                .maxValueBytes(10)
                .build();
        for (Object value : List.of(List.of("far too long"), Thread.currentThread())) {
            any.invalidate("k");
            assertThat(any.get("k", key -> value)).isSameAs(value);
            assertThat(any.peek("k")).isSameAs(value);
        }
        assertThat(any.stats().rejectedValues()).isEqualTo(2);
    }

    @Test
    void aTypeThatJsonCannotBringBackFailsTheDeclarationThatAsksForIt() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> caches.cache("raw", String.class, List.class)
                        .codec("jackson")
                        .build())
                .withMessageContaining("TypeToken");
    }

    @Test
    void anEntryInJsonStaysReadable() {
        caches.cache("users", Long.class, User.class).codec("jackson").build().put(1L, ADA);
        assertThat(second.cache("users", Long.class, User.class).build().peek(1L))
                .isEqualTo(ADA);
    }

    @Test
    void theCallersPackagesAreAllowedAndOthersCanBe() {
        assertTravels(TypeToken.of(Object.class), ADA);
        assertThatThrownBy(() -> caches.codec(TypeToken.of(Object.class)).encode(Offset.offset(1)))
                .hasMessageContaining("allowPackages(\"org.assertj.core.data\")");

        // snippet: values-allow
        Larder.Builder builder = Larder.builder().allowPackages("com.partner.model", "org.joda.money");
        // end snippet
        try (CacheManager wider = builder.settings(Map.of("allow-packages", List.of("a.b", "org.assertj")))
                .build()) {
            wider.cache("c", String.class, Object.class).copyOnRead().build().put("k", Offset.offset(1));
            assertThat(wider.cache("c", String.class, Object.class)
                            .copyOnRead()
                            .build()
                            .peek("k"))
                    .isEqualTo(Offset.offset(1));
        }
    }

    @Test
    void callersShareAValueUnlessItIsCopiedOnRead() {
        TypeToken<List<Long>> ids = new TypeToken<>() {};
        Cache<String, List<Long>> shared =
                caches.cache("shared", String.class, ids).build();
        Cache<String, List<Long>> copied =
                caches.cache("copied", String.class, ids).copyOnRead().build();
        for (Cache<String, List<Long>> cache : List.of(shared, copied)) {
            cache.get("k", key -> new ArrayList<>(List.of(1L))).add(2L);
        }
        assertThat(shared.peek("k")).containsExactly(1L, 2L);
        assertThat(copied.peek("k")).containsExactly(1L);
    }
}
