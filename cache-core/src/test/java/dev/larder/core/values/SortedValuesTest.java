package dev.larder.core.values;

import static dev.larder.core.values.Nodes.codec;
import static dev.larder.core.values.Nodes.copy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheException;
import dev.larder.TypeToken;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** A comparator that is a lambda is stored by the name of the constant that holds it. */
class SortedValuesTest {
    private static final TypeToken<SortedSet<User>> USERS = new TypeToken<>() {};
    private static final List<User> THREE = List.of(new User(1, "c"), new User(2, "b"), new User(3, "a"));

    record User(long id, String name) {
        static final Comparator<User> BY_NAME = Comparator.comparing(User::name).thenComparing(User::id);

        static final Comparator<User> BY_NONE = Comparator.comparingInt(user -> 0);

        private static final Comparator<User> NEWEST = (one, other) -> Long.compare(other.id, one.id);
    }

    private static SortedSet<User> sorted(Comparator<User> order) {
        SortedSet<User> users = new TreeSet<>(order);
        users.addAll(THREE);
        return users;
    }

    @Test
    void aCopyHasTheSameComparator() throws Exception {
        for (Comparator<User> order : List.of(User.BY_NAME, User.NEWEST)) {
            SortedSet<User> users = sorted(order);
            SortedMap<User, Integer> map = new TreeMap<>(order);
            THREE.forEach(user -> map.put(user, 1));

            for (SortedSet<User> copy :
                    List.of(copy(USERS, users), copy(users), copy(Collections.unmodifiableSortedSet(users)))) {
                assertThat(copy).containsExactlyElementsOf(users);
                assertThat(copy.comparator()).isSameAs(order);
            }
            assertThat(copy(map).comparator()).isSameAs(order);
            assertThat(copy(USERS, new TreeSet<>(order)).comparator()).isSameAs(order);
        }
    }

    @Test
    void aComparatorThatWouldLoseElementsIsAMiss() throws Exception {
        String bytes = new String(codec(USERS).encode(sorted(User.BY_NAME)), StandardCharsets.ISO_8859_1);
        byte[] changed = bytes.replace("BY_NAME", "BY_NONE").getBytes(StandardCharsets.ISO_8859_1);

        assertThatThrownBy(() -> codec(USERS).decode(changed)).isInstanceOf(CacheException.class);
    }

    @Test
    void anyOtherLambdaIsRefusedWithThatCure() {
        assertThatThrownBy(() -> codec(USERS).encode(sorted(Comparator.comparing(User::name))))
                .hasMessageContaining("static final");
    }
}
