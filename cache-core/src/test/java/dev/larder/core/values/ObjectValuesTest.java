package dev.larder.core.values;

import static dev.larder.core.values.Nodes.codec;
import static dev.larder.core.values.Nodes.copy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.TypeToken;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** The application's own classes, in the shapes that they come in. */
class ObjectValuesTest {
    record User(long id, String name) {}

    @Test
    void anArrayMayStandWhereSerializableIsDeclared() throws Exception {
        Serializable[] state = {new Object[] {"street", 7}, new User[][] {{new User(1, "Ada")}}};

        assertThat(copy(TypeToken.of(Serializable[].class), state)).isEqualTo(state);
        assertThat(copy(TypeToken.of(Serializable.class), state[0])).isEqualTo(state[0]);
    }

    static class Animal {
        private final String name;

        Animal(String name, int unused) {
            this.name = name;
        }
    }

    static final class Dog extends Animal {
        @SuppressWarnings("HidingField")
        private final String name;

        Dog(String name) {
            super("animal", 0);
            this.name = name;
        }
    }

    @Test
    void aClassNeedsNeitherConstructorNorGettersAndKeepsItsSubclass() throws Exception {
        Animal copy = copy(TypeToken.of(Animal.class), new Dog("Rex"));
        assertThat(copy.name).isEqualTo("animal");
        assertThat(((Dog) copy).name).isEqualTo("Rex");
    }

    sealed interface Outcome<T> {}

    record Success<V>(V value) implements Outcome<List<V>> {}

    static final class Stack<T> {
        @SuppressWarnings("unchecked")
        final T[] items = (T[]) new Object[1];
    }

    @Test
    void whatTheDeclaredTypeNamesNeedsNoAllowedPackage() throws Exception {
        TypeToken<Outcome<List<User>>> type = new TypeToken<>() {};
        Outcome<List<User>> value = new Success<>(new User(1, null));
        assertThat(codec(type, "none").decode(codec(type, "none").encode(value)))
                .isEqualTo(value);

        Stack<User> stack = new Stack<>();
        ((Object[]) ((Stack<?>) stack).items)[0] = new User(2, "b");
        Stack<?> copy = copy(new TypeToken<Stack<User>>() {}, stack);
        assertThat((Object[]) copy.items).containsExactly(new User(2, "b"));
    }

    static final class Order {
        final Set<Line> lines = new HashSet<>();
        final long number;

        Order(long number) {
            this.number = number;
        }
    }

    record Line(Order order, int position) {
        @Override
        public boolean equals(Object other) {
            return other instanceof Line line && order.number == line.order.number && position == line.position;
        }

        @Override
        public int hashCode() {
            return Objects.hash(order.number, position);
        }
    }

    @Test
    void aSetInACycleIsHashedWhenTheCycleIsWhole() throws Exception {
        Order order = new Order(7);
        order.lines.addAll(List.of(new Line(order, 1), new Line(order, 2)));
        Order copy = copy(order);
        assertThat(copy.lines.contains(new Line(order, 2))).isTrue();
        assertThat(copy.lines).allSatisfy(line -> assertThat(line.order).isSameAs(copy));

        Line line = copy(order.lines.iterator().next());
        assertThat(line.order.lines.contains(line)).isTrue();
    }

    static final class Member {
        Team team;
    }

    record Team(List<Member> members) {}

    @Test
    void aCycleMayRunThroughARecordAndSharedPartsStayShared() throws Exception {
        Member member = new Member();
        member.team = new Team(List.of(member, member));
        Team copy = copy(member.team);
        assertThat(copy.members.get(0)).isSameAs(copy.members.get(1));
        assertThat(copy.members.get(0).team).isSameAs(copy);
    }

    @SuppressWarnings("ArrayRecordComponent")
    record Guarded(List<String> names, Set<String> roles, byte[] photo) {
        Guarded {
            names = List.copyOf(names);
            roles = Collections.unmodifiableSet(new HashSet<>(roles));
            photo = photo.clone();
        }
    }

    @Test
    void aRecordMayCopyItsComponents() throws Exception {
        Guarded value = new Guarded(List.of("a"), Set.of("b"), new byte[] {1});
        assertThat(copy(value)).usingRecursiveComparison().isEqualTo(value);
    }

    static class Rank {
        static final Rank LOW = new Rank(1);
        static final Rank HIGH = new Rank(2) {};
        int level;

        Rank(int level) {
            this.level = level;
        }
    }

    enum Operation {
        PLUS {
            @Override
            public String toString() {
                return "+";
            }
        }
    }

    @Test
    void aConstantStaysThatConstantUnlessItHoldsSomethingElseThere() throws Exception {
        assertThat(copy(Operation.PLUS)).isSameAs(Operation.PLUS);
        assertThat(copy(Rank.HIGH)).isSameAs(Rank.HIGH);
        byte[] low = codec(Rank.class).encode(Rank.LOW);
        assertThat(codec(Rank.class).decode(low)).isSameAs(Rank.LOW);
        Rank.LOW.level++;
        assertThatThrownBy(() -> codec(Rank.class).decode(low)).hasMessageContaining("other contents");
    }

    static final class Glossary {
        final transient Map<String, Integer> index = new HashMap<>();
        final Object lock = new Object();
        transient int hash = 5;

        Glossary(String word) {
            index.put(word, 1);
        }
    }

    static final class Labelled {
        final transient UnaryOperator<String> format = text -> this.label + text;
        String label = "default";
    }

    static final class Counter implements Serializable {
        final int start;
        transient IntSupplier next;

        Counter(int start) {
            this.start = start;
            this.next = () -> start + 1;
        }

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            in.defaultReadObject();
            next = () -> start + 1;
        }
    }

    @Test
    void transientStateIsStoredOrMadeAgain() throws Exception {
        Glossary glossary = copy(new Glossary("a"));
        assertThat(glossary.index).containsEntry("a", 1);
        assertThat(glossary.hash).isZero();
        assertThat(glossary.lock).isNotNull();

        Labelled labelled = new Labelled();
        labelled.label = "own";
        assertThat(copy(labelled).format.apply("!")).isEqualTo("own!");
        assertThat(copy(new Counter(4)).next.getAsInt()).isEqualTo(5);
    }

    static final class Code implements Serializable {
        private static final Map<String, Code> KNOWN = new HashMap<>();
        final String text;

        Code(String text) {
            this.text = text;
        }

        static synchronized Code of(String text) {
            return KNOWN.computeIfAbsent(text, Code::new);
        }

        private Object writeReplace() {
            return new Stored(text);
        }

        private record Stored(String text) implements Serializable {
            private Object readResolve() {
                return of(text);
            }
        }
    }

    @Test
    void aClassMayNameItsStandIn() throws Exception {
        assertThat(copy(TypeToken.of(Code.class), Code.of("a"))).isSameAs(Code.of("a"));
    }

    static final class Page<T> extends ArrayList<T> {
        int added;

        Page(int unused) {}

        @Override
        public boolean add(T element) {
            added++;
            return super.add(element);
        }
    }

    @Test
    @SuppressWarnings("DoubleBraceInitialization")
    void aSubclassOfACollectionKeepsItsFieldsAndElements() throws Exception {
        Page<User> page = new Page<>(0);
        page.add(new User(1, "a"));
        List<User> copy = copy(new TypeToken<List<User>>() {}, page);
        assertThat(copy).isEqualTo(page);
        assertThat(((Page<User>) copy).added).isOne();

        Map<String, Integer> braces = new HashMap<>() {
            {
                put("a", 1);
            }
        };
        assertThat(copy(braces)).isEqualTo(braces);
    }

    record Before(long id, List<User> friends, String name) {}

    record Retyped(int id, String name) {}

    record Listed<T>(List<T> items) {}

    @Test
    void anEntryOfAnotherVersionIsRightOrAMiss() throws Exception {
        byte[] wider = codec(Before.class).encode(new Before(1, List.of(new User(2, "b")), "a"));
        byte[] narrower = codec(User.class).encode(new User(1, "a"));
        assertThat(codec(User.class).decode(wider)).isEqualTo(new User(1, "a"));
        assertThatThrownBy(() -> codec(Before.class).decode(narrower)).hasMessageContaining("lacks the field friends");
        assertThatThrownBy(() -> codec(Retyped.class).decode(narrower)).hasMessageContaining("value.id");

        byte[] integers = codec(new TypeToken<Listed<Integer>>() {}).encode(new Listed<>(List.of(1)));
        assertThatThrownBy(() -> codec(new TypeToken<Listed<Long>>() {}).decode(integers))
                .hasMessageContaining("value.items[]");
    }
}
