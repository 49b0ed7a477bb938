package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.core.Larder;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.interceptor.SimpleKey;

class TypesAndKeysTest {
    private static final Source SOURCE = new Source();
    private static Node first;
    private static Node second;

    record Person(String name, Instant born) {}

    record Pet(String name) {}

    record Box<T>(T content) {}

    static final class Opaque {}

    private static final Person ADA = new Person("Ada", Instant.parse("1815-12-10T00:00:00Z"));

    abstract static class Finder<T> {
        @Cacheable(value = "mixed", key = "'inherited'")
        public List<? extends T> inherited(Supplier<List<T>> value) {
            return value.get();
        }
    }

    static class Values extends Finder<Person> {
        @Cacheable(value = "mixed", key = "#key")
        public Set<Person> people(String key, Supplier<Set<Person>> value) {
            return value.get();
        }

        @Cacheable(value = "mixed", key = "#key", sync = true)
        public Set<Pet> pets(String key, Supplier<Set<Pet>> value) {
            return value.get();
        }

        @Cacheable(value = "mixed", key = "#key")
        public CompletableFuture<List<Long>> numbers(String key, Supplier<List<Long>> value) {
            return CompletableFuture.completedFuture(value.get());
        }

        @Cacheable(value = "mixed", key = "#key")
        public Optional<Map<String, Box<BigDecimal>>> boxes(String key, Supplier<Map<String, Box<BigDecimal>>> value) {
            return Optional.ofNullable(value.get());
        }

        @CachePut(value = "mixed", key = "#key")
        @SuppressWarnings("NonApiType") // a subtype of what the reader declares
        public HashSet<Person> putPeople(String key) {
            return new HashSet<>(Set.of(ADA));
        }

        @Cacheable("keys")
        public String byArguments(Object one, Object other) {
            return UUID.randomUUID().toString();
        }

        @Cacheable("keys")
        public String byArgument(Object one) {
            return UUID.randomUUID().toString();
        }

        @Cacheable("keys")
        public String byNothing() {
            return UUID.randomUUID().toString();
        }

        @Cacheable(value = "keys", key = "{#one, #other}")
        public String byExpression(Object one, Object other) {
            return UUID.randomUUID().toString();
        }
    }

    @BeforeAll
    static void start() {
        Larder.Builder cluster = Node.cluster(true);
        first = new Node(cluster, SOURCE, Values.class);
        second = new Node(cluster, SOURCE, Values.class);
    }

    @AfterAll
    static void stop() {
        first.close();
        second.close();
    }

    private final Values here = first.bean(Values.class);
    private final Values there = second.bean(Values.class);

    @SuppressWarnings("TypeParameterUnusedInFormals") // it never returns
    private static <T> T cached() {
        throw new AssertionError("This should have been a hit");
    }

    @Test
    void anotherNodeReadsEachValueAsItsMethodDeclares() {
        Map<String, Box<BigDecimal>> boxes = Map.of("price", new Box<>(new BigDecimal("1.10")));
        here.people("people", () -> Set.of(ADA));
        here.numbers("numbers", () -> List.of(1L, 2L)).join();
        here.boxes("boxes", () -> boxes);
        here.boxes("none", () -> null);
        here.inherited(() -> List.of(ADA));

        assertThat(there.people("people", TypesAndKeysTest::cached)).isEqualTo(Set.of(ADA));
        assertThat(there.numbers("numbers", TypesAndKeysTest::cached).join()).isEqualTo(List.of(1L, 2L));
        assertThat(there.boxes("boxes", TypesAndKeysTest::cached)).contains(boxes);
        assertThat(there.boxes("none", TypesAndKeysTest::cached)).isEmpty();
        assertThat(there.inherited(TypesAndKeysTest::cached)).isEqualTo(List.of(ADA));
    }

    @Test
    void putsOfASubtypeAndByHandAreReadToo() {
        here.putPeople("subtype");
        first.caches.getCache("mixed").put("by hand", List.of(3L));
        first.caches.getCache("mixed").put("undeclared", new Pet("Rex"));

        assertThat(there.people("subtype", TypesAndKeysTest::cached)).containsExactly(ADA);
        assertThat(there.numbers("by hand", TypesAndKeysTest::cached).join()).containsExactly(3L);
        assertThat(second.caches.getCache("mixed").get("undeclared")).isNull();
        assertThat(second.caches.getCache("mixed").get("undeclared", Pet.class)).isEqualTo(new Pet("Rex"));
    }

    @Test
    void containersThatNoMethodDeclaresAreStoredByTheirElements() {
        Map<String, List<Pet>> pets = Map.of("dogs", List.of(new Pet("Rex")));
        first.caches.getCache("by hand").put("pets", pets);
        second.caches.getCache("by hand").put("more pets", pets);

        assertThat(second.caches.getCache("by hand").get("pets").get())
                .isEqualTo(pets)
                .isNotSameAs(pets);
    }

    @Test
    void aValueOfAnotherTypeIsAMiss() {
        Set<Pet> pets = Set.of(new Pet("Rex"));
        here.people("clash", () -> Set.of(ADA));

        assertThat(there.pets("clash", () -> pets)).isEqualTo(pets);
        assertThat(there.pets("clash", TypesAndKeysTest::cached)).isEqualTo(pets);
        assertThat(there.numbers("clash", () -> List.of(1L)).join()).containsExactly(1L);
        assertThat(there.people("clash", () -> Set.of(ADA))).containsExactly(ADA);
        assertThat(there.people("clash", TypesAndKeysTest::cached)).containsExactly(ADA);
    }

    @Test
    void aMethodThatThrowsAfterALateMissFailsItsFutureWithThatException() {
        RuntimeException failure = new IllegalStateException();

        assertThatThrownBy(() -> here.numbers("throws", () -> {
                            throw failure;
                        })
                        .join())
                .satisfiesAnyOf(
                        thrown -> assertThat(thrown).isSameAs(failure),
                        thrown -> assertThat(thrown).cause().isSameAs(failure));
    }

    private static List<String> calls(Values values) {
        return List.of(
                values.byArguments("a, b", "c"),
                values.byArguments("a", "b, c"),
                values.byArguments(1, null),
                values.byArguments("1", "null"),
                values.byArguments(new int[] {1}, ADA),
                values.byArgument(null),
                values.byArgument("null"),
                values.byArgument(new String[] {"a"}),
                values.byArgument("SimpleKey []"),
                values.byNothing(),
                values.byExpression(1, null));
    }

    @Test
    void differentCallsHaveDifferentEntriesAndEqualCallsOne() {
        assertThat(calls(here)).doesNotHaveDuplicates().isEqualTo(calls(here)).isEqualTo(calls(there));
        assertThat(first.caches.getCache("keys").get(new SimpleKey("a", "b, c"), String.class))
                .isEqualTo(here.byArguments("a", "b, c"));
    }

    @Test
    void anEntryBelongsToWhatAListHeldAtTheCall() {
        List<String> names = new ArrayList<>(List.of("a"));
        String value = here.byArguments(names, 1);
        names.add("b");

        assertThat(here.byArguments(names, 1)).isNotEqualTo(value);
        assertThat(here.byArguments(List.of("a"), 1)).isEqualTo(value);
    }

    @Test
    void aKeyWithoutAStableFormIsAnError() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> here.byArgument(new Opaque()))
                .withMessageContaining(Opaque.class.getName());
    }

    static class Unstorable {
        @Cacheable("tasks")
        public Runnable task() {
            return new Thread();
        }
    }

    @Test
    void aTypeThatCannotBeStoredStopsTheStartWithTheCure() {
        assertThatThrownBy(() -> new Node(Node.cluster(true), SOURCE, Unstorable.class))
                .hasMessageContainingAll("java.lang.Runnable", "larder.caches.tasks.tiers=memory-only");

        Larder.Builder cured = Node.cluster(true).settings(Map.of("larder.caches.tasks.tiers", "memory-only"));
        try (Node node = new Node(cured, SOURCE, Unstorable.class)) {
            assertThat(node.bean(Unstorable.class).task())
                    .isSameAs(node.bean(Unstorable.class).task());
        }
    }
}
