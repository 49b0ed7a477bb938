package dev.larder.cluster;

import dev.larder.Cache;
import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.Delivery;
import dev.larder.Invalidator;
import dev.larder.Lookup;
import dev.larder.cluster.History.Call;
import dev.larder.cluster.History.Invalidation;
import dev.larder.cluster.History.Kind;
import dev.larder.cluster.History.Read;
import dev.larder.cluster.Loaders.Manner;
import dev.larder.core.LoadContext;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes each kind of call, blocking or not, and writes it into the history. The futures complete once that is done, and
 * never fail. Thread-safe.
 */
final class Calls {
    private final History history;
    private final Source source;
    private final ScheduledExecutorService timer;

    /** The kinds of invalidation, each of which is aimed at a key and covers that at least. */
    enum Reach {
        KEY,
        KEYS,
        /** By prefix, or by leading parts. */
        GROUP,
        PATTERN,
        TAG,
        TAG_IN_ALL_CACHES,
        CACHE,
        ALL_CACHES
    }

    Calls(History history, Source source, ScheduledExecutorService timer) {
        this.history = history;
        this.source = source;
        this.timer = timer;
    }

    private record Answer(Key key, String text, CacheEntry.@Nullable Source source, boolean stale) {
        static List<Answer> of(Key key, Optional<CacheEntry<String>> entry) {
            return entry.map(held -> new Answer(key, held.value(), held.source(), held.isStale())).stream()
                    .toList();
        }

        static List<Answer> of(Key key, @Nullable String text) {
            return List.of(new Answer(key, String.valueOf(text), null, false));
        }
    }

    CompletableFuture<?> after(long nanos) {
        return CompletableFuture.runAsync(
                () -> {}, CompletableFuture.delayedExecutor(nanos, TimeUnit.NANOSECONDS, timer));
    }

    CompletableFuture<?> get(Node node, Key key, Manner manner, boolean blocking) {
        return read(
                Kind.GET,
                node,
                List.of(key),
                manner,
                (cache, loaders) -> (blocking
                                ? CompletableFuture.completedFuture(cache.get(key.cacheKey(), loaders::one))
                                : cache.getAsync(key.cacheKey(), loaders::oneAsync))
                        .thenApply(text -> Answer.of(key, text)));
    }

    CompletableFuture<?> getEntry(Node node, Key key, Manner manner, boolean blocking) {
        return read(
                Kind.GET,
                node,
                List.of(key),
                manner,
                (cache, loaders) -> (blocking
                                ? CompletableFuture.completedFuture(cache.getEntry(key.cacheKey(), loaders::one))
                                : cache.getEntryAsync(key.cacheKey(), loaders::oneAsync))
                        .thenApply(entry -> Answer.of(key, Optional.of(entry))));
    }

    /** Takes the hit path alone. A miss is not recorded. */
    void tryGet(Node node, Key key) {
        node.call(() -> {
            Call call = new Call(Kind.TRY_GET, node.id, List.of(key), Time.now());
            String text = node.cache(key.shelf()).tryGet(key.cacheKey());
            if (text != null) {
                call.end = Time.now();
                history.calls.add(call);
                history.reads.add(new Read(call, key, text, CacheEntry.Source.MEMORY, false));
            }
            return CompletableFuture.completedFuture(text != null);
        });
    }

    CompletableFuture<?> getAll(Node node, List<Key> keys, Manner manner, boolean blocking) {
        List<Object> asked = keys.stream().map(Key::cacheKey).toList();
        return read(
                Kind.BULK,
                node,
                keys,
                manner,
                (cache, loaders) -> (blocking
                                ? CompletableFuture.completedFuture(cache.getAll(asked, loaders::many))
                                : cache.getAllAsync(asked, loaders::manyAsync))
                        .thenApply(texts -> keys.stream()
                                .flatMap(key -> Answer.of(key, texts.get(key.cacheKey())).stream())
                                .toList()));
    }

    CompletableFuture<?> refresh(Node node, Key key, Manner manner, boolean blocking) {
        return read(
                Kind.REFRESH,
                node,
                List.of(key),
                manner,
                (cache, loaders) -> (blocking
                                ? CompletableFuture.completedFuture(cache.refresh(key.cacheKey(), loaders::one))
                                : cache.refreshAsync(key.cacheKey(), loaders::oneAsync))
                        .thenApply(text -> Answer.of(key, text)));
    }

    CompletableFuture<?> peek(Node node, Key key, boolean blocking) {
        return read(
                Kind.PEEK,
                node,
                List.of(key),
                new Manner(0, false),
                (cache, loaders) -> (blocking
                                ? CompletableFuture.completedFuture(cache.peekEntry(key.cacheKey()))
                                : cache.peekEntryAsync(key.cacheKey()))
                        .thenApply(entry -> Answer.of(key, entry)));
    }

    CompletableFuture<?> lookup(Node node, Key key, Manner manner, boolean blocking) {
        return read(
                Kind.LOOKUP,
                node,
                List.of(key),
                manner,
                (cache, loaders) -> (blocking
                                ? CompletableFuture.completedFuture(cache.lookup(key.cacheKey()))
                                : cache.lookupAsync(key.cacheKey()))
                        .thenCompose(lookup -> lookup.entry().isPresent()
                                ? CompletableFuture.completedFuture(Answer.of(key, lookup.entry()))
                                : loadFor(lookup, key, loaders)
                                        .thenCompose(lookup::fillAsync)
                                        .whenComplete((filled, failure) -> lookup.close())
                                        .thenApply(filled -> List.<Answer>of())));
    }

    private CompletableFuture<?> read(
            Kind kind,
            Node node,
            List<Key> keys,
            Manner manner,
            BiFunction<Cache<Object, String>, Loaders, CompletableFuture<List<Answer>>> how) {
        return node.call(() -> {
            Call call = new Call(kind, node.id, keys, Time.now());
            history.calls.add(call);
            Loaders loaders = new Loaders(
                    history, source, timer, call, manner, (key, blocking) -> readSource(node, key, manner, blocking));
            return attempt(() -> how.apply(node.cache(keys.get(0).shelf()), loaders))
                    .thenAccept(answers -> {
                        call.texts = answers.stream().map(Answer::text).toList();
                        answers.forEach(answer -> history.reads.add(
                                new Read(call, answer.key(), answer.text(), answer.source(), answer.stale())));
                    })
                    .handle((done, failure) -> {
                        call.end = Time.now();
                        call.failed = failure != null;
                        noted(failure);
                        return call;
                    });
        });
    }

    /** A loader goes without a source that its node has not declared, or whose read fails. */
    private CompletableFuture<List<String>> readSource(Node node, Key key, Manner manner, boolean blocking) {
        if (!node.declares(key.shelf())) {
            return CompletableFuture.completedFuture(List.of());
        }
        CompletableFuture<?> read = key.item() < Key.ITEMS - 1
                ? getEntry(node, key, manner, blocking)
                : getAll(node, List.of(key), manner, blocking);
        return read.thenApply(made -> made instanceof Call call ? call.texts : List.of());
    }

    private static CompletableFuture<String> loadFor(Lookup<String> lookup, Key key, Loaders loaders) {
        LoadContext previous = LoadContext.of(lookup).attach();
        try {
            return loaders.oneAsync(key.cacheKey());
        } finally {
            previous.attach();
        }
    }

    CompletableFuture<?> put(Node node, Key key, boolean blocking) {
        return change("put of " + key, node, key::equals, null, () -> {
            Value value = source.read(key);
            Cache<Object, String> cache = node.cache(key.shelf());
            return (blocking
                            ? CompletableFuture.completedFuture(cache.put(key.cacheKey(), value.text()))
                            : cache.putAsync(key.cacheKey(), value.text()))
                    .whenComplete((delivery, failure) -> {
                        // An invalidation that overlaps a put may count as coming before it.
                        long end = Time.now();
                        history.values.put(value.text(), new Value(key, value.text(), value.version(), end));
                        history.puts.put(value.text(), end);
                    });
        });
    }

    CompletableFuture<?> invalidate(Node node, Key key, Reach reach, boolean blocking) {
        String tag = source.tagOf(key);
        Key other = new Key(key.shelf(), key.round(), (key.group() + 1) % Key.GROUPS, key.item());
        Predicate<Key> inCache = each -> each.shelf() == key.shelf();
        Predicate<Key> covered = switch (reach) {
            case KEY -> key::equals;
            case KEYS -> each -> each.equals(key) || each.equals(other);
            case GROUP -> inCache.and(each -> each.group() == key.group());
            case PATTERN -> inCache.and(each -> each.item() == key.item());
            case TAG, CACHE -> inCache;
            case TAG_IN_ALL_CACHES -> Key::isTagged;
            case ALL_CACHES -> each -> true;
        };
        boolean byTag = reach == Reach.TAG || reach == Reach.TAG_IN_ALL_CACHES;
        return change("invalidation by " + reach + " of " + key, node, covered, byTag ? tag : null, () -> {
            CacheManager all = node.manager();
            Invalidator<Object> cache = node.declares(key.shelf())
                    ? node.cache(key.shelf())
                    : all.invalidator(key.shelf().name());
            Object id = key.cacheKey();
            return switch (reach) {
                case KEY -> either(blocking, id, cache::invalidate, cache::invalidateAsync);
                case KEYS ->
                    either(blocking, List.of(id, other.cacheKey()), cache::invalidateAll, cache::invalidateAllAsync);
                case GROUP ->
                    key.shelf() == Shelf.PARTS
                            ? either(
                                    blocking,
                                    new Object[] {key.round(), key.group()},
                                    cache::invalidateLeading,
                                    cache::invalidateLeadingAsync)
                            : either(blocking, key.prefix(), cache::invalidatePrefix, cache::invalidatePrefixAsync);
                case PATTERN ->
                    either(
                            blocking,
                            "?*/[0-9]*/" + key.item(),
                            cache::invalidatePattern,
                            cache::invalidatePatternAsync);
                case TAG -> either(blocking, tag, cache::invalidateTag, cache::invalidateTagAsync);
                case TAG_IN_ALL_CACHES -> either(blocking, tag, all::invalidateTag, all::invalidateTagAsync);
                case CACHE -> either(blocking, cache, Invalidator::invalidateAll, Invalidator::invalidateAllAsync);
                case ALL_CACHES -> either(blocking, all, CacheManager::invalidateAll, CacheManager::invalidateAllAsync);
            };
        });
    }

    private static <T> CompletableFuture<Delivery> either(
            boolean blocking, T argument, Function<T, Delivery> now, Function<T, CompletableFuture<Delivery>> later) {
        return blocking ? CompletableFuture.completedFuture(now.apply(argument)) : later.apply(argument);
    }

    /** Changes the source first, and then tells the cache. */
    private CompletableFuture<?> change(
            String what,
            Node node,
            Predicate<Key> keys,
            @Nullable String tag,
            Supplier<CompletableFuture<Delivery>> how) {
        return node.call(() -> {
            long start = source.change(keys, tag);
            return attempt(how)
                    .thenAccept(delivery -> history.invalidations.add(
                            new Invalidation(what, node.id, keys, tag, start, Time.now(), delivery)))
                    .handle((done, failure) -> noted(failure));
        });
    }

    private static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> call) {
        try {
            return call.get();
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private boolean noted(@Nullable Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        return cause != null && !(cause instanceof Loaders.OriginFailure) && history.surprises.add(cause);
    }
}
