package dev.larder.jackson;

import static dev.larder.jackson.Codecs.codec;
import static dev.larder.jackson.Codecs.copy;
import static dev.larder.jackson.Codecs.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.larder.CacheException;
import dev.larder.TypeToken;
import dev.larder.spi.Codec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.StreamConstraintsException;

class RefusalTest {
    record User(long id, String email, Role role) {}

    enum Role {
        ADMIN
    }

    record Box<T>(T content) {}

    sealed interface Unnamed {}

    record Member() implements Unnamed {}

    abstract static class Base {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
    interface Childless {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
    sealed interface Event {}

    record Vague(Map<String, Object> details) implements Event {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
    interface ByClass {}

    record ByMinimalClass(
            @JsonTypeInfo(use = JsonTypeInfo.Id.MINIMAL_CLASS)
            List<Animal> animals) {}

    static final class TwoArguments {
        public final int sum;

        TwoArguments(int a, int b) {
            sum = a + b;
        }
    }

    public static final class OneArgument {
        public final String text;

        public OneArgument(String text) {
            this.text = text;
        }
    }

    @SuppressWarnings("ClassCanBeStatic")
    final class Inner {
        public int size;
    }

    static <T extends Animal> Stream<Arguments> unusableTypes() {
        return Stream.of(
                arguments(TypeToken.of(Object.class), "Declare the exact type"),
                arguments(TypeToken.of(Number.class), "Declare the exact type"),
                arguments(TypeToken.of(List.class), "new TypeToken<List<User>>() {}"),
                arguments(TypeToken.of(Optional.class), "Declare the exact type"),
                arguments(TypeToken.of(Map.class), "TypeToken"),
                arguments(TypeToken.of(Box.class), "value.content is a java.lang.Object"),
                arguments(TypeToken.of(Object[].class), "value[] is a java.lang.Object"),
                arguments(new TypeToken<List<Object>>() {}, "value[] is a java.lang.Object"),
                arguments(new TypeToken<List<?>>() {}, "value[] is a java.lang.Object"),
                arguments(new TypeToken<Map.Entry<String, Object>>() {}, "value[] is a java.lang.Object"),
                arguments(new TypeToken<T>() {}, "T is a type variable"),
                arguments(new TypeToken<List<? extends T[]>>() {}, "T is a type variable"),
                arguments(new TypeToken<Map<User, String>>() {}, "list of pairs"),
                arguments(TypeToken.of(Unnamed.class), "@JsonTypeInfo(use = NAME)"),
                arguments(new TypeToken<Box<List<Base>>>() {}, "value.content[] is a " + Base.class.getName()),
                arguments(TypeToken.of(Childless.class), "no known subtypes"),
                arguments(TypeToken.of(Event.class), "value.details[] is a java.lang.Object"),
                arguments(TypeToken.of(TwoArguments.class), "@JsonCreator"),
                arguments(TypeToken.of(OneArgument.class), "@JsonCreator"),
                arguments(TypeToken.of(Inner.class), "static class"),
                arguments(TypeToken.of(Random.class), "does not support"),
                arguments(new TypeToken<Stream<String>>() {}, "is abstract"),
                arguments(new TypeToken<CompletableFuture<String>>() {}, "does not support"),
                arguments(TypeToken.of(IOException.class), "describes the failure"),
                arguments(TypeToken.of(ByClass.class), "pick a class"),
                arguments(TypeToken.of(ByMinimalClass.class), "pick a class"),
                arguments(new TypeToken<Box<Class<? extends Animal>>>() {}, "pick a class"),
                arguments(new TypeToken<Map<Class<Animal>, String>>() {}, "cannot be the key"));
    }

    @ParameterizedTest
    @MethodSource("unusableTypes")
    void aTypeThatCannotComeBackIsRefusedWithTheCure(TypeToken<?> type, String cure) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> codec(type))
                .withMessageStartingWith("Cannot store " + type)
                .withMessageContaining(cure);
    }

    static class Animal {
        public String name = "Rex";

        @Override
        public boolean equals(Object other) {
            return other instanceof Animal animal && name.equals(animal.name);
        }

        @Override
        public int hashCode() {
            return name.hashCode();
        }
    }

    static final class Dog extends Animal {}

    record Login(String user, @JsonIgnore String password) {}

    static final class Hidden {
        int secret;
    }

    static final class Page extends ArrayList<String> {
        public int total;
    }

    static Stream<Arguments> lossyValues() {
        Hidden hidden = new Hidden();
        hidden.secret = 1;
        Page page = new Page();
        page.total = 7;
        SortedSet<String> reversed = new TreeSet<>(Comparator.reverseOrder());
        reversed.addAll(List.of("a", "b"));
        String dog = " is a " + Dog.class.getName();
        return Stream.of(
                arguments(TypeToken.of(Animal.class), new Dog(), "value" + dog),
                arguments(new TypeToken<Box<Set<Animal>>>() {}, new Box<>(Set.of(new Dog())), "value.content[]" + dog),
                arguments(new TypeToken<Map<String, Animal>>() {}, Map.of("a", new Dog()), "value[]" + dog),
                arguments(
                        new TypeToken<Optional<Animal[]>>() {}, Optional.of(new Animal[] {new Dog()}), "value[]" + dog),
                arguments(new TypeToken<Collection<Long>>() {}, Set.of(1L), "as a java.util.ArrayList"),
                arguments(new TypeToken<SortedSet<String>>() {}, reversed, "value[] would change"),
                arguments(new TypeToken<Box<Optional<String>>>() {}, new Box<>(null), "value.content would change"),
                arguments(TypeToken.of(Login.class), new Login("ada", "hunter2"), "password"),
                arguments(TypeToken.of(Hidden.class), hidden, "value.secret would change"),
                arguments(TypeToken.of(Page.class), page, "value.total would change"));
    }

    @ParameterizedTest
    @MethodSource("lossyValues")
    void aValueThatWouldChangeFailsToEncode(TypeToken<Object> type, Object value, String where) {
        Codec<Object> codec = codec(type);
        assertThatThrownBy(() -> codec.encode(value))
                .isInstanceOf(CacheException.class)
                .hasMessageContaining(where)
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'id':1,'role':'ADMIN'}",
                "{'email':'e','role':'ADMIN'}",
                "{'id':null,'email':'e','role':'ADMIN'}",
                "{'id':1.5,'email':'e','role':'ADMIN'}",
                "{'id':'','email':'e','role':'ADMIN'}",
                "{'id':99999999999999999999,'email':'e','role':'ADMIN'}",
                "{'id':1,'email':'e','role':'GUEST'}",
                "{'id':1,'email':'e','role':0}",
                "{'id':1,'email':'e','role':'ADMIN'}{}",
                "{'id':1,'email':'e",
                "['java.util.HashMap',{}]",
                "null",
                ""
            })
    void incompatibleJsonFailsToDecode(String json) {
        Codec<User> codec = codec(User.class);
        assertThatThrownBy(() -> read(codec, json)).isInstanceOfAny(JacksonException.class, CacheException.class);
    }

    @Test
    void unknownPropertiesAreIgnoredEvenIfTheyNameAClass() throws Exception {
        assertThat(read(codec(User.class), "{'@class':'java.io.File','id':1,'email':null,'role':'ADMIN','age':3}"))
                .isEqualTo(new User(1, null, Role.ADMIN));
        assertThat(read(codec(Animal.class), "{'age':3,'name':'Tom'}").name).isEqualTo("Tom");
    }

    @Test
    void aBeanNeedsAllItsPropertiesToo() {
        Codec<Box<List<Animal>>> codec = codec(new TypeToken<>() {});
        assertThatThrownBy(() -> read(codec, "{'content':[{'name':'Tom'},{}]}"))
                .hasMessageContaining("lacks the property 'name'");
    }

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, defaultImpl = Cash.class)
    sealed interface Payment {}

    record Cash(long cents) implements Payment {}

    @Test
    void anUnknownSubtypeIsNotReadAsTheDefault() throws Exception {
        assertThat(copy(Payment.class, new Cash(5))).isEqualTo(new Cash(5));
        assertThatThrownBy(() -> read(codec(Payment.class), "{'@type':'Card','cents':5}"))
                .hasMessageContaining("'Card'");
    }

    record Chain(Chain next) {
        static Chain of(int length) {
            return length == 0 ? null : new Chain(of(length - 1));
        }
    }

    @Test
    void nestingEndsAt500BothWays() throws Exception {
        assertThat(Stream.iterate(copy(Chain.class, Chain.of(500)), Objects::nonNull, Chain::next))
                .hasSize(500);
        Codec<Chain> codec = codec(Chain.class);
        assertThatThrownBy(() -> codec.encode(Chain.of(501))).isInstanceOf(StreamConstraintsException.class);
        assertThatThrownBy(() -> read(codec, "{'next':".repeat(501) + "null" + "}".repeat(501)))
                .isInstanceOf(StreamConstraintsException.class);
    }
}
