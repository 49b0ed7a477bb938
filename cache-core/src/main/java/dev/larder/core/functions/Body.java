package dev.larder.core.functions;

import dev.larder.AsyncLoader;
import dev.larder.CacheBuilder;
import dev.larder.Loader;
import dev.larder.LoadingCache;
import dev.larder.TypeToken;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A user's function of one argument.
 *
 * @param blocks whether the function returns its value, not a stage of it
 */
@SuppressWarnings("UnusedTypeParameter") // ties the function to the wrapper that returns its values
public record Body<A extends @Nullable Object, V extends @Nullable Object>(
        Loader<? super A, ? extends @Nullable Object> function, boolean blocks) {
    /** Returns the body of a blocking function. */
    public static <A extends @Nullable Object, V extends @Nullable Object> Body<A, V> of(
            Loader<? super A, ? extends V> function) {
        return new Body<A, V>(Objects.requireNonNull(function, "function"), true);
    }

    /** Returns the body of a function that returns a future. */
    public static <A extends @Nullable Object, V extends @Nullable Object> Body<A, V> ofAsync(
            AsyncLoader<? super A, ? extends V> function) {
        Objects.requireNonNull(function, "function");
        return new Body<A, V>((A argument) -> function.load(argument), false);
    }

    Run run(Object group, A argument) {
        return new Run(group, "", () -> function.load(argument));
    }

    /** Returns a cache that does the runs of this function. */
    @SuppressWarnings("unchecked")
    LoadingCache<Run, V> in(Host host, String name, Consumer<CacheBuilder<?, ?>> options) {
        CacheBuilder<Run, @Nullable Object> builder = host.manager()
                .<Run, @Nullable Object>cache(name, TypeToken.of(Run.class), Host.ANY)
                .unbounded()
                .backgroundExpiry(false);
        options.accept(builder);
        return (LoadingCache<Run, V>) (blocks ? builder.build(Run::start) : builder.buildAsync(Run::startStage));
    }
}
