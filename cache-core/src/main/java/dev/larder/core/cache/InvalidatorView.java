package dev.larder.core.cache;

import dev.larder.Delivery;
import dev.larder.Invalidator;
import dev.larder.core.keys.Invalidation;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.load.WaitGraph;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Environment;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Spells out the kinds of invalidation, blocking and not, in terms of one method. */
public abstract class InvalidatorView<K> implements Invalidator<K> {
    private final Environment environment;

    /** Creates the view. */
    protected InvalidatorView(Environment environment) {
        this.environment = environment;
    }

    /** Makes the invalidation that the function picks. */
    protected abstract CompletableFuture<Delivery> invalidate(
            Function<KeySpace, Invalidation> which, CallExecutor call);

    private Delivery now(Function<KeySpace, Invalidation> which) {
        CallExecutor call = CallExecutor.onThisThread(environment);
        return call.join(invalidate(which, call));
    }

    private CompletableFuture<Delivery> later(Function<KeySpace, Invalidation> which) {
        return WaitGraph.completingInScope(invalidate(which, CallExecutor.onWorkers(environment)));
    }

    @Override
    public Delivery invalidate(K key) {
        return invalidateAll(Collections.singleton(key));
    }

    @Override
    public CompletableFuture<Delivery> invalidateAsync(K key) {
        return invalidateAllAsync(Collections.singleton(key));
    }

    @Override
    public Delivery invalidateAll(Iterable<? extends K> keys) {
        return now(space -> space.keys(keys));
    }

    @Override
    public CompletableFuture<Delivery> invalidateAllAsync(Iterable<? extends K> keys) {
        return later(space -> space.keys(keys));
    }

    @Override
    public Delivery invalidateAll() {
        return now(KeySpace::all);
    }

    @Override
    public CompletableFuture<Delivery> invalidateAllAsync() {
        return later(KeySpace::all);
    }

    @Override
    public Delivery invalidatePrefix(String prefix) {
        return now(space -> space.prefix(prefix));
    }

    @Override
    public CompletableFuture<Delivery> invalidatePrefixAsync(String prefix) {
        return later(space -> space.prefix(prefix));
    }

    @Override
    public Delivery invalidatePattern(String glob) {
        return now(space -> space.pattern(glob));
    }

    @Override
    public CompletableFuture<Delivery> invalidatePatternAsync(String glob) {
        return later(space -> space.pattern(glob));
    }

    @Override
    public Delivery invalidateLeading(@Nullable Object... parts) {
        return now(space -> space.leading(Arrays.<@Nullable Object>asList(parts)));
    }

    @Override
    public CompletableFuture<Delivery> invalidateLeadingAsync(@Nullable Object... parts) {
        return later(space -> space.leading(Arrays.<@Nullable Object>asList(parts)));
    }

    @Override
    public Delivery invalidateTag(String tag) {
        return now(space -> space.tag(tag));
    }

    @Override
    public CompletableFuture<Delivery> invalidateTagAsync(String tag) {
        return later(space -> space.tag(tag));
    }
}
