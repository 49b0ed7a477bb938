package dev.larder.core.functions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.core.CachingProxy;
import dev.larder.core.Larder;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CachingProxyTest {
    interface Finder<K, V> {
        V find(K key);
    }

    interface Loose {
        CharSequence title();
    }

    interface Shop extends Finder<Long, String>, Loose {
        @Override
        String find(Long key);

        String find(String key);

        String search(String text, int page, String... filters);

        @Override
        String title();

        int count();

        void ping();

        CompletableFuture<Void> flush();

        Stream<String> stream();

        default String greeting() {
            return "default";
        }

        @Override
        boolean equals(Object other);

        static String helper() {
            return "static";
        }
    }

    interface Dates {
        String on(java.util.Date date);

        String on(java.sql.Date date);
    }

    private final AtomicInteger calls = new AtomicInteger();
    private final Shop target = counting(Shop.class);

    /** Returns an implementation whose results are the number of the call. */
    private <T> T counting(Class<T> type) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (self, method, args) -> {
            int call = calls.incrementAndGet();
            return switch (method.getName()) {
                case "count", "hashCode" -> call;
                case "equals" -> self == args[0];
                case "flush" -> CompletableFuture.completedFuture(null);
                case "stream" -> Stream.of("#" + call);
                default -> "#" + call;
            };
        }));
    }

    @Test
    void eachMethodAndOverloadHasItsOwnEntries() {
        Shop shop = CachingProxy.wrap(Shop.class, target);
        for (int pass = 0; pass < 2; pass++) {
            assertThat(List.of(shop.find(1L), shop.find("1"), shop.title(), shop.count(), shop.search("a", 1, "x")))
                    .isEqualTo(List.of("#1", "#2", "#3", 4, "#5"));
        }
        assertThat(CachingProxy.of(shop).caches())
                .containsOnlyKeys(
                        "find(Long)",
                        "find(String)",
                        "search(String,int,String[])",
                        "title()",
                        "count()",
                        "greeting()");
        assertThat(CachingProxy.of(CachingProxy.wrap(Dates.class, counting(Dates.class)))
                        .caches())
                .containsOnlyKeys("on(java.util.Date)", "on(java.sql.Date)");
    }

    @Test
    void aCallThroughASupertypeIsTheSameCall() {
        Shop shop = CachingProxy.wrap(Shop.class, target);
        Finder<Long, String> finder = shop;
        Loose loose = shop;
        assertThat(finder.find(1L)).isEqualTo(shop.find(1L));
        assertThat(loose.title().toString()).isEqualTo(shop.title());
        CachingProxy.of(finder).invalidate(it -> it.find(1L));
        assertThat(shop.find(1L)).isEqualTo("#3");
    }

    @Test
    void aDefaultMethodIsCachedAndTheTargetMayOverrideIt() {
        interface Greeter {
            String name();

            default String greeting() {
                return "Hello " + name();
            }
        }
        Greeter greeter = CachingProxy.wrap(Greeter.class, () -> "#" + calls.incrementAndGet());
        assertThat(List.of(greeter.greeting(), greeter.greeting())).containsOnly("Hello #1");
        assertThat(CachingProxy.wrap(Shop.class, target).greeting()).isEqualTo("#2");
        assertThat(Shop.helper()).isEqualTo("static");
    }

    @Test
    void commandsStreamsAndTheMethodsOfObjectPassThrough() {
        Shop shop = CachingProxy.wrap(Shop.class, target);
        for (int pass = 0; pass < 2; pass++) {
            shop.ping();
            shop.flush().join();
            assertThat(shop.stream()).containsExactly("#" + calls);
            assertThat(shop.toString()).isEqualTo("#" + calls);
            assertThat(shop.hashCode()).isEqualTo(calls.get());
        }
        assertThat(calls).hasValue(10);
        assertThat(Stream.of(shop, target, CachingProxy.wrap(Shop.class, target), "other", null)
                        .map(shop::equals))
                .containsExactly(true, true, true, false, false);
    }

    @Test
    void methodsAreSwitchedAndOverriddenByNameOrSignature() {
        Shop shop = CachingProxy.builder(Shop.class)
                .options("search(String, int, String...)", options -> options.maxSize(5))
                .options(options -> options.maxSize(50))
                .include("find", "search")
                .exclude("find(java.lang.String)")
                .build(target);
        Map<String, Cache<?, ?>> caches = CachingProxy.of(shop).caches();
        assertThat(caches.values())
                .extracting(cache -> cache.settings().maxSize().getAsLong())
                .containsExactly(50L, 5L);
        assertThat(List.of(shop.find("a"), shop.find("a"), shop.find(1L), shop.find(1L)))
                .containsExactly("#1", "#2", "#3", "#3");
    }

    @Test
    void aKeyFunctionCanDeferToTheDefault() {
        Shop shop = CachingProxy.builder(Shop.class)
                .key((method, arguments) -> method.getName().equals("search") ? arguments.get(0) : null)
                .build(target);
        assertThat(List.of(shop.search("a", 1), shop.search("a", 2), shop.find("a"), shop.find("b"), shop.title()))
                .containsExactly("#1", "#1", "#2", "#3", "#4");
        CachingProxy.of(shop).invalidate(it -> it.search("a", 9));
        assertThat(shop.search("a", 1)).isEqualTo("#5");
    }

    @Test
    void oneCallOneMethodOrEverythingIsInvalidatedAndInspected() {
        Shop shop = CachingProxy.wrap(Shop.class, target);
        CachingProxy<Shop> control = CachingProxy.of(shop);
        Supplier<List<Object>> all = () -> List.of(shop.find(1L), shop.find(2L), shop.find("a"), shop.count());
        assertThat(control.peekEntry(Shop::count)).isEmpty();
        assertThat(all.get()).containsExactly("#1", "#2", "#3", 4);
        assertThat(control.peekEntry(Shop::count).orElseThrow().value()).isEqualTo(4);
        assertThat(control.caches().get("find(Long)").keys()).isEqualTo(Set.of(1L, 2L));

        control.invalidate(it -> it.find(2L));
        assertThat(all.get()).containsExactly("#1", "#5", "#3", 4);
        control.invalidateAll("find");
        assertThat(all.get()).containsExactly("#6", "#7", "#8", 4);
        control.invalidateAll();
        assertThat(all.get()).containsExactly("#9", "#10", "#11", 12);
        assertThat(control.invalidate(Shop::stream)).isEqualTo(Delivery.DONE);
    }

    @Test
    void proxiesShareAManagerAndOnlyEqualNamesShareEntries() {
        try (CacheManager caches = Larder.create()) {
            Function<String, Shop> named = name ->
                    CachingProxy.builder(Shop.class).manager(caches, name).build(target);
            assertThat(Stream.of("eu", "us", "eu").map(name -> named.apply(name).title()))
                    .containsExactly("#1", "#2", "#1");
            caches.invalidateAll("eu.title()");
            assertThat(Stream.of("eu", "us").map(name -> named.apply(name).title()))
                    .containsExactly("#3", "#2");
        }
    }

    @Test
    void mistakesAreRefusedWithTheCure() {
        assertThatThrownBy(() -> CachingProxy.wrap(String.class, "")).hasMessageContaining("Only an interface");
        assertThatThrownBy(
                        () -> CachingProxy.builder(Shop.class).exclude("fnid").build(target))
                .hasMessageContainingAll("no method \"fnid\"", "find(Long)");
        assertThatThrownBy(
                        () -> CachingProxy.builder(Shop.class).include("stream").build(target))
                .hasMessageContaining("cannot share a java.util.stream.Stream");
        assertThatThrownBy(() -> CachingProxy.builder(Shop.class)
                        .options("ping", options -> {})
                        .build(target))
                .hasMessageContaining("no result");
        assertThatThrownBy(() -> CachingProxy.builder(Shop.class)
                        .options(CacheBuilder::weakKeys)
                        .build(target))
                .hasMessageContainingAll("search(", "key function");
        assertThatThrownBy(() -> CachingProxy.of(target)).hasMessageContaining("no caching proxy");
        Shop shop = CachingProxy.wrap(Shop.class, target);
        assertThatThrownBy(() -> CachingProxy.of(shop).invalidate(it -> 1)).hasMessageContaining("exactly one call");
    }
}
