package dev.larder.spring;

import dev.larder.core.LoadContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.CacheInterceptor;

/**
 * A call of a method whose result comes later.
 *
 * <p>Spring looks in a cache at the call, when no reactive transaction is known yet. It blocks for a suspend function,
 * skips the other caches after an answer that took time, and fails a second subscriber. So its interceptor only makes a
 * plan here. It works out conditions and keys on the caller's thread, is told that each lookup missed, and gets a
 * placeholder from the method, to which it attaches the puts and evictions. An {@link Attempt} then does the lookups,
 * runs the method, and feeds the placeholder. The plan does not change once the interceptor has returned.
 */
final class AsyncCall extends Call {
    /**
     * A lookup that Spring has asked for.
     *
     * @param sharesLoad whether the method has {@code sync = true}
     */
    record Query(PlannedCache cache, Object key, boolean sharesLoad) {}

    /** The load that has made the call, if it tracks dependencies. */
    final @Nullable LoadContext reader = Tracking.current();

    /** That of the calling thread, for puts and evictions that come on another. */
    final @Nullable Transaction transaction = ThreadTransaction.current();

    final List<Query> queries = new ArrayList<>(1);

    /** Whether this plan is only there to find out if a {@code @CachePut} applies, and changes no cache. */
    final boolean isRehearsal;

    private final Thread caller = Thread.currentThread();
    private final List<Consumer<Transaction>> earlyEvictions = new ArrayList<>(0);
    private CompletableFuture<?> evicted = Futures.done();

    private @Nullable Object placeholder;
    private @Nullable Object answer;
    private @Nullable AsyncCall rehearsal;

    private AsyncCall(Signature signature, CacheInterceptor interceptor, MethodBody method, boolean isRehearsal) {
        super(signature, interceptor, method);

        this.isRehearsal = isRehearsal;
    }

    static @Nullable Object invoke(Signature signature, CacheInterceptor interceptor, MethodBody method)
            throws Throwable {
        AsyncCall call = new AsyncCall(signature, interceptor, method, false).plan();
        if (call.placeholder == null && call.queries.stream().noneMatch(Query::sharesLoad)) {
            return call.answer; // the caches are another manager's, or one of those has answered
        } else if (signature.hasPut && !signature.alwaysPuts && !call.queries.isEmpty()) {
            call.rehearsal = new AsyncCall(signature, interceptor, method, true).plan();
        }
        return signature.result == Signature.Result.FUTURE ? new FutureCall(call).run() : Publishers.resultOf(call);
    }

    private AsyncCall plan() throws Throwable {
        Call outer = Call.enter(this);
        try {
            answer = interceptor.invoke(new MethodBody(method, false) {
                @Override
                public @Nullable Object proceed() {
                    return isPlanning() && opened > 0 ? newPlaceholder() : method.proceed();
                }
            });
            return this;
        } finally {
            Call.leave(outer);
            end();
        }
    }

    private Object newPlaceholder() {
        placeholder = signature.result == Signature.Result.FUTURE
                ? new CompletableFuture<@Nullable Object>()
                : Publishers.placeholder();
        return placeholder;
    }

    boolean isPlanning() {
        return !hasEnded() && Thread.currentThread().equals(caller);
    }

    /** Spring resolves all caches first. Any further one is used by hand, as in a key generator. */
    @Override
    SpringCache open(Region region) {
        if (opened >= signature.caches && !signature.hasResolver) {
            return new SpringCache(region, null);
        }
        opened++;
        return new PlannedCache(region, this);
    }

    /** The put comes after the interceptor has returned. A miss that none follows lapses. */
    @Override
    void closeAtEnd(SpringCache cache) {}

    /** Puts the lookup off and returns true, unless Spring needs its answer to go on to another manager's cache. */
    boolean putOff(Query query) {
        boolean isOurs = opened >= signature.caches || (signature.lookups == 1 && !signature.hasPut);
        return isPlanning() && isOurs && queries.add(query);
    }

    /** Remembers an eviction that precedes the method, for the lookups to wait for and a transaction to repeat. */
    void evictedEarly(CompletableFuture<?> eviction, Consumer<Transaction> repeat) {
        evicted = CompletableFuture.allOf(evicted, eviction);
        earlyEvictions.add(repeat);
    }

    /** Starts an attempt in the reactive transaction, if there is one, or else in that of the thread or the caller. */
    Attempt attempt(@Nullable Transaction reactive, @Nullable LoadContext reader) {
        Transaction onThread = reactive == null ? ThreadTransaction.current() : null;
        Transaction joined = reactive != null ? reactive : onThread;
        if (joined != null && !joined.equals(transaction)) {
            earlyEvictions.forEach(repeat -> repeat.accept(joined));
        }
        // After a lookup that takes time the method runs on another thread, where this one's transaction is not.
        return new Attempt(
                this,
                joined != null ? joined : transaction,
                onThread != null ? Access.BLOCKING : Access.ASYNC,
                evicted,
                reader);
    }

    /** Tells whether the method has to run in spite of this cached value, because a {@code @CachePut} applies. */
    boolean putsInSpiteOf(@Nullable Object hit) {
        return signature.alwaysPuts
                || (rehearsal != null && rehearsal.attempt(null, null).wouldPut(hit));
    }

    /** Has Spring make its puts and evictions for this result, on this thread. */
    @SuppressWarnings({"unchecked", "NullAway"}) // the future holds null too
    CompletableFuture<?> feed(@Nullable Object value) {
        if (placeholder instanceof CompletableFuture<?> future) {
            ((CompletableFuture<@Nullable Object>) future).complete(value);
            return (CompletableFuture<?>) Objects.requireNonNull(answer);
        }
        return Publishers.feed(Objects.requireNonNull(answer), value);
    }

    CacheErrorHandler errorHandler() {
        return interceptor.getErrorHandler();
    }
}
