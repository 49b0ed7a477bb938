package dev.larder.core;

import dev.larder.AsyncLoader;
import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.CompositeKey;
import dev.larder.Loader;
import dev.larder.core.Memoizer.Function2;
import dev.larder.core.Memoizer.Function3;
import dev.larder.core.Memoizer.Of0;
import dev.larder.core.Memoizer.Of1;
import dev.larder.core.Memoizer.Of2;
import dev.larder.core.Memoizer.Of3;
import dev.larder.core.functions.CallKeys;
import dev.larder.core.functions.Host;
import dev.larder.core.functions.Memo;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The options of a {@link Memoizer}. It can build any number of them, each with entries of its own. Not thread-safe.
 *
 * @param <V> a supertype of the results, for options that look at them
 */
public final class MemoizerBuilder<V extends @Nullable Object> {
    private final List<Consumer<? super CacheBuilder<Object, V>>> options = new ArrayList<>();
    private final List<Supplier<? extends @Nullable Object>> dependencies = new ArrayList<>();
    private String name = "memoizer";
    private @Nullable CacheManager manager;

    MemoizerBuilder() {}

    /**
     * Adds options of the engine, or a preset of them: any but a store. The key that they see is the key function's, or
     * else the one argument, or a {@link CompositeKey} for none, several or a null.
     */
    public MemoizerBuilder<V> options(Consumer<? super CacheBuilder<Object, V>> options) {
        this.options.add(Objects.requireNonNull(options, "options"));
        return this;
    }

    /**
     * Adds a value that the results depend on. Each call asks for it, and all results are forgotten if it has changed.
     * Arrays, collections and records are copied and compared by contents, so a change in place counts.
     */
    public MemoizerBuilder<V> dependsOn(Supplier<? extends @Nullable Object> dependency) {
        dependencies.add(Objects.requireNonNull(dependency, "dependency"));
        return this;
    }

    /** Names the memoizer in errors and logs, and to interceptors. */
    public MemoizerBuilder<V> name(String name) {
        this.name = Objects.requireNonNull(name, "name");
        return this;
    }

    /**
     * Uses the manager's clock, scheduler and executor, and stops working when it is closed. The memoizer does not become
     * one of its caches, and takes neither its defaults nor its store.
     *
     * <p>A memoizer with {@link CacheBuilder#trackDependencies()} does become one of its caches, so that it can depend on
     * the others. It then takes the defaults too, and its entries are kept until the manager closes.
     */
    public MemoizerBuilder<V> manager(CacheManager manager) {
        this.manager = Objects.requireNonNull(manager, "manager");
        return this;
    }

    /** Memoizes a supplier. */
    public <R extends V> Of0<R> build(Callable<? extends R> function) {
        return new Of0<R>(memo(function, true, 0), function);
    }

    /** Memoizes a function of one argument. */
    public <A extends @Nullable Object, R extends V> Of1<A, R> build(Loader<? super A, ? extends R> function) {
        return new Of1<A, R>(memo(function, true, 1), function, CallKeys::of);
    }

    /** The same, where calls with equal keys share an entry. */
    public <A extends @Nullable Object, R extends V> Of1<A, R> build(
            Loader<? super A, ? extends R> function, Function<? super A, ? extends @Nullable Object> key) {
        return new Of1<A, R>(memo(function, true, 0), function, key);
    }

    /** Memoizes a function of two arguments. */
    public <A extends @Nullable Object, B extends @Nullable Object, R extends V> Of2<A, B, R> build(
            Function2<? super A, ? super B, ? extends R> function) {
        return new Of2<A, B, R>(memo(function, true, 2), function, CompositeKey::of);
    }

    /** The same, where calls with equal keys share an entry. */
    public <A extends @Nullable Object, B extends @Nullable Object, R extends V> Of2<A, B, R> build(
            Function2<? super A, ? super B, ? extends R> function,
            BiFunction<? super A, ? super B, ? extends @Nullable Object> key) {
        return new Of2<A, B, R>(memo(function, true, 0), function, key);
    }

    /** Memoizes a function of three arguments. */
    public <A extends @Nullable Object, B extends @Nullable Object, C extends @Nullable Object, R extends V>
            Of3<A, B, C, R> build(Function3<? super A, ? super B, ? super C, ? extends R> function) {
        return new Of3<A, B, C, R>(memo(function, true, 3), function, (a, b, c) -> CompositeKey.of(a, b, c));
    }

    /** The same, where calls with equal keys share an entry. */
    public <A extends @Nullable Object, B extends @Nullable Object, C extends @Nullable Object, R extends V>
            Of3<A, B, C, R> build(
                    Function3<? super A, ? super B, ? super C, ? extends R> function,
                    Function3<? super A, ? super B, ? super C, ? extends @Nullable Object> key) {
        return new Of3<A, B, C, R>(memo(function, true, 0), function, key);
    }

    /** Memoizes a supplier that returns a future. */
    public <R extends V> Of0<CompletableFuture<R>> buildAsync(
            Callable<? extends CompletionStage<? extends R>> function) {
        return new Of0<CompletableFuture<R>>(memo(function, false, 0), function);
    }

    /** Memoizes a function of one argument that returns a future. */
    public <A extends @Nullable Object, R extends V> Of1<A, CompletableFuture<R>> buildAsync(
            AsyncLoader<? super A, ? extends R> function) {
        return new Of1<A, CompletableFuture<R>>(memo(function, false, 1), function::load, CallKeys::of);
    }

    /** The same, where calls with equal keys share an entry. */
    public <A extends @Nullable Object, R extends V> Of1<A, CompletableFuture<R>> buildAsync(
            AsyncLoader<? super A, ? extends R> function, Function<? super A, ? extends @Nullable Object> key) {
        return new Of1<A, CompletableFuture<R>>(memo(function, false, 0), function::load, key);
    }

    /** Memoizes a function of two arguments that returns a future. */
    public <A extends @Nullable Object, B extends @Nullable Object, R extends V>
            Of2<A, B, CompletableFuture<R>> buildAsync(
                    Function2<? super A, ? super B, ? extends CompletionStage<? extends R>> function) {
        return new Of2<A, B, CompletableFuture<R>>(memo(function, false, 2), function, CompositeKey::of);
    }

    /** The same, where calls with equal keys share an entry. */
    public <A extends @Nullable Object, B extends @Nullable Object, R extends V>
            Of2<A, B, CompletableFuture<R>> buildAsync(
                    Function2<? super A, ? super B, ? extends CompletionStage<? extends R>> function,
                    BiFunction<? super A, ? super B, ? extends @Nullable Object> key) {
        return new Of2<A, B, CompletableFuture<R>>(memo(function, false, 0), function, key);
    }

    /** Memoizes a function of three arguments that returns a future. */
    public <A extends @Nullable Object, B extends @Nullable Object, C extends @Nullable Object, R extends V>
            Of3<A, B, C, CompletableFuture<R>> buildAsync(
                    Function3<? super A, ? super B, ? super C, ? extends CompletionStage<? extends R>> function) {
        return new Of3<A, B, C, CompletableFuture<R>>(
                memo(function, false, 3), function, (a, b, c) -> CompositeKey.of(a, b, c));
    }

    /** The same, where calls with equal keys share an entry. */
    public <A extends @Nullable Object, B extends @Nullable Object, C extends @Nullable Object, R extends V>
            Of3<A, B, C, CompletableFuture<R>> buildAsync(
                    Function3<? super A, ? super B, ? super C, ? extends CompletionStage<? extends R>> function,
                    Function3<? super A, ? super B, ? super C, ? extends @Nullable Object> key) {
        return new Of3<A, B, C, CompletableFuture<R>>(memo(function, false, 0), function, key);
    }

    /** Memoizes a function of one argument that is given the memoizer first, to call itself through. */
    public <A extends @Nullable Object, R extends V> Of1<A, R> buildRecursive(
            Function2<Of1<A, R>, ? super A, ? extends R> function) {
        return tied(function, self -> this.<A, R>build(MemoizerBuilder.<Of1<A, R>, A, R>bound(self, function)));
    }

    /** The same, for two arguments. */
    public <A extends @Nullable Object, B extends @Nullable Object, R extends V> Of2<A, B, R> buildRecursive(
            Function3<Of2<A, B, R>, ? super A, ? super B, ? extends R> function) {
        return tied(
                function,
                self -> this.<A, B, R>build(new Function2<A, B, R>() {
                    @Override
                    public R apply(A a, B b) throws Exception {
                        return function.apply(self.get(), a, b);
                    }
                }));
    }

    /** The same, for a function of one argument that returns a future. */
    public <A extends @Nullable Object, R extends V> Of1<A, CompletableFuture<R>> buildRecursiveAsync(
            Function2<Of1<A, CompletableFuture<R>>, ? super A, ? extends CompletionStage<R>> function) {
        return tied(
                function,
                self -> new Of1<A, CompletableFuture<R>>(
                        memo(function, false, 1),
                        MemoizerBuilder.<Of1<A, CompletableFuture<R>>, A, CompletionStage<R>>bound(self, function),
                        CallKeys::of));
    }

    /** Not a lambda, which would put two frames on the stack for each level of the recursion. */
    private static <M extends Memoizer, A extends @Nullable Object, R extends @Nullable Object> Loader<A, R> bound(
            Supplier<M> self, Function2<M, ? super A, ? extends R> function) {
        return new Loader<A, R>() {
            @Override
            public R load(A a) throws Exception {
                return function.apply(self.get(), a);
            }
        };
    }

    private static <M extends Memoizer> M tied(Object function, Function<Supplier<M>, M> builder) {
        Objects.requireNonNull(function, "function");
        AtomicReference<M> self = new AtomicReference<>();
        M memoizer = builder.apply(() -> Objects.requireNonNull(self.get()));
        self.set(memoizer);
        return memoizer;
    }

    @SuppressWarnings("unchecked") // only results of the function reach the options
    private Memo memo(Object function, boolean blocks, int argumentsInKey) {
        Objects.requireNonNull(function, "function");
        Cache<Object, @Nullable Object> cache = new Host(manager)
                .memoizerCache(
                        name, builder -> options.forEach(each -> each.accept((CacheBuilder<Object, V>) builder)));
        if (argumentsInKey > 1) {
            CallKeys.refuseWeak(cache);
        }
        return new Memo(cache, blocks, argumentsInKey > 0, dependencies);
    }
}
