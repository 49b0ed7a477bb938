package dev.larder.spring;

import dev.larder.core.LoadContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.cache.Cache.ValueWrapper;
import org.springframework.core.ReactiveAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Runs an {@link AsyncCall} for each subscriber. It needs Reactor, through which Spring also runs Kotlin's suspend
 * functions and the publishers of other libraries.
 */
@SuppressWarnings("NullAway") // on JDK 17 it does not see that the value type is nullable
final class Publishers {
    private static final Object VALUE = new Object();
    private static final Mono<Object> PLACEHOLDER =
            Mono.deferContextual(context -> Mono.justOrEmpty(context.getOrEmpty(VALUE)));

    private final AsyncCall call;

    /** What the method has returned, if no lookup could have spared it. */
    private final @Nullable Publisher<Object> returned;

    private Publishers(AsyncCall call, @Nullable Publisher<Object> returned) {
        this.call = call;
        this.returned = returned;
    }

    /** It has one element, the list, for a method with many too, which is what Spring puts and calls the result. */
    static Object placeholder() {
        return PLACEHOLDER;
    }

    static CompletableFuture<?> feed(Object answer, @Nullable Object value) {
        return ((Mono<?>) answer)
                .contextWrite(value == null ? Context.empty() : Context.of(VALUE, value))
                .toFuture();
    }

    /** Returns what the method's caller gets. */
    static @Nullable Object resultOf(AsyncCall call) {
        Object returned = call.queries.isEmpty() ? call.method.proceed() : null;
        if (call.queries.isEmpty() && returned == null) {
            call.attempt(null, null).settle(null);
            return null;
        }
        Publishers runs = new Publishers(call, returned == null ? null : publisherOf(returned));
        Publisher<Object> result = call.signature.result == Signature.Result.MANY_ELEMENTS
                ? Flux.deferContextual(runs::many)
                : Mono.deferContextual(runs::one);
        ReactiveAdapter adapter = call.signature.adapter;
        return adapter == null ? result : adapter.fromPublisher(result);
    }

    private static Publisher<Object> publisherOf(@Nullable Object returned) {
        ReactiveAdapter adapter = returned == null ? null : Signature.adapterOf(returned.getClass());
        return adapter == null ? Mono.justOrEmpty(returned) : adapter.toPublisher(returned);
    }

    /** Returns the method's publisher for a shared load or an audit, whose context the cache has attached. */
    private Publisher<Object> method() {
        return methodIn(Tracking.current());
    }

    private Publisher<Object> methodIn(@Nullable LoadContext context) {
        Publisher<Object> method =
                returned != null ? returned : publisherOf(Tracking.within(context, call.method::proceed));
        return context == null ? method : TrackedPublisher.of(method, context, LoadContext.current());
    }

    /** A coroutine's thread knows its load. A publisher is subscribed to on any thread, which may serve another load. */
    private Attempt attempt(ContextView context) {
        LoadContext reader = call.signature.suspends ? call.reader : null;
        reader = reader != null ? reader : TrackedPublisher.contextOf(context);
        reader = reader != null ? reader : Tracking.current();
        return call.attempt(ReactiveTransaction.of(context), reader != null ? reader : call.reader);
    }

    /** Has the operators that follow the result run in the context of the load that reads it. */
    private static Publisher<Object> forReader(Attempt attempt, Publisher<Object> result) {
        return attempt.reader == null ? result : TrackedPublisher.of(result, attempt.reader, attempt.reader);
    }

    private Mono<Object> one(ContextView context) {
        Attempt attempt = attempt(context);
        return Mono.from(forReader(attempt, one(attempt, context)));
    }

    private Flux<Object> many(ContextView context) {
        Attempt attempt = attempt(context);
        return Flux.from(forReader(attempt, many(attempt, context)));
    }

    private Mono<Object> one(Attempt attempt, ContextView context) {
        Mono<Object> method = Mono.defer(() -> Mono.from(method()));
        if (attempt.sharesLoad()) {
            return load(attempt, method, context);
        }
        return await(attempt.lookUp(method::toFuture))
                .flatMap(hit -> hit.isPresent()
                        ? await(attempt.settleHit(hit.get().get()))
                        : Mono.from(methodIn(attempt.context()))
                                .singleOptional()
                                .flatMap(value -> await(attempt.settle(value.orElse(null)))))
                .doOnError(failure -> attempt.close())
                .doOnCancel(attempt::close);
    }

    private Flux<Object> many(Attempt attempt, ContextView context) {
        Mono<Object> all = Flux.defer(this::method).collectList().cast(Object.class);
        if (attempt.sharesLoad()) {
            return load(attempt, all, context).flatMapIterable(Publishers::elementsOf);
        }
        CompletableFuture<Optional<ValueWrapper>> lookup = attempt.lookUp(all::toFuture);
        return await(lookup)
                .doOnError(failure -> attempt.close())
                .doOnCancel(() -> {
                    if (!lookup.isDone()) {
                        attempt.close();
                    }
                })
                .flatMapMany(hit -> hit.isPresent()
                        ? await(attempt.settleHit(hit.get().get())).flatMapIterable(Publishers::elementsOf)
                        : collect(
                                attempt,
                                Flux.defer(() -> methodIn(attempt.context())).contextWrite(context)));
    }

    /** As in Spring, the subscriber sets the pace, and when it leaves early the rest is still collected and cached. */
    private static Flux<Object> collect(Attempt attempt, Flux<Object> method) {
        List<Object> all = new ArrayList<>();
        AtomicBoolean left = new AtomicBoolean();
        Flux<Object> shared = method.doOnNext(all::add)
                .concatWith(Mono.defer(() -> await(left.get() ? attempt.settleUnawaited(all) : attempt.settle(all)))
                        .ignoreElement())
                .doOnError(failure -> attempt.close())
                .publish()
                .refCount(2);
        shared.onErrorComplete().subscribe();
        return shared.doOnCancel(() -> left.set(true));
    }

    /** A load that others may join, or that refreshes in the background, must not use this subscriber's transaction. */
    private static Mono<Object> load(Attempt attempt, Mono<Object> method, ContextView context) {
        return Mono.fromFuture(attempt.load(
                method::toFuture, () -> method.contextWrite(context).toFuture()));
    }

    private static <T> Mono<T> await(CompletableFuture<T> future) {
        return Mono.fromFuture(future, true);
    }

    private static Iterable<?> elementsOf(Object cached) {
        return cached instanceof Iterable<?> elements ? elements : List.of(cached);
    }
}
