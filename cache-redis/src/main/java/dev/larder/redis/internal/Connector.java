package dev.larder.redis.internal;

import dev.larder.CacheException;
import dev.larder.spi.Feed;
import dev.larder.spi.StoreContext;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the masters and keeps the store connected to them, on a thread of its own. Thread-safe. */
final class Connector {
    static final Duration TICK = Duration.ofMillis(250);
    static final Duration LONGEST_CONNECT = Duration.ofSeconds(4);
    private static final Duration LEAST_PATIENCE = Duration.ofMillis(1_500);
    private static final Duration WAIT_FOR_OTHERS = Duration.ofSeconds(1);

    final Router router;
    private final Topology topology;
    private final Layout layout;
    private final Client client;
    private final String namespace;
    private final Session session;
    private final Subscriber subscriber;
    private final KeyListKeeper keyList;
    private final Thread thread = new Thread(this::run, "larder-redis");
    private final CountDownLatch firstAttempt = new CountDownLatch(1);
    private volatile boolean ready;
    private volatile boolean mastersInDoubt;
    private volatile CacheException lastFailure = new CacheException("It is still connecting");
    private volatile @Nullable CacheException refusal;

    Connector(Topology topology, Layout layout, Client client, Feed.Listener listener, StoreContext context) {
        this.topology = topology;
        this.layout = layout;
        this.client = client;
        namespace = context.namespace();
        session = new Session(client.lettuce(), Collections.max(List.of(context.timeout(), LEAST_PATIENCE)));
        router = new Router(session, layout, context.timeout());
        subscriber = new Subscriber(router, layout.channel(), listener);
        keyList = new KeyListKeeper(router, layout);
    }

    /** Waits for the first attempt to connect, and throws if that shows that none will ever work. */
    void start() {
        thread.setDaemon(true);
        thread.start();
        try {
            boolean unused = firstAttempt.await(2 * LONGEST_CONNECT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        CacheException reason = refusal;
        if (reason != null) {
            close();
            throw new CacheException(cannotUse(reason));
        }
    }

    <T> CompletableFuture<T> with(Function<Router, CompletableFuture<T>> work) {
        return ready ? work.apply(router) : notConnected();
    }

    CompletableFuture<Reply> send(Request request) {
        return ready ? router.send(request) : notConnected();
    }

    CompletableFuture<Void> confirm() {
        return ready ? subscriber.confirm() : notConnected();
    }

    /** Tells whether a script can reach the keys of all entries, which is known only once the store has connected. */
    boolean scriptsReachAllKeys() {
        return ready && !layout.isCluster() && !router.declaresKeys();
    }

    Optional<String> writeProblem() {
        Optional<CacheException> shard = ready && layout.isCluster() ? router.owners.failure() : Optional.empty();
        return shard.map(failure -> "A shard cannot be reached: " + failure.getMessage())
                .or(router.health::problem);
    }

    void close() {
        session.end();
        Client.join(thread, Duration.ofSeconds(30));
    }

    private void run() {
        try {
            for (long ticks = 0; !session.hasEnded(); ticks++) {
                try {
                    if (ready) {
                        maintain(ticks);
                    } else {
                        prepare();
                    }
                } catch (RuntimeException | Error e) {
                    record(Failures.explain(e));
                }
                firstAttempt.countDown();
                session.warmedUp();
                session.tick();
            }
        } finally {
            lastFailure = new CacheException("The store is closed");
            ready = false;
            firstAttempt.countDown();
            session.awaitClosed();
            client.release().run();
        }
    }

    private void prepare() {
        router.owners.setAll(topology.locate(session));
        session.awaitAny(router.owners.all().stream().map(Server::connection).toList(), WAIT_FOR_OTHERS);
        Requirements.check(router, layout);
        // Commands work before the gap is reported, since that sends readers to the store.
        ready = true;
        session.await(subscriber.confirm().thenApply(confirmed -> true));
        session.awaitBriefly(keyList.tend(), WAIT_FOR_OTHERS);
    }

    private void maintain(long ticks) {
        Optional<CacheException> failure = router.owners.keepConnected();
        failure.ifPresent(this::record);
        subscriber.keep();
        if (ticks % 8 == 0) {
            keyList.tend();
        }
        if (mastersInDoubt || (failure.isPresent() && ticks % 2 == 0)) {
            mastersInDoubt = false;
            router.owners.setAll(topology.locate(session));
        } else {
            topology.watch(session, () -> mastersInDoubt = true);
        }
    }

    private void record(CacheException failure) {
        boolean permanent = failure instanceof Failures.Misconfigured;
        if (permanent && firstAttempt.getCount() > 0) {
            refusal = failure;
        } else if (!Objects.equals(failure.getMessage(), lastFailure.getMessage())) {
            // The engine reports outages, but cannot know that this one needs a person.
            System.getLogger("dev.larder").log(permanent ? Level.WARNING : Level.DEBUG, () -> cannotUse(failure));
        }
        lastFailure = failure;
    }

    private String cannotUse(CacheException reason) {
        String message = "Cannot use " + topology.name() + ": " + reason.getMessage();
        return message.contains("NOPERM")
                ? message + ". Grant what the store needs with: " + Requirements.acl(namespace, topology)
                : message;
    }

    private <T> CompletableFuture<T> notConnected() {
        return CompletableFuture.failedFuture(new CacheException(cannotUse(lastFailure)));
    }
}
