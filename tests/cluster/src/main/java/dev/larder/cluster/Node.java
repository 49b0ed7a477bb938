package dev.larder.cluster;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Tiers;
import dev.larder.core.Larder;
import dev.larder.jdbc.DatabaseInvalidations;
import dev.larder.spi.CacheStore;
import dev.larder.spi.Feed;
import dev.larder.spi.StoreFactory;
import dev.larder.testkit.FaultyStore;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** One manager with its caches, on a store that can be made to fail. Thread-safe. */
final class Node implements AutoCloseable {
    final int id;

    private final Site site;
    private final AtomicLong beats = new AtomicLong();
    private final Role role;
    private final IntConsumer onGap;
    private final AtomicInteger calls = new AtomicInteger();
    private final AtomicReference<@Nullable FaultyStore> link = new AtomicReference<>();
    private final Map<Shelf, Cache<Object, String>> caches = new ConcurrentHashMap<>();
    private final @Nullable DataSource database;
    private volatile @Nullable DatabaseInvalidations follower;
    private volatile CacheManager manager;
    private volatile boolean reopening;

    Node(int id, Site site, Role role, @Nullable DataSource database, IntConsumer onGap) {
        this.id = id;
        this.site = site;
        this.role = role;
        this.onGap = onGap;
        this.database = database;
        this.manager = open();
        follow();
    }

    private CacheManager open() {
        StoreFactory faulty = context -> {
            link.set(new FaultyStore(site.storeOf(id).open(context)));
            return reportingGaps(link());
        };
        CacheManager opened = Larder.builder()
                .store(Stream.concat(site.nearerStoresOf(id).stream(), Stream.of(faulty))
                        .toArray(StoreFactory[]::new))
                .maxStaleness(Duration.ofNanos(Time.MAX_STALENESS))
                .storeTimeout(Duration.ofNanos(Time.STORE_TIMEOUT))
                .leaseTime(Duration.ofNanos(Time.LEASE_TIME))
                .build();
        for (Shelf shelf : role.shelves) {
            CacheBuilder<Object, String> options = opened.cache(shelf.name(), Object.class, String.class);
            caches.put(
                    shelf,
                    (shelf.isDerived() ? options.trackDependencies() : options)
                            .tiers(
                                    role != Role.INSPECTOR && shelf != Shelf.DIRECT
                                            ? Tiers.MEMORY_AND_STORE
                                            : Tiers.STORE_ONLY)
                            .maxSize(shelf.evicts() ? 20 : 200)
                            .ttl((key, value) ->
                                    Duration.ofNanos(Key.of(shelf, key).ttl()))
                            .tags((key, value) -> Key.of(shelf, key).isTagged() ? Set.of(Value.tagOf(value)) : Set.of())
                            .refreshAfter(Duration.ofNanos(shelf.refreshAfter))
                            .staleIfError(Duration.ofNanos(shelf.staleIfError))
                            .softTimeout(Duration.ofMillis(shelf == Shelf.PARTS ? 5 : 0))
                            .build());
        }
        return opened;
    }

    /** A gap clears memory and overtakes loads as an invalidation does, and only the feed tells of it. */
    private CacheStore reportingGaps(CacheStore opened) {
        Optional<Feed> feed = opened.feed().map(GapTap::new);
        return (CacheStore) Proxy.newProxyInstance(
                CacheStore.class.getClassLoader(),
                new Class<?>[] {CacheStore.class},
                (proxy, method, arguments) ->
                        method.getName().equals("feed") ? feed : method.invoke(opened, arguments));
    }

    private final class GapTap implements Feed {
        private final Feed feed;

        GapTap(Feed feed) {
            this.feed = feed;
        }

        @Override
        public CompletableFuture<Void> publish(String message) {
            return feed.publish(message);
        }

        @Override
        public Receiver subscribe(Listener listener) {
            AtomicBoolean gapSinceLastBeat = new AtomicBoolean();
            Receiver receiver = feed.subscribe(new Listener() {
                @Override
                public void onMessage(String message) {
                    listener.onMessage(message);
                }

                @Override
                public void onGap() {
                    onGap.accept(id);
                    gapSinceLastBeat.set(true);
                    listener.onGap();
                }
            });
            return new Receiver() {
                @Override
                public CompletableFuture<Void> confirm() {
                    return receiver.confirm().whenComplete((confirmed, failure) -> {
                        // A gap during an outage takes effect with the heartbeat that ends it.
                        if (failure == null ? gapSinceLastBeat.getAndSet(false) : gapSinceLastBeat.get()) {
                            onGap.accept(id);
                        }
                        beats.addAndGet(failure == null ? 1 : 0);
                    });
                }

                @Override
                public void close() {
                    receiver.close();
                }
            };
        }
    }

    /** Returns the number of heartbeats that the feed has answered. */
    long beats() {
        return beats.get();
    }

    CacheManager manager() {
        return manager;
    }

    /** Begins to follow the database, if this node has one. */
    void follow() {
        if (database != null) {
            follower = DatabaseInvalidations.follow(manager, database);
        }
    }

    void stopFollowing() {
        follower().ifPresent(DatabaseInvalidations::close);
    }

    /** Returns what follows the database, or has last done so. */
    Optional<DatabaseInvalidations> follower() {
        return Optional.ofNullable(follower);
    }

    /** Tells up to when this node says that it has applied the database's rows. */
    Optional<History.Progress> progress() {
        long before = Time.now();
        return follower()
                .map(DatabaseInvalidations::lag)
                .map(lag -> new History.Progress(id, Time.now(), before - lag.toNanos()));
    }

    boolean declares(Shelf shelf) {
        return role.shelves.contains(shelf);
    }

    Stream<Key> declared(List<Key> keys) {
        return keys.stream().filter(key -> declares(key.shelf()));
    }

    Cache<Object, String> cache(Shelf shelf) {
        return Objects.requireNonNull(caches.get(shelf));
    }

    FaultyStore link() {
        return Objects.requireNonNull(link.get());
    }

    /** Makes a call, unless the node is being reopened. The future that it returns must not fail. */
    CompletableFuture<?> call(Supplier<CompletableFuture<?>> call) {
        calls.incrementAndGet();
        CompletableFuture<?> made = reopening ? CompletableFuture.completedFuture(false) : call.get();
        return made.whenComplete((result, failure) -> calls.decrementAndGet());
    }

    boolean isUp() {
        return manager.stores().stream().allMatch(status -> status.available() && status.pendingInvalidations() == 0);
    }

    boolean isIdle() {
        return calls.get() == 0
                && caches.values().stream()
                        .allMatch(cache -> cache.loadingKeys().isEmpty());
    }

    /** Restarts the node in good order: one that dies with invalidations queued is promised nothing. */
    void reopen() {
        reopening = true;
        Time.await("node " + id + " can be closed", () -> isIdle() && isUp());
        onGap.accept(id);
        stopFollowing();
        manager.close();
        manager = open();
        follow();
        reopening = false;
    }

    @Override
    public void close() {
        stopFollowing();
        manager.close();
    }
}
