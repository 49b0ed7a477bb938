package dev.larder.testkit;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.larder.spi.CacheClock;
import dev.larder.spi.CacheStore;
import dev.larder.spi.Feed;
import dev.larder.spi.Leases;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreFactory;
import dev.larder.spi.Tags;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A store with leases, tags and a feed, in this JVM. Managers that share one behave like nodes that share a Redis.
 * Thread-safe.
 *
 * <p>Every call has taken effect when it returns, and messages are delivered on the publisher's thread. It is made for
 * tests: values leave only when they expire or are deleted, and closing it does nothing.
 */
public final class InMemoryStore implements CacheStore, StoreFactory {
    private final InMemoryKeys keys;
    private final InMemoryFeed feed;

    /** Creates an empty store on the system's clock. */
    public InMemoryStore() {
        this(CacheClock.system());
    }

    /** Creates an empty store whose values and leases expire by the clock. */
    public InMemoryStore(CacheClock clock) {
        this(new InMemoryKeys(Objects.requireNonNull(clock, "clock")), new InMemoryFeed());
    }

    private InMemoryStore(InMemoryKeys keys, InMemoryFeed feed) {
        this.keys = keys;
        this.feed = feed;
    }

    /** Returns a view of the same data whose feed does not reach the views of other namespaces. */
    @Override
    public CacheStore open(StoreContext context) {
        return new InMemoryStore(keys, feed.within(context.namespace()));
    }

    @Override
    public CompletableFuture<Optional<byte[]>> get(String key) {
        return completedFuture(keys.value(key).map(Leases.Value::bytes));
    }

    @Override
    public CompletableFuture<Void> put(String key, byte[] value, Duration ttl) {
        keys.put(key, value, ttl, Set.of());
        return CompletableFuture.allOf();
    }

    @Override
    public CompletableFuture<Void> delete(String key) {
        keys.delete(key);
        return CompletableFuture.allOf();
    }

    @Override
    public CompletableFuture<Page> scan(String prefix, @Nullable String cursor) {
        return completedFuture(keys.scan(prefix, cursor));
    }

    @Override
    public Optional<Leases> leases() {
        return Optional.of(keys);
    }

    @Override
    public Optional<Tags> tags() {
        return Optional.of(keys);
    }

    @Override
    public Optional<Feed> feed() {
        return Optional.of(feed);
    }

    @Override
    public String name() {
        return "in-memory";
    }
}
