package dev.larder.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.CacheException;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;

/** Opens the connections of one store, knows the servers behind them, and closes them all in the end. Thread-safe. */
final class Session {
    private static final int REDIALS_AT_THE_START = 3;

    /** Grows before anything is sent to a server that may hold other data than the one before it. */
    final AtomicLong generation = new AtomicLong();

    private final Duration patience;
    private final RedisClient client;
    private final Map<String, Server> servers = new ConcurrentHashMap<>();
    private final Map<Long, Connection> open = new ConcurrentHashMap<>();
    private final CompletableFuture<CacheException> ended = new CompletableFuture<>();
    // The first connections also load the classes of Lettuce, which takes a while.
    private volatile Duration connectTimeout = Connector.LONGEST_CONNECT;
    private volatile int redials = REDIALS_AT_THE_START;

    /** A server may owe a reply for as long as {@code patience}. */
    Session(RedisClient client, Duration patience) {
        this.client = client;
        this.patience = patience;
    }

    /** Returns the server at an address, which must run in this mode: standalone, sentinel or cluster. */
    Server server(RedisURI address, String mode) {
        return servers.computeIfAbsent(mode + " " + Addresses.of(address), name -> new Server(this, address, mode));
    }

    long patienceNanos() {
        return TimeUnit.NANOSECONDS.convert(patience);
    }

    Duration connectTimeout() {
        return connectTimeout;
    }

    void warmedUp() {
        redials = 0;
        connectTimeout = patience.compareTo(connectTimeout) < 0 ? patience : connectTimeout;
    }

    /** Returns a new connection. */
    CompletableFuture<Connection> connect(RedisURI server) {
        return dial(server, uri -> client.connectAsync(ByteArrayCodec.INSTANCE, uri))
                .thenApply(redis -> adopt(server, redis));
    }

    /** Returns a new connection once it is subscribed to the channel. */
    CompletableFuture<Connection> subscribe(RedisURI server, String channel, Consumer<String> onMessage) {
        return dial(server, uri -> client.connectPubSubAsync(ByteArrayCodec.INSTANCE, uri))
                .thenCompose(redis -> {
                    Connection connection = adopt(server, redis);
                    redis.addListener(new RedisPubSubAdapter<byte[], byte[]>() {
                        @Override
                        public void message(byte[] from, byte[] message) {
                            onMessage.accept(new String(message, UTF_8));
                        }
                    });
                    return connection.keepIf(connection.expect(
                            redis.async().subscribe(channel.getBytes(UTF_8)).toCompletableFuture()));
                });
    }

    Optional<Connection> find(long id) {
        return Optional.ofNullable(open.get(id));
    }

    /** Runs the task after about this time, unless the future is done by then. */
    void unlessDoneIn(Duration time, CompletableFuture<?> future, Runnable task) {
        try {
            var timeout = client.getResources()
                    .timer()
                    .newTimeout(expired -> task.run(), time.toMillis(), TimeUnit.MILLISECONDS);
            future.whenComplete((result, failure) -> timeout.cancel());
        } catch (IllegalStateException | RejectedExecutionException shutDown) {
            task.run();
        }
    }

    void end() {
        if (ended.complete(new CacheException("The store is closed"))) {
            open.values().forEach(Session::discard);
        }
    }

    boolean hasEnded() {
        return ended.isDone();
    }

    /** Lets one tick pass and checks the connections. */
    void tick() {
        waitFor(ended, Connector.TICK);
        open.values().forEach(Connection::tick);
    }

    /** Waits a little for the sockets of an ended session to close. */
    void awaitClosed() {
        CompletableFuture<?>[] closing =
                open.values().stream().map(Session::discard).toArray(CompletableFuture<?>[]::new);
        waitFor(CompletableFuture.allOf(closing), connectTimeout);
    }

    /** Blocks for one step of connecting. */
    <T> T await(CompletableFuture<T> step) {
        return awaitAny(List.of(step), Duration.ZERO).get(0);
    }

    /** Blocks until the future is done in any way, for so long at most. */
    void awaitBriefly(CompletableFuture<?> future, Duration limit) {
        waitFor(CompletableFuture.anyOf(future, ended), limit);
    }

    /** Blocks until one of the futures succeeds, gives the others a little longer, and returns the results so far. */
    <T> List<T> awaitAny(Collection<CompletableFuture<T>> futures, Duration grace) {
        CompletableFuture<Void> all = CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
        CompletableFuture<Boolean> first = new CompletableFuture<>();
        futures.forEach(future -> future.thenRun(() -> first.complete(true)));
        awaitBriefly(CompletableFuture.anyOf(first, all), connectTimeout);
        if (first.isDone()) {
            awaitBriefly(all, grace);
        }

        List<T> results = new ArrayList<>();
        CacheException failure = null;
        for (CompletableFuture<T> future : futures) {
            try {
                if (future.isDone()) {
                    results.add(future.join());
                }
            } catch (CompletionException | CancellationException e) {
                failure = failure instanceof Failures.Misconfigured ? failure : Failures.explain(e);
            }
        }
        if (results.isEmpty()) {
            throw failure != null
                    ? failure
                    : ended.getNow(new CacheException("No answer in " + connectTimeout.toMillis() + " ms"));
        }
        return results;
    }

    private <T> CompletableFuture<T> dial(RedisURI server, Function<RedisURI, CompletionStage<T>> connect) {
        return dial(server, connect, redials);
    }

    /**
     * Dials on a thread of Lettuce, since preparing TLS or credentials can block. When Redis refuses a password very fast,
     * Lettuce may report only that the connection closed, and the start needs the true reason.
     */
    private <T> CompletableFuture<T> dial(RedisURI server, Function<RedisURI, CompletionStage<T>> connect, int again) {
        if (ended.isDone()) {
            return CompletableFuture.failedFuture(ended.join());
        }
        return CompletableFuture.completedFuture(Addresses.withTimeout(server, connectTimeout))
                .thenComposeAsync(connect, client.getResources().eventExecutorGroup())
                .exceptionallyCompose(failure -> again > 0
                                && String.valueOf(Failures.explain(failure).getMessage())
                                        .contains("closed prematurely")
                        ? dial(server, connect, again - 1)
                        : CompletableFuture.failedFuture(failure));
    }

    private Connection adopt(RedisURI server, StatefulRedisConnection<byte[], byte[]> redis) {
        Connection connection = new Connection(server, redis, patience);
        open.put(connection.id, connection);
        connection
                .lost
                .thenCompose(reason -> discard(connection))
                .whenComplete((done, failure) -> open.remove(connection.id));
        if (ended.isDone()) {
            discard(connection);
        }
        return connection;
    }

    private static CompletableFuture<Void> discard(Connection connection) {
        return connection.close("was given up");
    }

    private static void waitFor(CompletableFuture<?> future, Duration limit) {
        try {
            future.get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException | ExecutionException | CancellationException | TimeoutException ignored) {
            // The caller looks at the futures themselves. Only closing the store ends the connector's thread.
        }
    }
}
