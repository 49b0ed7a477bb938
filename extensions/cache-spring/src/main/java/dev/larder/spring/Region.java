package dev.larder.spring;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.Subscription;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** What all views of one cache name share. Thread-safe. */
final class Region {
    /** Half of what the engine allows, so that misses which nobody closes cannot keep new ones from being filled. */
    private static final int MAX_OPEN = 5_000;

    /** A listener of a write may read the cache, and would otherwise wait for that write for ever. */
    private static final Duration MAX_WAIT = Duration.ofSeconds(5);

    final Cache<Object, @Nullable Object> cache;

    final CacheManager larder;
    final KeySpellings keys;
    final LoaderFailures failures = new LoaderFailures();
    volatile boolean closed;

    /** Null if the application has declared the cache itself, with a type and codec of its own. */
    private final @Nullable ValueCodecs codecs;

    private final Map<ValueType, View> views = new ConcurrentHashMap<>();
    private final Set<Read> open = new LinkedHashSet<>();
    private volatile CompletableFuture<?> unawaited = Futures.done();

    @SuppressWarnings("unchecked")
    Region(CacheManager larder, String name) {
        this.larder = larder;
        Cache<?, ?> declared = larder.find(name).orElse(null);
        if (declared == null) {
            this.codecs = new ValueCodecs(larder);
            declared = larder.cache(name, Object.class, Object.class)
                    .codec(codecs.writing(ValueType.ANY))
                    .build();
        } else {
            this.codecs = null;
        }
        this.cache = (Cache<Object, @Nullable Object>) declared;
        this.keys =
                new KeySpellings(name, TypeToken.of(cache.settings().keyType()).rawType());
    }

    boolean tracksDependencies() {
        return cache.settings().tracksDependencies();
    }

    /** Returns the cache as a method of this type sees it, or throws if it is declared for another. */
    View view(ValueType type) {
        View known = views.get(type);
        return known != null
                ? known
                : views.computeIfAbsent(type, absent -> new View(this, type.isAny() ? cache : typed(type), type));
    }

    @SuppressWarnings("unchecked")
    private Cache<Object, @Nullable Object> typed(ValueType type) {
        if (codecs == null) {
            requireDeclared(type.raw());
            return cache;
        }
        Tiers tiers = cache.settings().tiers();
        if (tiers == Tiers.MEMORY_AND_STORE || tiers == Tiers.STORE_ONLY) {
            codecs.prepare(type);
        }
        Cache<Object, Object> plain = (Cache<Object, Object>) (Cache<?, ?>) cache;
        return (Cache<Object, @Nullable Object>)
                (Cache<?, ?>) plain.with(options -> options.codec(codecs.writing(type)));
    }

    /** Keeps the values of a cache that the application has declared to the type that its other users rely on. */
    void check(@Nullable Object value) {
        if (codecs == null && value != null) {
            requireDeclared(value.getClass());
        }
    }

    @Nullable
    Object checked(@Nullable Object value) {
        check(value);
        return value;
    }

    CompletableFuture<@Nullable Object> checkedLater(CompletableFuture<@Nullable Object> value) {
        return codecs == null ? value.<@Nullable Object>thenApply(this::checked) : value;
    }

    /** Lets stored values of a class that a caller names be read. */
    void introduce(Class<?> type) {
        if (codecs != null) {
            codecs.introduce(ValueType.of(ResolvableType.forClass(type)));
        }
    }

    /** Lets stored values of the same type as this one be read. */
    void introduceTypeOf(@Nullable Object value) {
        if (codecs != null && value != null) {
            codecs.introduce(codecs.typeOf(value));
        }
    }

    private void requireDeclared(Class<?> type) {
        TypeToken<?> declared = TypeToken.of(cache.settings().valueType());
        if (!declared.rawType().isAssignableFrom(type)) {
            throw new IllegalArgumentException("Cache \"" + cache.name() + "\" is declared for values of " + declared
                    + ", not " + type.getName() + ". Use another cache name.");
        }
    }

    /** Takes over a write that its caller cannot wait for. */
    void leaveUnawaited(CompletableFuture<?> write) {
        CompletableFuture<?> logged = Warnings.onFailure("A put or eviction has failed", () -> write);
        synchronized (this) {
            unawaited = unawaited.isDone() ? logged : CompletableFuture.allOf(unawaited, logged);
        }
    }

    /** Completes when those writes have arrived. Until then the store may still have what they replace. */
    CompletableFuture<?> unawaitedWrites() {
        CompletableFuture<?> writes = unawaited;
        if (writes.isDone()) {
            return writes;
        }
        CompletableFuture<Boolean> over = new CompletableFuture<>();
        Subscription limit = larder.scheduler().schedule(MAX_WAIT, () -> over.complete(false));
        writes.thenRun(() -> {
            limit.close();
            over.complete(true);
        });
        return over;
    }

    /** Remembers a miss, and gives up the oldest if there are too many. */
    void opened(Read miss) {
        Read oldest;
        synchronized (this) {
            open.add(miss);
            oldest = open.size() > MAX_OPEN ? open.iterator().next() : null;
        }
        if (oldest != null) {
            oldest.close();
        }
    }

    synchronized void closed(Read miss) {
        open.remove(miss);
    }

    /** Spring's annotations and generated classes each have their own, and a transaction must take them for one. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Region that
                && larder.equals(that.larder)
                && cache.name().equals(that.cache.name());
    }

    @Override
    public int hashCode() {
        return cache.name().hashCode();
    }
}
