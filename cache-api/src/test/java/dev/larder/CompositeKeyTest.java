package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CompositeKeyTest {
    @Test
    void keepsDifferentCallsApart() {
        assertThat(List.of(
                        CompositeKey.of("a, b", "c"),
                        CompositeKey.of("a", "b, c"),
                        CompositeKey.of(null),
                        CompositeKey.of("null"),
                        CompositeKey.of(1),
                        CompositeKey.of("1"),
                        CompositeKey.of(1L),
                        CompositeKey.of(new int[0]),
                        CompositeKey.of(new long[0]),
                        CompositeKey.of(List.of()),
                        CompositeKey.from(List.of()),
                        CompositeKey.of(new Object[] {"a", "b, c"})))
                .doesNotHaveDuplicates();
    }

    @Test
    void comparesArraysByContentsAndCopiesThem() {
        int[] numbers = {1, 2};
        List<String> names = new ArrayList<>(List.of("a"));
        CompositeKey key = CompositeKey.of(numbers, names, new String[][] {{"x"}});
        numbers[0] = 9;
        names.add("b");

        assertThat(key).isEqualTo(CompositeKey.of(new int[] {1, 2}, List.of("a"), new Object[][] {{"x"}}));
        assertThat(key.parts().get(0)).isEqualTo(new int[] {1, 2});
        assertThat(key.parts().get(2)).isInstanceOf(String[][].class);
    }

    @Test
    void rejectsAKeyThatContainsItself() {
        Object[] loop = new Object[1];
        loop[0] = loop;
        assertThatThrownBy(() -> CompositeKey.of(loop)).hasMessageContaining("contains itself");
    }
}
