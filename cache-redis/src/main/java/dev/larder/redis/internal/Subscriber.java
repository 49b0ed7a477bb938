package dev.larder.redis.internal;

import dev.larder.CacheException;
import dev.larder.spi.Feed;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The subscription of one session. Thread-safe.
 *
 * <p>A cluster passes messages between its nodes later, and may lose them. Only the node that takes a message delivers
 * it at once and in order. So all messages are published where the first partition is, and the subscription follows
 * that partition, with a gap whenever it has moved.
 */
final class Subscriber {
    private final Router router;
    private final String channel;
    private final Feed.Listener listener;
    private final AtomicLong generations = new AtomicLong();
    private @Nullable Connection home;
    private CompletableFuture<Connection> subscription = new CompletableFuture<>();

    Subscriber(Router router, String channel, Feed.Listener listener) {
        this.router = router;
        this.channel = channel;
        this.listener = listener;
    }

    /** Subscribes if need be. The reply to the ping comes after all that was published before. */
    CompletableFuture<Void> confirm() {
        return router.places(1)
                .thenCompose(places -> at(places.get(0).front()))
                .thenCompose(Connection::ping)
                .thenAccept(pong -> {});
    }

    private synchronized CompletableFuture<Connection> at(Connection server) {
        if (!server.equals(home)) {
            CompletableFuture<Connection> previous = subscription;
            home = server;
            long generation = generations.incrementAndGet();
            subscription = router.session
                    .subscribe(server.uri, channel, listener::onMessage)
                    .whenComplete((connection, failure) -> {
                        if (failure != null) {
                            router.session.end(failure);
                        } else {
                            connection.lost.thenAccept(reason -> onLost(generation, reason));
                            listener.onGap();
                        }
                        // Heartbeats that are under way on the old subscription end before this ping does.
                        previous.thenAccept(old -> old.ping().whenComplete((pong, e) -> old.close("was replaced")));
                    });
        }
        return subscription;
    }

    private void onLost(long generation, CacheException reason) {
        if (generation == generations.get()) {
            router.session.end(reason);
        }
    }
}
