package dev.larder.spring;

import dev.larder.AsyncLoader;
import dev.larder.CacheEntry;
import dev.larder.Loader;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;

/** Reads that bring their loader, as with {@code sync = true}. A transaction shares its loads with nobody. */
@SuppressWarnings("NullAway") // on JDK 17 it does not see that the value type is nullable
final class Loads {
    private Loads() {}

    static @Nullable Object shared(View view, Object key, Supplier<@Nullable Object> loader) {
        view.region().keys.note(key);
        view.region().unawaitedWrites().join();
        Loader<Object, @Nullable Object> load = ignored -> view.region().checked(loader.get());
        Object value = view.cache().get(key, load);
        return view.type().fits(value) ? value : view.cache().refresh(key, load);
    }

    static CompletableFuture<@Nullable Object> sharedAsync(
            View view, Object key, Supplier<CompletableFuture<@Nullable Object>> loader) {
        ValueWrapper quick = view.tryGet(key);
        if (quick != null) {
            return CompletableFuture.completedFuture(quick.get());
        }
        view.region().keys.note(key);
        AsyncLoader<Object, @Nullable Object> load = ignored -> view.region().checkedLater(loader.get());
        CompletableFuture<@Nullable Object> result = new CompletableFuture<>();
        Futures.relay(
                Access.ASYNC
                        .after(
                                view.region().unawaitedWrites(),
                                () -> Futures.cancelledWith(result, view.cache().getAsync(key, load)))
                        .thenCompose(value -> view.type().fits(value)
                                ? CompletableFuture.completedFuture(value)
                                : view.cache().refreshAsync(key, load)),
                result);
        return result;
    }

    static @Nullable Object alone(View view, Object key, Transaction transaction, Supplier<@Nullable Object> loader) {
        Read read = Read.now(view, key, transaction);
        if (read.hit != null) {
            reloadIfDue(read, () -> CompletableFuture.completedFuture(loader.get()));
            return read.hit.get();
        }
        try {
            CacheEntry<@Nullable Object> entry =
                    view.alone(read.mayFallBack()).getEntry(key, ignored -> Tracking.within(read.context(), loader));
            return Futures.resultOf(keep(read, entry, Access.BLOCKING));
        } catch (Throwable e) {
            read.close();
            throw e;
        }
    }

    /** The first loader runs outside the transaction, and the second in it. */
    static CompletableFuture<@Nullable Object> aloneAsync(
            View view,
            Object key,
            Transaction transaction,
            Access lookups,
            Supplier<CompletableFuture<@Nullable Object>> outside,
            Supplier<CompletableFuture<@Nullable Object>> inside) {
        CompletableFuture<@Nullable Object> result = new CompletableFuture<>();
        Futures.relay(
                Read.of(view, key, transaction, lookups).thenCompose(read -> {
                    if (read.hit != null) {
                        reloadIfDue(read, outside);
                        return CompletableFuture.completedFuture(read.hit.get());
                    }
                    return Futures.attempt(() -> Futures.cancelledWith(
                                    result,
                                    view.alone(read.mayFallBack())
                                            .getEntryAsync(key, ignored -> Tracking.within(read.context(), inside))))
                            .thenCompose(entry -> keep(read, entry, Access.ASYNC))
                            .exceptionally(failure -> {
                                read.close();
                                throw Futures.rethrow(failure);
                            });
                }),
                result);
        return result;
    }

    /** An expired value that has stood in for the load is not cached anew. */
    private static CompletableFuture<@Nullable Object> keep(
            Read miss, CacheEntry<@Nullable Object> entry, Access access) {
        if (entry.isStale()) {
            miss.close();
            return CompletableFuture.completedFuture(entry.value());
        }
        return miss.fill(entry.value(), access).thenApply(ignored -> entry.value());
    }

    /** A refresh or an audit runs on another thread, where it reads what is committed, and so may be shared. */
    private static void reloadIfDue(Read hit, Supplier<CompletableFuture<@Nullable Object>> loader) {
        if (!hit.isDueForRefresh()) {
            hit.audit(loader);
        } else {
            Region region = hit.view.region();
            hit.view
                    .cache()
                    .getAsync(
                            hit.key,
                            ignored ->
                                    region.checkedLater(CompletableFuture.supplyAsync(loader, region.larder.executor())
                                            .thenCompose(started -> started)));
        }
    }
}
