package dev.larder.core.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.core.keys.Selector;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JournalTest {
    private final Journal journal = new Journal("n:");

    private static Selector keys(String scope, String... keys) {
        return new Selector(Selector.Kind.KEYS, scope, List.of(keys));
    }

    @Test
    void repeatsWhatWasSeenSinceAMarkAndNothingEarlier() {
        journal.add(keys("n:a:", "again"), 1);
        journal.add(keys("n:a:", "early"), 1);
        journal.add(Selector.tag("n:", "t"), 2);
        journal.add(keys("n:a:", "late"), 3);
        journal.add(keys("n:a:", "again"), 3);

        assertThat(journal.since(2, 10)).containsExactly(Selector.tag("n:", "t"), keys("n:a:", "late", "again"));
        assertThat(journal.since(3, 1)).containsExactly(Selector.all("n:a:"));
        assertThat(journal.since(4, 10)).isEmpty();
    }

    @Test
    void aKeyCountsOnceHoweverItWasBatched() {
        journal.add(keys("n:quiet:", "k"), 1);
        IntStream.range(0, Journal.MAX_TEXTS / 2).forEach(i -> journal.add(keys("n:busy:", "hot", "k" + i), 2));

        assertThat(journal.since(1, Journal.MAX_TEXTS)).contains(keys("n:quiet:", "k"));
    }

    @Test
    void clearsTheCacheOfAnInvalidationThatItHasForgotten() {
        journal.add(keys("n:forgotten:", "k"), 1);
        IntStream.range(0, Journal.MAX_TEXTS).forEach(i -> journal.add(keys("n:busy:", "k" + i), 2));

        assertThat(journal.since(1, Journal.MAX_TEXTS))
                .contains(Selector.all("n:forgotten:"))
                .doesNotContain(Selector.all("n:busy:"));
        assertThat(journal.since(2, Journal.MAX_TEXTS)).doesNotContain(Selector.all("n:forgotten:"));
    }
}
