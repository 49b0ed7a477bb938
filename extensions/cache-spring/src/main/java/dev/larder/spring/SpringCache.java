package dev.larder.spring;

import dev.larder.Cache;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;
import org.springframework.cache.support.NullValue;
import org.springframework.util.ClassUtils;

/**
 * A cache as Spring sees it. Spring asks the manager anew for each annotation on each call, and sends the lookup and the
 * put to the object that it got. So one object pairs one miss with its put, whatever threads they come on and whatever
 * other calls run in between. Thread-safe.
 */
class SpringCache implements org.springframework.cache.Cache {
    final Region region;
    private final @Nullable Call origin;

    private int lookups;
    private @Nullable Read miss;

    /** Outside a call, the only thread whose put belongs to a blocking lookup. */
    private @Nullable Thread reader;

    SpringCache(Region region, @Nullable Call origin) {
        this.region = region;
        this.origin = origin;
    }

    /** A resolver may keep this object for later calls, of which the first one's method says nothing. */
    private @Nullable Call call() {
        return origin == null || origin.hasEnded() ? null : origin;
    }

    private View view() {
        Call call = call();
        return region.view(call == null ? ValueType.ANY : call.signature.valueType);
    }

    /** Spring's own caches take their marker for null too. */
    static @Nullable Object plain(@Nullable Object value) {
        return value instanceof NullValue ? null : value;
    }

    @Override
    public final String getName() {
        return region.cache.name();
    }

    @Override
    public final Cache<Object, @Nullable Object> getNativeCache() {
        return region.cache;
    }

    @Override
    public @Nullable ValueWrapper get(@Nullable Object key) {
        boolean first = beginLookup(Thread.currentThread());
        Object id = SpringKeys.of(key);
        Transaction transaction = ThreadTransaction.current();
        View view = view();
        ValueWrapper quick = transaction == null ? view.tryGet(id) : null;
        return quick != null ? quick : endLookup(first, Read.now(view, id, transaction));
    }

    @Override
    public final <T> @Nullable T get(@Nullable Object key, @Nullable Class<T> required) {
        if (required != null) {
            region.introduce(required);
        }
        ValueWrapper hit = get(key);
        Object value = hit == null ? null : hit.get();
        if (value != null && required != null && !ClassUtils.isAssignableValue(required, value)) {
            throw new IllegalStateException("Cache \"" + getName() + "\" holds a "
                    + value.getClass().getName() + " under this key, not a " + required.getName());
        }
        return cast(value);
    }

    @Override
    public @Nullable CompletableFuture<@Nullable ValueWrapper> retrieve(@Nullable Object key) {
        boolean first = beginLookup(null);
        Transaction transaction = ThreadTransaction.current();
        // After a miss that takes time, the caller goes on on another thread, outside the transaction.
        CompletableFuture<@Nullable ValueWrapper> hit = Read.of(
                        view(), SpringKeys.of(key), transaction, transaction == null ? Access.ASYNC : Access.BLOCKING)
                .<@Nullable ValueWrapper>thenApply(read -> endLookup(first, read));
        return hit.isDone() && !hit.isCompletedExceptionally() && hit.join() == null ? null : hit.copy();
    }

    private boolean beginLookup(@Nullable Thread thread) {
        synchronized (this) {
            if (lookups == 0) {
                lookups = 1;
                reader = call() == null ? thread : null;
                return true;
            }
            lookups = 2;
        }
        movedOn();
        return false;
    }

    final synchronized boolean hasLookedUp() {
        return lookups > 0;
    }

    private @Nullable ValueWrapper endLookup(boolean first, Read read) {
        boolean isOfCall = origin != null && origin.equals(Call.current());
        if (first && origin != null && isOfCall) {
            origin.lookedUp(read);
        }
        if (first && read.hit == null) {
            synchronized (this) {
                miss = read;
            }
            if (origin != null && isOfCall) {
                origin.closeAtEnd(this);
            }
        } else {
            read.close();
        }
        return read.hit;
    }

    /** A thread that goes on to do something else with this object is not loading the value that it missed. */
    private void movedOn() {
        if (isReader()) {
            abandon();
        }
    }

    private synchronized boolean isReader() {
        return Thread.currentThread().equals(reader);
    }

    /** Gives up the miss, if no put has taken it. */
    final void abandon() {
        Read open;
        synchronized (this) {
            open = miss;
            miss = null;
        }
        if (open != null) {
            open.close();
        }
    }

    private synchronized @Nullable Read takeMiss(Object id) {
        Read open = miss;
        if (open == null || (reader != null && !isReader()) || !Objects.deepEquals(open.key, id)) {
            return null;
        }
        miss = null;
        return open;
    }

    /** The put of a {@code @Cacheable} is never a write, even if its lookup failed. Two lookups mean many users. */
    private synchronized boolean isWrite() {
        return origin == null || lookups > 1 || (lookups == 0 && origin.signature.hasPut);
    }

    @Override
    public <T> @Nullable T get(@Nullable Object key, Callable<T> loader) {
        Object id = SpringKeys.of(key);
        Transaction transaction = ThreadTransaction.current();
        View view = view();
        ValueWrapper quick = transaction == null ? view.tryGet(id) : null;
        if (quick != null) {
            return cast(quick.get());
        }
        Supplier<@Nullable Object> load = () -> plain(region.failures.call(loader));
        try {
            return cast(transaction == null ? Loads.shared(view, id, load) : Loads.alone(view, id, transaction, load));
        } catch (Exception e) {
            throw region.failures.forSpring(e, key, loader, call() != null);
        }
    }

    @Override
    public <T> CompletableFuture<T> retrieve(@Nullable Object key, Supplier<CompletableFuture<T>> loader) {
        Supplier<CompletableFuture<@Nullable Object>> load = () -> {
            try {
                return loader.get().<@Nullable Object>thenApply(SpringCache::plain);
            } catch (ThrowableWrapper e) {
                return CompletableFuture.failedFuture(e.getOriginal());
            }
        };
        Object id = SpringKeys.of(key);
        Transaction transaction = ThreadTransaction.current();
        return cast(
                transaction == null
                        ? Loads.sharedAsync(view(), id, load)
                        : Loads.aloneAsync(view(), id, transaction, Access.BLOCKING, load, load));
    }

    @Override
    public void put(@Nullable Object key, @Nullable Object value) {
        Object id = SpringKeys.of(key);
        Read own = takeMiss(id);
        if (own != null) {
            write(writes -> own.fill(plain(value), writes.access()));
        } else if (isWrite()) {
            write(writes -> writes.put(view(), id, plain(value)));
        } else if (call() == null) {
            write(writes -> writes.evict(id)); // a late result or somebody's write, and this is safe for both
        }
    }

    @Override
    public final @Nullable ValueWrapper putIfAbsent(@Nullable Object key, @Nullable Object value) {
        movedOn();
        return Claims.putIfAbsent(view(), SpringKeys.of(key), plain(value));
    }

    @Override
    public void evict(@Nullable Object key) {
        write(writes -> writes.evict(SpringKeys.of(key)));
    }

    @Override
    public boolean evictIfPresent(@Nullable Object key) {
        Object id = SpringKeys.of(key);
        boolean present = isWorthAsking() && region.keys.fits(id) && region.cache.contains(id);
        write(writes -> writes.evictAtOnce(id));
        return present;
    }

    @Override
    public void clear() {
        write(Writes::clear);
    }

    /** Knows of the entries in this node's memory only. In Spring's contract, false includes "unknown". */
    @Override
    public boolean invalidate() {
        boolean present = isWorthAsking() && !region.cache.keys().isEmpty();
        write(Writes::clearAtOnce);
        return present;
    }

    /** Spring's interceptor ignores whether there was an entry, and an event loop cannot wait to find out. */
    private boolean isWorthAsking() {
        return call() == null && !EventLoops.isOnOne();
    }

    /** An event loop must not wait for the store. The reads that follow on this node wait instead. */
    private void write(Function<Writes, CompletableFuture<?>> write) {
        movedOn();
        if (EventLoops.isOnOne()) {
            region.leaveUnawaited(write.apply(new Writes(region, null, Access.ASYNC)));
        } else {
            Futures.resultOf(write.apply(new Writes(region, null, Access.BLOCKING)));
        }
    }

    /** All objects of one cache are equal, as Spring's managers return the same one each time. */
    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof SpringCache that && region.equals(that.region);
    }

    @Override
    public final int hashCode() {
        return region.hashCode();
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"}) // Spring's types are the caller's word
    private static <T> T cast(@Nullable Object value) {
        return (T) value;
    }
}
