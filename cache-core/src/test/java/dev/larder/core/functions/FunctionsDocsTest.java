package dev.larder.core.functions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.core.CachingProxy;
import dev.larder.core.KeyIndex;
import dev.larder.core.Larder;
import dev.larder.core.Memoizer;
import dev.larder.core.PacedFunction;
import dev.larder.core.Pacer;
import dev.larder.core.RunOnce;
import dev.larder.testkit.FakeClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The code of docs/memoizers.md, docs/wrapping.md and docs/key-index.md. */
class FunctionsDocsTest {
    record User(long id, String name) {}

    // snippet: wrapping-interface
    interface Catalogue {
        String title(long id);

        CompletableFuture<String> search(String text, String traceId);

        boolean rename(long id, String title);
    }
    // end snippet

    private final AtomicInteger runs = new AtomicInteger();
    private final Catalogue catalogue = new Catalogue() {
        @Override
        public String title(long id) {
            return "title " + runs.incrementAndGet();
        }

        @Override
        public CompletableFuture<String> search(String text, String traceId) {
            return CompletableFuture.completedFuture(traceId);
        }

        @Override
        public boolean rename(long id, String title) {
            return true;
        }
    };

    private User find(long id) {
        return new User(id, "user " + runs.incrementAndGet());
    }

    private String render(User user) {
        return user.name() + runs.incrementAndGet();
    }

    @Test
    void memoizing() {
        // snippet: memoizer-plain
        Memoizer.Of1<Long, User> users = Memoizer.of(id -> find(id));
        User user = users.apply(42L);
        users.invalidate(42L);
        // end snippet
        assertThat(users.apply(42L)).isNotEqualTo(user);

        List<String> themes = new ArrayList<>();
        // snippet: memoizer-options
        Consumer<CacheBuilder<?, ?>> brief = options -> options.ttl(Duration.ofMinutes(1));
        Memoizer.Of1<User, String> pages = Memoizer.builder()
                .options(brief)
                .options(options -> options.maxSize(500))
                .dependsOn(() -> themes)
                .build(this::render, User::id);
        // end snippet
        String page = pages.apply(user);
        assertThat(pages.apply(new User(42, "other"))).isEqualTo(page);
        themes.add("dark");
        assertThat(pages.apply(user)).isNotEqualTo(page);

        // snippet: memoizer-recursive
        Memoizer.Of1<Integer, Long> fibonacci = Memoizer.builder()
                .buildRecursive((self, n) -> n < 2 ? (long) n : self.apply(n - 1) + self.apply(n - 2));
        // end snippet
        assertThat(fibonacci.apply(50)).isEqualTo(12_586_269_025L);
    }

    @Test
    void once() {
        // snippet: once
        RunOnce<Long, User> owner = RunOnce.of(id -> find(id));
        owner.apply(1L);
        assertThat(owner.apply(2L).id()).isEqualTo(1);
        assertThat(owner.isResolved()).isTrue();
        // end snippet
    }

    @Test
    void pacing() {
        // snippet: pacer
        FakeClock clock = new FakeClock();
        try (CacheManager caches = Larder.builder().clock(clock).build()) {
            PacedFunction<Long, User> lookUp = Pacer.of(caches).debounce(Duration.ofMillis(300), this::find);
            CompletableFuture<User> suppressed = lookUp.applyAsync(4L);
            lookUp.submit(42L);
            clock.advance(Duration.ofMillis(300));
            assertThat(suppressed.join().id()).isEqualTo(42);
        }
        // end snippet
    }

    @Test
    void wrappingInOneCall() {
        // snippet: wrapping-plain
        Catalogue cached = CachingProxy.wrap(Catalogue.class, catalogue);
        // end snippet
        assertThat(cached.title(1)).isEqualTo(cached.title(1));
    }

    @Test
    void wrappingWithOptions() {
        try (CacheManager caches = Larder.create()) {
            // snippet: wrapping-options
            Catalogue cached = CachingProxy.builder(Catalogue.class)
                    .manager(caches, "catalogue")
                    .options(options -> options.ttl(Duration.ofMinutes(10)))
                    .options("search", options -> options.ttl(Duration.ofSeconds(30)))
                    .exclude("rename")
                    .key((method, arguments) -> method.getName().equals("search") ? arguments.get(0) : null)
                    .build(catalogue);
            // end snippet
            assertThat(cached.search("a", "1").join())
                    .isEqualTo(cached.search("a", "2").join());
            assertThat(cached.rename(42, "new")).isTrue();
            cached.title(42);
            // snippet: wrapping-control
            CachingProxy<Catalogue> control = CachingProxy.of(cached);
            boolean known = control.peekEntry(it -> it.title(42)).isPresent();
            Set<?> ids = control.caches().get("title(long)").keys();

            control.invalidate(it -> it.title(42));
            control.invalidateAll("search");
            control.invalidateAll();
            // end snippet
            assertThat(known).isTrue();
            assertThat(ids).isEqualTo(Set.of(42L));
            assertThat(cached.title(42)).isEqualTo("title 2");
        }
    }

    @Test
    void indexes() {
        // snippet: key-index-nested
        KeyIndex<String, KeyIndex<Integer, LongAdder>> hits = KeyIndex.of(path -> KeyIndex.of(code -> new LongAdder()));
        hits.get("/home").get(200).increment();
        assertThat(hits.snapshot()).hasToString("{/home={200=1}}");
        // end snippet

        // snippet: key-index-recursive
        KeyIndex<Integer, Long> factorials =
                KeyIndex.sorted(Integer::compare).buildRecursive((index, n) -> n == 0 ? 1L : n * index.get(n - 1));
        factorials.get(3);
        assertThat(factorials.snapshot()).hasToString("{0=1, 1=1, 2=2, 3=6}");
        // end snippet
    }
}
