package dev.larder.spring;

import dev.larder.core.LoadContext;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * The border between two loads in a chain of Reactor's operators. The source is subscribed to in the upstream context,
 * which it also finds in its subscriber's context, and its signals go on in the downstream one.
 */
record TrackedPublisher(Publisher<Object> source, LoadContext upstream, LoadContext downstream)
        implements Publisher<Object> {

    /** Returns a {@code Mono} for a {@code Mono}, so that nobody cancels it after its element. */
    static Publisher<Object> of(Publisher<Object> source, LoadContext upstream, LoadContext downstream) {
        TrackedPublisher tracked = new TrackedPublisher(source, upstream, downstream);
        return source instanceof Mono ? Mono.fromDirect(tracked) : tracked;
    }

    /** Returns the context of the load that a subscriber works for, if that tracks dependencies. */
    static @Nullable LoadContext contextOf(ContextView subscriber) {
        return subscriber.<LoadContext>getOrEmpty(LoadContext.class).orElse(null);
    }

    @Override
    public void subscribe(Subscriber<? super Object> subscriber) {
        Relay relay = new Relay(Operators.toCoreSubscriber(subscriber), upstream, downstream);
        upstream.wrap(() -> Flux.from(source).subscribe(relay)).run();
    }

    private static final class Relay implements CoreSubscriber<Object>, Subscription {
        private final CoreSubscriber<? super Object> subscriber;
        private final LoadContext upstream;
        private final LoadContext downstream;
        private volatile @Nullable Subscription subscription;

        Relay(CoreSubscriber<? super Object> subscriber, LoadContext upstream, LoadContext downstream) {
            this.subscriber = subscriber;
            this.upstream = upstream;
            this.downstream = downstream;
        }

        @Override
        public Context currentContext() {
            return subscriber.currentContext().put(LoadContext.class, upstream);
        }

        @Override
        public void onSubscribe(Subscription given) {
            subscription = given;
            downstream.wrap(() -> subscriber.onSubscribe(this)).run();
        }

        @Override
        public void onNext(Object element) {
            downstream.wrap(() -> subscriber.onNext(element)).run();
        }

        @Override
        public void onError(Throwable failure) {
            downstream.wrap(() -> subscriber.onError(failure)).run();
        }

        @Override
        public void onComplete() {
            downstream.wrap(subscriber::onComplete).run();
        }

        @Override
        public void request(long count) {
            upstream.wrap(() -> Objects.requireNonNull(subscription).request(count))
                    .run();
        }

        @Override
        public void cancel() {
            Objects.requireNonNull(subscription).cancel();
        }
    }
}
