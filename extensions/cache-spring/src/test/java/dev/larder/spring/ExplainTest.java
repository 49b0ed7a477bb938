package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheEntry;
import dev.larder.CompositeKey;
import dev.larder.core.Larder;
import java.time.DayOfWeek;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.Cacheable;

/** Keys are found by their text, also by a node that has only the store to look in. */
class ExplainTest {
    record Filter(String color) {}

    static class Finder {
        @Cacheable("found")
        public String any(Object key) {
            return "value";
        }

        @Cacheable("found")
        public String none() {
            return "value";
        }

        @Cacheable("found")
        public String several(long id, String text, DayOfWeek day, int page, UUID user, boolean all) {
            return "value";
        }
    }

    private final Larder.Builder cluster = Node.cluster(true);
    private final Node here = new Node(cluster, new Source(), Finder.class);
    private final Node there = new Node(cluster, new Source(), Finder.class);
    private final Finder finder = here.bean(Finder.class);
    private final UUID user = UUID.randomUUID();

    @AfterEach
    void stop() {
        List.of(here, there).forEach(Node::close);
    }

    @Test
    void stringsNumbersAndUuids() {
        List.of(7L, "7", "a, b", user).forEach(finder::any);

        assertThat(there.caches.explain("found", List.of("7"))).containsOnlyKeys(7L, "7");
        assertThat(there.caches.explain("found", List.of("a, b")).get("a, b").tiers())
                .containsExactly(CacheEntry.Source.STORE);
        assertThat(there.caches.explain("found", List.of(user.toString()))).containsOnlyKeys(user);
        assertThat(there.caches.explain("found", List.of("8"))).isEmpty();
        assertThat(there.caches.explain("unknown", List.of("7"))).isEmpty();
        assertThat(there.caches.getCacheNames()).containsExactly("found");
    }

    @Test
    void noArgumentsAndSeveral() {
        finder.none();
        finder.several(1, "2", DayOfWeek.MONDAY, 3, user, true);

        assertThat(there.caches.explain("found", List.of())).containsOnlyKeys(CompositeKey.from(List.of()));
        assertThat(there.caches.explain("found", List.of("1", "2", "MONDAY", "3", user.toString(), "true")))
                .containsOnlyKeys(CompositeKey.of(1L, "2", DayOfWeek.MONDAY, 3, user, true));
    }

    @Test
    void anyOtherKeyWhileMemoryHoldsIt() {
        finder.any(new Filter("red"));

        assertThat(here.caches.explain("found", List.of("Filter[color=red]"))).containsOnlyKeys(new Filter("red"));
    }
}
