package dev.larder.core.store;

import dev.larder.Delivery;
import dev.larder.StoreStatus;
import dev.larder.core.keys.Selector;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Log;
import dev.larder.spi.Leases;
import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Value;
import dev.larder.spi.Leases.Write;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * A manager's use of one backend, through failed commands and outages. Its futures never fail, and complete on the
 * store's threads; an empty result means that the caller must do without the store. Thread-safe.
 *
 * <p>During an outage calls do not wait and invalidations queue. Once a probe has succeeded, calls use the store again
 * while the {@link Courier} replays the queue, and {@link SafeCalls} holds back those that the queue covers.
 */
public final class StoreLink {
    private static final long MIN_WAIT_MILLIS = 2000;

    private final Backend backend;
    private final Environment environment;
    private final Consumer<Selector> memory;
    private final Selector everything;
    private final Tokens tokens = new Tokens();
    private final Set<CompletableFuture<?>> underWay = ConcurrentHashMap.newKeySet();
    private final Availability availability;
    private final Inbox inbox;
    private final LossCheck losses;
    private final HeldLeases leases;
    private final SafeCalls calls;
    private final SourceChecks reads;
    private final Courier courier;
    private final Heartbeat heartbeat;

    private volatile CompletableFuture<Void> releases = Futures.done();
    private volatile long trustedUntil;

    StoreLink(Backend backend, Environment environment, BiConsumer<StoreLink, Selector> memory) {
        this.backend = backend;
        this.environment = environment;
        this.memory = selector -> memory.accept(this, selector);
        everything = Selector.all(environment.namespace() + ":");
        availability = new Availability(backend);
        Outbox outbox = new Outbox(everything.scope());
        inbox = new Inbox(tokens.id(), everything, environment.threads(), this::heard, this::receive, this::canRefill);
        losses = new LossCheck(backend, tokens.id(), everything.scope(), outbox, inbox::onGap);
        leases = new HeldLeases(backend, availability, environment.leaseTime());
        calls = new SafeCalls(this::trusted, outbox, losses, leases);
        reads = new SourceChecks(backend, calls);
        courier = new Courier(backend, tokens.id(), everything.scope(), availability, outbox, losses);
        heartbeat = new Heartbeat(this, backend, environment, availability, losses, inbox);
    }

    /** Connects, waiting briefly so that the first calls find the link up. */
    void start() {
        environment.threads().every(environment.leaseTime().toNanos() / 3, leases::renew);
        awaitBriefly(heartbeat.start());
    }

    /** Tells whether calls use the store now. */
    public boolean isUp() {
        return availability.isInUse();
    }

    /** Returns the time until which all of memory is trusted, because the feed was confirmed not long before. */
    public long trustedUntil() {
        return trustedUntil;
    }

    void trustUntil(long time) {
        trustedUntil = time;
    }

    /** A chain's copies need heartbeats as memory does, and a feed can be silent for long before that is an outage. */
    private Backend trusted() {
        return backend.keepsCopies() && environment.now() >= trustedUntil ? backend.ignoringCopies() : backend;
    }

    /** Returns when a value that was asked for at this time is known to have been current. */
    public long currentAt(long askedAt) {
        return backend.keepsCopies() ? Math.min(askedAt, trustedUntil() - environment.maxStaleness()) : askedAt;
    }

    /** Returns a token that was never used. */
    public String newToken() {
        return tokens.next();
    }

    /** See {@link Leases#tryRead}. */
    public Optional<Value> tryRead(String key) {
        try {
            return isUp() ? reads.tryRead(key) : Optional.empty();
        } catch (Throwable e) {
            availability.isOutage(e);
            return Optional.empty();
        }
    }

    /** See {@link Leases#read}. */
    public CompletableFuture<Optional<List<Optional<Value>>>> read(List<String> keys) {
        return call(() -> reads.read(keys), () -> {});
    }

    /** See {@link Leases#acquire}. Some claims, but never all, may have neither a value nor a holder. */
    public CompletableFuture<Optional<List<Claim>>> acquire(Lease lease, Mode mode) {
        if (!isUp()) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        return call(() -> reads.acquire(lease, mode, leases.timeFor(lease)), () -> leases.release(lease))
                .thenApply(claims -> claims.filter(StoreLink::servesAny));
    }

    private static boolean servesAny(List<Claim> claims) {
        for (Claim claim : claims) {
            if (claim.value() != null || claim.holder() != null) {
                return true;
            }
        }
        return false;
    }

    /** Renews the lease until it is committed or released. */
    public void hold(Lease lease) {
        leases.hold(lease);
    }

    /** Commits the writes, and releases the keys of the lease that have none. */
    public CompletableFuture<Optional<List<Boolean>>> commit(Lease lease, List<Write> writes) {
        if (writes.size() < lease.keys().size()) {
            Set<String> written = writes.stream().map(Write::key).collect(Collectors.toSet());
            leases.release(new Lease(
                    lease.keys().stream().filter(key -> !written.contains(key)).toList(), lease.token()));
        }
        // Renewed to the end, since a commit of very many values can take longer than a lease.
        return call(() -> calls.commit(writes), () -> leases.release(lease))
                .whenComplete((stored, never) -> leases.forget(lease));
    }

    /** Gives the lease up, so that another node can load at once. */
    public CompletableFuture<Optional<Boolean>> release(Lease lease) {
        leases.forget(lease);
        return leases.release(lease).thenApply(released -> released ? Optional.of(true) : Optional.empty());
    }

    /** See {@link Leases#extend}. */
    public void extend(String key, Duration ttl) {
        call(() -> backend.extend(key, ttl).thenApply(done -> true), () -> {});
    }

    /** Erases from the store and then tells the other nodes, or queues both. */
    public CompletableFuture<Delivery> invalidate(List<Selector> selectors) {
        return beforeClose(courier.invalidate(selectors));
    }

    /** Tells the other nodes that the store has newer values, or queues the invalidation of those. */
    public CompletableFuture<Delivery> announce(List<Selector> selectors) {
        return beforeClose(courier.announce(selectors));
    }

    /** Has closing wait for a change of several steps, so that other nodes still hear of it. Returns the change. */
    @SuppressWarnings("CollectionUndefinedEquality") // identity is meant
    public <T> CompletableFuture<T> beforeClose(CompletableFuture<T> change) {
        if (!change.isDone()) {
            underWay.add(change);
            change.whenComplete((result, failure) -> underWay.remove(change));
        }
        return change;
    }

    private <T> CompletableFuture<Optional<T>> call(Supplier<CompletableFuture<T>> operation, Runnable ifFailed) {
        if (!isUp()) {
            ifFailed.run();
            return CompletableFuture.completedFuture(Optional.empty());
        }
        return Futures.attempt(operation).handle((result, failure) -> {
            if (failure == null) {
                return Optional.of(result);
            }
            availability.isOutage(failure);
            ifFailed.run();
            return Optional.empty();
        });
    }

    private void heard(Selector selector) {
        losses.saw(selector, losses.generation());
    }

    /** Runs on the inbox's worker. Copies go first, or memory could be refilled from them. */
    private void receive(Selector selector) {
        eraseCopies(selector);
        memory.accept(selector);
    }

    /** Erases the copies that a chain keeps of what another node has invalidated in its last store. Blocks. */
    public void eraseCopies(Selector selector) {
        try {
            backend.eraseCopies(selector).join();
        } catch (RuntimeException e) {
            availability.doubtCopies(e);
        }
    }

    /** A chain must clear its copies before it is used again, so it cannot wait for that. */
    private boolean canRefill() {
        return isUp() || backend.keepsCopies();
    }

    /** Probes the store, and has calls use it again. */
    CompletableFuture<Void> resume() {
        return backend.probe()
                .thenCompose(answered -> availability.takeDoubt() ? eraseAllCopies() : Futures.done())
                .thenRun(availability::resume);
    }

    private CompletableFuture<Void> eraseAllCopies() {
        return Futures.attempt(() -> backend.eraseCopies(everything)).whenComplete((erased, failure) -> {
            if (failure != null) {
                availability.doubtCopies(failure);
            }
        });
    }

    /** Starts on what failures have left undone. */
    void catchUp() {
        if (releases.isDone()) {
            releases = leases.releaseStranded().thenRun(courier::tick);
        }
    }

    /** Returns the present state. */
    public StoreStatus status() {
        return new Status(
                backend.name(),
                availability.isUp() && heartbeat.hears(),
                courier.pending(),
                backend.writeProblem().or(courier::problem));
    }

    /** Makes one last try at what is queued, and lets the changes and releases that are under way arrive. */
    void close() {
        CompletableFuture<Void> beat = heartbeat.stop();
        availability.beginClose();
        CompletableFuture<Void> changes = Futures.allDone(underWay);
        if (isUp() || !changes.isDone() || courier.pending() > 0) {
            awaitBriefly(CompletableFuture.allOf(beat, changes)
                    .thenCompose(over -> resume())
                    .thenCompose(resumed -> courier.replay())
                    .thenRun(courier::retryRefused)
                    .thenCompose(all -> courier.replay())
                    .thenCompose(replayed -> leases.releaseStranded()));
        }
        availability.close();
        long lost = courier.pending()
                + underWay.stream().filter(change -> !change.isDone()).count();
        if (lost > 0) {
            Log.LOGGER.log(
                    System.Logger.Level.WARNING,
                    () -> "Closing with " + lost + " invalidations that never reached the store " + backend.name()
                            + ". The entries that they cover stay there until they expire.");
        }
    }

    private void awaitBriefly(CompletableFuture<Void> work) {
        try {
            work.get(Math.max(MIN_WAIT_MILLIS, environment.timeout().toMillis()), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException e) {
            availability.goDown(e);
        }
    }

    private record Status(String name, boolean available, int pendingInvalidations, Optional<String> writeProblem)
            implements StoreStatus {}
}
