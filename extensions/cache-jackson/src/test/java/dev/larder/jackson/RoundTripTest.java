package dev.larder.jackson;

import static dev.larder.jackson.Codecs.codec;
import static dev.larder.jackson.Codecs.copy;
import static dev.larder.jackson.Codecs.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonBackReference;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonManagedReference;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.larder.TypeToken;
import dev.larder.spi.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.annotation.JsonDeserialize;

class RoundTripTest {
    record Person(long id, String name) {
        public boolean isAnonymous() {
            return name == null;
        }
    }

    record Box<T>(T content) {}

    enum Colour {
        RED,
        GREEN {};

        @Override
        public String toString() {
            return "a colour";
        }
    }

    enum Coded {
        OK;

        @JsonValue
        int code() {
            return 200;
        }
    }

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
    sealed interface Shape {}

    record Circle(double radius) implements Shape {}

    record Group(List<Shape> members) implements Shape {}

    interface Plain {}

    record Leaf(int size) implements Plain {}

    record Holder(
            @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
            @JsonSubTypes(@JsonSubTypes.Type(value = Leaf.class, name = "leaf"))
            Plain one,

            @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
            @JsonSubTypes(@JsonSubTypes.Type(value = Leaf.class, name = "leaf"))
            List<Plain> many,

            @JsonDeserialize(as = Leaf.class) Plain narrowed) {}

    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    record Sparse(
            String note,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) int count,
            List<String> tags) {}

    record Id(@JsonValue String text) {
        @JsonCreator
        Id {}
    }

    record Annotated(
            @JsonProperty("n") @JsonFormat(shape = JsonFormat.Shape.STRING)
            long number,

            Id id,
            Coded status) {}

    record Flat(int rank, @JsonUnwrapped Person person) {}

    record Frozen(Set<String> names, Map<String, Long> counts) {
        Frozen {
            names = Set.copyOf(names);
            counts = Map.copyOf(counts);
        }
    }

    record Sample<T>(TypeToken<T> type, T value) {
        static <T> Sample<T> of(Class<T> type, T value) {
            return new Sample<>(TypeToken.of(type), value);
        }
    }

    static Stream<Sample<?>> samples() {
        Person ada = new Person(1, "Ada \ud83d\ude00 \0 \"");
        ZonedDateTime repeatedHour = ZonedDateTime.parse("2026-10-25T02:30:00.123456789+01:00[Europe/Paris]");
        Map<String, Long> counts =
                IntStream.range(0, 50).boxed().collect(Collectors.toMap(i -> "k" + i, Long::valueOf));
        return Stream.of(
                Sample.of(Person.class, ada),
                Sample.of(Person.class, new Person(Long.MIN_VALUE, null)),
                Sample.of(Person.class, new Person(0, "a lone \ud83d surrogate")),
                new Sample<>(new TypeToken<Set<Person>>() {}, Set.of(ada, new Person(2, "Bob"))),
                new Sample<>(new TypeToken<Set<Colour>>() {}, EnumSet.allOf(Colour.class)),
                new Sample<>(new TypeToken<EnumSet<Colour>>() {}, EnumSet.noneOf(Colour.class)),
                new Sample<>(new TypeToken<List<Long>>() {}, Arrays.asList(1L, null, 3L)),
                new Sample<>(new TypeToken<List<? extends Person>>() {}, List.of(ada)),
                new Sample<>(
                        new TypeToken<List<Double>>() {}, List.of(-0.0, Double.NaN, 1 / 0.0, 0.1, Double.MIN_VALUE)),
                new Sample<>(new TypeToken<Box<Box<Float>>>() {}, new Box<>(new Box<>(0.1f))),
                new Sample<>(new TypeToken<Map<Long, List<Short>>>() {}, Map.of(1L, List.of((short) 2))),
                new Sample<>(new TypeToken<Map<Colour, UUID>>() {}, Map.of(Colour.GREEN, new UUID(1, 2))),
                new Sample<>(new TypeToken<Map<ZonedDateTime, Character>>() {}, Map.of(repeatedHour, 'x')),
                new Sample<>(new TypeToken<Map.Entry<String, Long>>() {}, Map.entry("a", 1L)),
                new Sample<>(new TypeToken<Optional<Person>>() {}, Optional.of(ada)),
                new Sample<>(new TypeToken<Optional<Person>>() {}, Optional.empty()),
                new Sample<>(new TypeToken<Box<Optional<Long>>>() {}, new Box<>(Optional.empty())),
                Sample.of(OptionalLong.class, OptionalLong.of(4)),
                new Sample<>(
                        new TypeToken<List<BigDecimal>>() {},
                        Stream.of("1.10", "0.000", "1E+3", "100", "1E-400")
                                .map(BigDecimal::new)
                                .toList()),
                new Sample<>(
                        new TypeToken<List<Instant>>() {}, List.of(repeatedHour.toInstant(), Instant.MIN, Instant.MAX)),
                new Sample<>(
                        new TypeToken<List<ZonedDateTime>>() {},
                        List.of(
                                repeatedHour,
                                repeatedHour.withEarlierOffsetAtOverlap(),
                                repeatedHour.withZoneSameInstant(ZoneId.of("UTC")),
                                repeatedHour.withZoneSameInstant(ZoneOffset.UTC))),
                Sample.of(OffsetDateTime.class, OffsetDateTime.parse("2026-01-01T00:00-09:30")),
                Sample.of(OffsetTime.class, OffsetTime.parse("10:00:00.000000001+05:45")),
                Sample.of(LocalDateTime.class, LocalDateTime.MAX),
                Sample.of(Duration.class, Duration.ofSeconds(-1, 1)),
                Sample.of(Period.class, Period.of(1, 14, 40)),
                Sample.of(ZoneId.class, ZoneId.of("Asia/Tokyo")),
                Sample.of(Shape.class, new Group(List.of(new Circle(1), new Group(List.of())))),
                new Sample<>(new TypeToken<List<Shape>>() {}, List.of(new Circle(1))),
                new Sample<>(new TypeToken<Optional<Shape>>() {}, Optional.of(new Circle(1))),
                Sample.of(Holder.class, new Holder(new Leaf(1), List.of(new Leaf(2)), new Leaf(3))),
                Sample.of(Sparse.class, new Sparse(null, 0, List.of())),
                Sample.of(Annotated.class, new Annotated(7, new Id("x"), Coded.OK)),
                Sample.of(Flat.class, new Flat(1, ada)),
                Sample.of(Frozen.class, new Frozen(counts.keySet(), counts)),
                new Sample<>(new TypeToken<Box<int[]>>() {}, new Box<>(null)),
                Sample.of(Person[].class, new Person[] {ada, null}));
    }

    @ParameterizedTest
    @MethodSource("samples")
    <T> void aValueComesBackEqual(Sample<T> sample) throws Exception {
        assertThat(copy(sample.type(), sample.value())).isEqualTo(sample.value());
    }

    @Test
    void theProviderComesLastAndWritesPlainJson() throws Exception {
        assertThat(Codecs.provider().priority()).isEqualTo(-100);
        Codec<Box<Map<Colour, List<Person>>>> codec = codec(new TypeToken<>() {});
        assertThat(codec.format()).isEqualTo("json");
        assertThat(json(codec, new Box<>(Map.of(Colour.RED, List.of(new Person(1, null))))))
                .isEqualTo("{\"content\":{\"RED\":[{\"id\":1,\"name\":null}]}}");
    }

    @Test
    void aSetKeepsItsOrder() throws Exception {
        Set<String> names = new LinkedHashSet<>(List.of("z", "a", "m"));
        assertThat(copy(new TypeToken<Set<String>>() {}, names)).containsExactly("z", "a", "m");
    }

    static final class Order {
        public byte[] signature = {1, 2};

        @JsonManagedReference
        public HashSet<Line> lines = new HashSet<>();

        private final List<String> notes = new ArrayList<>();
        private transient int reads;

        public List<String> getNotes() {
            reads++;
            return notes;
        }
    }

    static final class Line {
        @JsonBackReference
        public Order order;

        public int quantity;
    }

    @Test
    void beansNeedNoEqualsAndMayPointBack() throws Exception {
        Order order = new Order();
        order.getNotes().add("fragile");
        for (int i = 0; i < 20; i++) {
            Line line = new Line();
            line.order = order;
            line.quantity = i;
            order.lines.add(line);
        }
        Order copy = copy(Order.class, order);
        assertThat(copy.reads).isNotEqualTo(order.reads);
        assertThat(copy.getNotes()).containsExactly("fragile");
        assertThat(copy.signature).containsExactly(1, 2);
        assertThat(copy.lines).hasSize(20).allMatch(line -> line.order == copy);
    }

    @Test
    void lengthsBeyondJacksonsDefaultsComeBack() throws Exception {
        Map<String, BigInteger> value = Map.of("k".repeat(60_000), BigInteger.TEN.pow(2_000));
        assertThat(copy(new TypeToken<Map<String, BigInteger>>() {}, value)).isEqualTo(value);
    }
}
