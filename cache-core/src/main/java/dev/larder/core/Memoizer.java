package dev.larder.core;

import dev.larder.AsyncLoader;
import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheStats;
import dev.larder.Loader;
import dev.larder.core.functions.CallKeys;
import dev.larder.core.functions.Memo;
import dev.larder.core.load.Read;
import dev.larder.core.load.ReadDriver;
import dev.larder.core.support.Futures;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A function that remembers its results, in memory, and needs no manager and no closing. One that nobody refers to is
 * collected with its entries. Thread-safe.
 *
 * <p>Calls behave like reads of a {@link Cache}: concurrent equal calls share one run, a failure reaches them as it was
 * thrown and is not remembered, and 10,000 results are kept unless the options say otherwise. Arguments and results may
 * be null. Arrays and collections among the arguments are compared by the contents that they had at the call.
 *
 * <pre>{@code
 * Memoizer.Of1<Long, User> users = Memoizer.of(repository::find);
 * }</pre>
 *
 * <p>A future that is returned to {@code of} or {@code build} is an error, since it would be kept even if it failed. If
 * the caller changes an array or collection before a retry or a refresh runs, the function gets a copy of the old
 * contents: an array, or an unmodifiable list, set or map.
 */
// A run is an anonymous class, since a lambda would put two frames on the stack for each level of a recursion.
@SuppressWarnings("NullAway") // on JDK 17 it does not see that a Loader may return null
public abstract sealed class Memoizer {
    final Memo memo;

    private Memoizer(Memo memo) {
        this.memo = memo;
    }

    /** Starts a memoizer with options, dependencies, a key function or recursion. */
    public static <V extends @Nullable Object> MemoizerBuilder<V> builder() {
        return new MemoizerBuilder<>();
    }

    /** Memoizes a supplier. */
    public static <R extends @Nullable Object> Of0<R> of(Callable<? extends R> function) {
        return Memoizer.<R>builder().build(function);
    }

    /** Memoizes a function of one argument. */
    public static <A extends @Nullable Object, R extends @Nullable Object> Of1<A, R> of(
            Loader<? super A, ? extends R> function) {
        return Memoizer.<R>builder().build(function);
    }

    /** Memoizes a function of two arguments. */
    public static <A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object> Of2<A, B, R> of(
            Function2<? super A, ? super B, ? extends R> function) {
        return Memoizer.<R>builder().build(function);
    }

    /** Memoizes a function of three arguments. */
    public static <
                    A extends @Nullable Object,
                    B extends @Nullable Object,
                    C extends @Nullable Object,
                    R extends @Nullable Object>
            Of3<A, B, C, R> of(Function3<? super A, ? super B, ? super C, ? extends R> function) {
        return Memoizer.<R>builder().build(function);
    }

    /** Memoizes a supplier that returns a future. */
    public static <R extends @Nullable Object> Of0<CompletableFuture<R>> ofAsync(
            Callable<? extends CompletionStage<? extends R>> function) {
        return Memoizer.<R>builder().buildAsync(function);
    }

    /** Memoizes a function of one argument that returns a future. */
    public static <A extends @Nullable Object, R extends @Nullable Object> Of1<A, CompletableFuture<R>> ofAsync(
            AsyncLoader<? super A, ? extends R> function) {
        return Memoizer.<R>builder().buildAsync(function);
    }

    /** Memoizes a function of two arguments that returns a future. */
    public static <A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
            Of2<A, B, CompletableFuture<R>> ofAsync(
                    Function2<? super A, ? super B, ? extends CompletionStage<? extends R>> function) {
        return Memoizer.<R>builder().buildAsync(function);
    }

    /** Memoizes a function of three arguments that returns a future. */
    public static <
                    A extends @Nullable Object,
                    B extends @Nullable Object,
                    C extends @Nullable Object,
                    R extends @Nullable Object>
            Of3<A, B, C, CompletableFuture<R>> ofAsync(
                    Function3<? super A, ? super B, ? super C, ? extends CompletionStage<? extends R>> function) {
        return Memoizer.<R>builder().buildAsync(function);
    }

    /** Forgets every result, those that are being computed included. */
    public final void invalidateAll() {
        memo.cache().invalidateAll();
    }

    /** Forgets the results with this {@linkplain CacheBuilder#tags tag}. */
    public final void invalidateTag(String tag) {
        memo.cache().invalidateTag(tag);
    }

    /** Returns a snapshot of the statistics. */
    public final CacheStats stats() {
        return memo.cache().stats();
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"}) // the builder ties R to the function
    private static <R extends @Nullable Object> R typed(@Nullable Object result) {
        return (R) result;
    }

    /** A function of two arguments that may throw. */
    @FunctionalInterface
    public interface Function2<A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object> {
        /** Returns the result. */
        R apply(A a, B b) throws Exception;
    }

    /** A function of three arguments that may throw. */
    @FunctionalInterface
    public interface Function3<
            A extends @Nullable Object,
            B extends @Nullable Object,
            C extends @Nullable Object,
            R extends @Nullable Object> {
        /** Returns the result. */
        R apply(A a, B b, C c) throws Exception;
    }

    /** A memoized supplier. */
    public static final class Of0<R extends @Nullable Object> extends Memoizer implements Supplier<R> {
        private final Callable<? extends @Nullable Object> function;

        Of0(Memo memo, Callable<? extends @Nullable Object> function) {
            super(memo);
            this.function = function;
        }

        @Override
        public R get() {
            Object hit = memo.hit(CallKeys.NONE);
            return typed(
                    hit != null
                            ? hit
                            : ReadDriver.outcome(memo.start(CallKeys.NONE, key -> memo.checked(function.call()))));
        }
    }

    /** A memoized function of one argument. */
    public static final class Of1<A extends @Nullable Object, R extends @Nullable Object> extends Memoizer
            implements Function<A, R> {
        private final Loader<? super A, ? extends @Nullable Object> function;
        private final Function<? super A, ? extends @Nullable Object> keyOf;

        Of1(
                Memo memo,
                Loader<? super A, ? extends @Nullable Object> function,
                Function<? super A, ? extends @Nullable Object> key) {
            super(memo);
            this.function = function;
            this.keyOf = Objects.requireNonNull(key, "key");
        }

        @Override
        public R apply(A a) {
            Object found = hitOrRead(a);
            return typed(found instanceof Read read ? ReadDriver.outcome(read) : found);
        }

        private Object hitOrRead(A a) {
            Object key = CallKeys.orNull(keyOf.apply(a));
            Object hit = memo.hit(key);
            if (hit != null) {
                return hit;
            }
            Supplier<A> first = memo.keep(a);
            return memo.start(key, new Loader<Object, @Nullable Object>() {
                @Override
                public @Nullable Object load(Object same) throws Exception {
                    return memo.checked(function.load(first.get()));
                }
            });
        }

        /** Forgets the result for this argument. */
        public void invalidate(A a) {
            memo.cache().invalidate(CallKeys.orNull(keyOf.apply(a)));
        }
    }

    /** A memoized function of two arguments. */
    public static final class Of2<A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
            extends Memoizer implements BiFunction<A, B, R> {
        private final Function2<? super A, ? super B, ? extends @Nullable Object> function;
        private final BiFunction<? super A, ? super B, ? extends @Nullable Object> keyOf;

        Of2(
                Memo memo,
                Function2<? super A, ? super B, ? extends @Nullable Object> function,
                BiFunction<? super A, ? super B, ? extends @Nullable Object> key) {
            super(memo);
            this.function = function;
            this.keyOf = Objects.requireNonNull(key, "key");
        }

        @Override
        public R apply(A a, B b) {
            Object found = hitOrRead(a, b);
            return typed(found instanceof Read read ? ReadDriver.outcome(read) : found);
        }

        private Object hitOrRead(A a, B b) {
            Object key = CallKeys.orNull(keyOf.apply(a, b));
            Object hit = memo.hit(key);
            if (hit != null) {
                return hit;
            }
            Supplier<A> first = memo.keep(a);
            Supplier<B> second = memo.keep(b);
            return memo.start(key, new Loader<Object, @Nullable Object>() {
                @Override
                public @Nullable Object load(Object same) throws Exception {
                    return memo.checked(function.apply(first.get(), second.get()));
                }
            });
        }

        /** Forgets the result for these arguments. */
        public void invalidate(A a, B b) {
            memo.cache().invalidate(CallKeys.orNull(keyOf.apply(a, b)));
        }
    }

    /** A memoized function of three arguments. */
    public static final class Of3<
                    A extends @Nullable Object,
                    B extends @Nullable Object,
                    C extends @Nullable Object,
                    R extends @Nullable Object>
            extends Memoizer implements Function3<A, B, C, R> {
        private final Function3<? super A, ? super B, ? super C, ? extends @Nullable Object> function;
        private final Function3<? super A, ? super B, ? super C, ? extends @Nullable Object> keyOf;

        Of3(
                Memo memo,
                Function3<? super A, ? super B, ? super C, ? extends @Nullable Object> function,
                Function3<? super A, ? super B, ? super C, ? extends @Nullable Object> key) {
            super(memo);
            this.function = function;
            this.keyOf = Objects.requireNonNull(key, "key");
        }

        @Override
        public R apply(A a, B b, C c) {
            Object found = hitOrRead(a, b, c);
            return typed(found instanceof Read read ? ReadDriver.outcome(read) : found);
        }

        private Object hitOrRead(A a, B b, C c) {
            Object key = keyOf(a, b, c);
            Object hit = memo.hit(key);
            if (hit != null) {
                return hit;
            }
            Supplier<A> first = memo.keep(a);
            Supplier<B> second = memo.keep(b);
            Supplier<C> third = memo.keep(c);
            return memo.start(key, new Loader<Object, @Nullable Object>() {
                @Override
                public @Nullable Object load(Object same) throws Exception {
                    return memo.checked(function.apply(first.get(), second.get(), third.get()));
                }
            });
        }

        /** Forgets the result for these arguments. */
        public void invalidate(A a, B b, C c) {
            memo.cache().invalidate(keyOf(a, b, c));
        }

        private Object keyOf(A a, B b, C c) {
            try {
                return CallKeys.orNull(keyOf.apply(a, b, c));
            } catch (Exception e) {
                throw Futures.<RuntimeException>rethrow(e);
            }
        }
    }
}
