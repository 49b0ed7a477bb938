package dev.larder.core.functions;

import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Loader;
import dev.larder.core.CachingProxy;
import dev.larder.core.Larder;
import dev.larder.core.Memoizer;
import dev.larder.core.MemoizerBuilder;
import dev.larder.spi.StoreFactory;
import dev.larder.testkit.InMemoryStore;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/** The ways to cache one function of one or two arguments, so that a scenario can run through all of them. */
enum Style {
    MEMOIZER(false),
    FUTURE_MEMOIZER(true),
    PROXY(false),
    FUTURE_PROXY(true),
    STORED_PROXY(false),
    STORED_FUTURE_PROXY(true);

    final boolean future;

    Style(boolean future) {
        this.future = future;
    }

    /** Returns a string, or in a future style a future of one. */
    interface Body {
        Object call(Object[] arguments) throws Exception;
    }

    interface Api {
        String one(Object a) throws Exception;

        String two(Object a, Object b) throws Exception;

        CompletableFuture<String> oneLater(Object a) throws Exception;

        CompletionStage<String> twoLater(Object a, Object b) throws Exception;
    }

    record Subject(
            Loader<Object, Object> one,
            Memoizer.Function2<Object, Object, Object> two,
            Consumer<Object> invalidateKey,
            Runnable invalidateAll,
            Consumer<String> invalidateTag) {
        String get(Object a) throws Exception {
            return await(one.load(a));
        }

        String get(Object a, Object b) throws Exception {
            return await(two.apply(a, b));
        }

        @SuppressWarnings("unchecked")
        CompletableFuture<String> start(Object a) throws Exception {
            return (CompletableFuture<String>) one.load(a);
        }

        private static String await(Object result) {
            return (String) (result instanceof CompletableFuture<?> future ? Outcomes.await(future) : result);
        }
    }

    Larder.Builder manager() {
        return name().startsWith("STORED")
                ? Larder.builder().store((StoreFactory) new InMemoryStore()).storeTimeout(Duration.ofMinutes(1))
                : Larder.builder();
    }

    Subject subject(CacheManager caches, Consumer<CacheBuilder<?, ?>> preset, Body body) {
        Api api = new Target(body, future);
        if (this == MEMOIZER || this == FUTURE_MEMOIZER) {
            MemoizerBuilder<Object> builder = Memoizer.builder().manager(caches).options(preset);
            Memoizer.Of1<Object, ?> one = future ? builder.buildAsync(api::oneLater) : builder.build(api::one);
            Memoizer.Of2<Object, Object, ?> two = future ? builder.buildAsync(api::twoLater) : builder.build(api::two);
            return new Subject(one::apply, two::apply, one::invalidate, one::invalidateAll, one::invalidateTag);
        }
        Api proxy = CachingProxy.builder(Api.class)
                .manager(caches, "api")
                .options(preset)
                .build(api);
        CachingProxy<Api> control = CachingProxy.of(proxy);
        return new Subject(
                future ? proxy::oneLater : proxy::one,
                future ? proxy::twoLater : proxy::two,
                key -> control.invalidate(it -> future ? it.oneLater(key) : it.one(key)),
                control::invalidateAll,
                caches::invalidateTag);
    }

    private record Target(Body body, boolean future) implements Api {
        @Override
        public String one(Object a) throws Exception {
            return (String) body.call(new Object[] {a});
        }

        @Override
        public String two(Object a, Object b) throws Exception {
            return (String) body.call(new Object[] {a, b});
        }

        @Override
        public CompletableFuture<String> oneLater(Object a) throws Exception {
            return later(body.call(new Object[] {a}));
        }

        @Override
        public CompletionStage<String> twoLater(Object a, Object b) throws Exception {
            return later(body.call(new Object[] {a, b}));
        }

        @SuppressWarnings("unchecked")
        private static CompletableFuture<String> later(Object result) {
            return result instanceof CompletableFuture
                    ? (CompletableFuture<String>) result
                    : CompletableFuture.completedFuture((String) result);
        }
    }
}
