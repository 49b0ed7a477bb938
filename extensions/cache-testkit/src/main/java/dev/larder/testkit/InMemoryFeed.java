package dev.larder.testkit;

import dev.larder.spi.Feed;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Delivers each message before {@link #publish} returns, so a heartbeat has nothing to wait for. */
final class InMemoryFeed implements Feed {
    private final List<Subscriber> subscribers;
    // Null for the feed of the store itself, which is in every namespace.
    private final @Nullable String namespace;

    InMemoryFeed() {
        this(new CopyOnWriteArrayList<>(), null);
    }

    private InMemoryFeed(List<Subscriber> subscribers, @Nullable String namespace) {
        this.subscribers = subscribers;
        this.namespace = namespace;
    }

    InMemoryFeed within(String namespace) {
        return new InMemoryFeed(subscribers, namespace);
    }

    @Override
    public CompletableFuture<Void> publish(String message) {
        subscribers.forEach(subscriber -> subscriber.offer(namespace, message));
        return CompletableFuture.allOf();
    }

    @Override
    public Receiver subscribe(Listener listener) {
        Subscriber subscriber = new Subscriber(listener);
        subscribers.add(subscriber);
        return subscriber;
    }

    private final class Subscriber implements Receiver {
        private final Listener listener;

        Subscriber(Listener listener) {
            this.listener = listener;
        }

        void offer(@Nullable String origin, String message) {
            if (origin == null || namespace == null || origin.equals(namespace)) {
                listener.onMessage(message);
            }
        }

        @Override
        public CompletableFuture<Void> confirm() {
            return subscribers.contains(this)
                    ? CompletableFuture.allOf()
                    : CompletableFuture.failedFuture(new IllegalStateException("The subscription is closed"));
        }

        @Override
        public void close() {
            subscribers.remove(this);
        }
    }
}
