package dev.larder.spring;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.util.ObjectUtils;

/**
 * One call of an annotated method, while Spring's interceptor works on it. It tells the caches that Spring resolves
 * which method they serve, and closes the misses that no put has followed. Only the calling thread changes it.
 */
class Call {
    private static final ThreadLocal<@Nullable Call> CURRENT = new ThreadLocal<>();

    final Signature signature;

    final CacheInterceptor interceptor;
    final MethodBody method;

    /** How many caches Spring has resolved to this manager's. */
    int opened;

    private List<Read> trackedMisses = List.of();
    private @Nullable Runnable atEnd;
    private volatile boolean ended;

    Call(Signature signature, CacheInterceptor interceptor, MethodBody method) {
        this.interceptor = interceptor;
        this.signature = signature;
        this.method = method;
    }

    /** Returns the call for which Spring is resolving caches on this thread, if any. */
    static @Nullable Call current() {
        return CURRENT.get();
    }

    /** Makes this the thread's call, and returns the previous one. */
    static @Nullable Call enter(@Nullable Call call) {
        Call previous = CURRENT.get();
        CURRENT.set(call);
        return previous;
    }

    static void leave(@Nullable Call previous) {
        CURRENT.set(previous);
    }

    /** Returns the object through which one operation of the call uses the cache. */
    SpringCache open(Region region) {
        opened++;
        return new SpringCache(region, this);
    }

    /** Notes a lookup of a blocking method. A miss tracks what the method reads, and a hit may be audited. */
    final void lookedUp(Read read) {
        if (signature.result != Signature.Result.VALUE) {
            return;
        } else if (read.hit == null && read.view.region().tracksDependencies()) {
            trackedMisses =
                    Stream.concat(trackedMisses.stream(), Stream.of(read)).toList();
        } else if (!signature.hasPut) {
            read.audit(() -> CompletableFuture.completedFuture(ObjectUtils.unwrapOptional(method.proceed())));
        }
    }

    /** Runs the method, so that the caches which missed learn what it reads, and the outbox what it will evict. */
    final <T extends @Nullable Object> T around(Supplier<T> body) {
        return EvictionPreview.during(this, () -> Tracking.within(Tracking.of(trackedMisses), body));
    }

    void closeAtEnd(SpringCache cache) {
        Runnable earlier = atEnd;
        atEnd = () -> {
            cache.abandon();
            if (earlier != null) {
                earlier.run();
            }
        };
    }

    final boolean hasEnded() {
        return ended;
    }

    final void end() {
        ended = true;
        if (atEnd != null) {
            atEnd.run();
        }
    }
}
