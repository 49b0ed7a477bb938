package dev.larder.core.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlobTest {
    @ParameterizedTest
    @CsvSource({
        "[a-c], b, true",
        "[a-c], d, false",
        "[^a], a, false",
        "[a-], -, true",
        "[]], ], true",
        "\\[, [, true",
        "?, \ud83d\ude00, true",
        "a**, a, true"
    })
    void setsAndEscapes(String pattern, String text, boolean matches) {
        assertThat(new Glob(pattern).matches(text)).isEqualTo(matches);
    }

    @Test
    void agreesWithARegularExpression() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            String pattern = randomText(random, "ab*?");
            String text = randomText(random, "ab");
            boolean expected = text.matches(pattern.replace('?', '.').replace("*", ".*"));
            Glob glob = new Glob(pattern);
            assertThat(glob.matches(text)).as("%s on %s", pattern, text).isEqualTo(expected);
            assertThat(!expected || text.startsWith(glob.prefix())).isTrue();
        }
    }

    private static String randomText(Random random, String alphabet) {
        return random.ints(random.nextInt(7), 0, alphabet.length())
                .mapToObj(i -> alphabet.substring(i, i + 1))
                .collect(Collectors.joining());
    }

    @Test
    void manyStarsDoNotExplode() {
        assertThat(new Glob("*a".repeat(500) + "b").matches("a".repeat(5000))).isFalse();
    }
}
