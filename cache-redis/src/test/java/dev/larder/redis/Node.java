package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Expiry;
import dev.larder.redis.internal.RedisStoreProvider;
import dev.larder.servers.RedisServer;
import dev.larder.spi.CacheClock;
import dev.larder.spi.CacheStore;
import dev.larder.spi.Feed;
import dev.larder.spi.Leases;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreFactory;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** An open store without an engine, with blocking calls on the keys of one cache, and what its feed has delivered. */
final class Node implements AutoCloseable, Feed.Listener {
    static final Duration LONG = Duration.ofHours(1);
    static final Duration PATIENCE = Duration.ofSeconds(30);

    record Context(String namespace, Duration timeout, CacheClock clock) implements StoreContext {}

    final CacheStore store;
    final Leases leases;
    final Feed feed;
    final Feed.Receiver receiver;
    final List<String> messages = new CopyOnWriteArrayList<>();
    final AtomicInteger gaps = new AtomicInteger();
    final String namespace;

    Node(StoreFactory factory, String namespace, Duration timeout) {
        this.namespace = namespace;
        store = factory.open(new Context(namespace, timeout, CacheClock.system()));
        leases = store.leases().orElseThrow();
        feed = store.feed().orElseThrow();
        receiver = feed.subscribe(this);
    }

    /** Opens a node that no slow machine makes give up a connection. */
    static Node open(String uri, String namespace) {
        return new Node(at(uri), namespace, PATIENCE).awaitWorking();
    }

    static Node open(String uri) {
        return open(uri, newNamespace());
    }

    /** Opens a node with the default store timeout, connected or not. */
    static Node impatient(String uri) {
        return impatient(uri, newNamespace());
    }

    static Node impatient(String uri, String namespace) {
        return new Node(at(uri), namespace, Duration.ofMillis(500));
    }

    static StoreFactory at(String uri) {
        return context -> new RedisStoreProvider().open(uri, context);
    }

    static String newNamespace() {
        return "n" + UUID.randomUUID().toString().substring(0, 8);
    }

    static ConditionFactory eventually() {
        return Awaitility.await()
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .pollInSameThread();
    }

    static <T> T done(CompletableFuture<T> future) {
        try {
            return future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw new CompletionException(e.getCause());
        } catch (InterruptedException | TimeoutException e) {
            throw new AssertionError("A call did not complete", e);
        }
    }

    static List<String> names(int count) {
        return IntStream.range(0, count).mapToObj(i -> "k" + i).toList();
    }

    Node awaitWorking() {
        eventually().ignoreException(CompletionException.class).untilAsserted(() -> {
            done(receiver.confirm());
            get("probe");
        });
        return this;
    }

    String key(String name) {
        return namespace + ":cache:" + name;
    }

    List<String> keys(List<String> names) {
        return names.stream().map(this::key).toList();
    }

    String get(String name) {
        return done(store.get(key(name))).map(bytes -> new String(bytes, UTF_8)).orElse(null);
    }

    long countStored(List<String> names) {
        return done(store.getAll(keys(names))).stream()
                .filter(Optional::isPresent)
                .count();
    }

    String lease(String name) {
        return lease(List.of(name));
    }

    String lease(List<String> names) {
        String token = UUID.randomUUID().toString();
        done(leases.acquire(keys(names), Leases.Mode.TAKE_OVER, token, LONG));
        return token;
    }

    /** Commits each name as its own value, for ever, and tells whether all were stored. */
    boolean commit(List<String> names, String token, String... tags) {
        List<Leases.Write> writes = names.stream()
                .map(name -> new Leases.Write(key(name), token, name.getBytes(UTF_8), Expiry.FOREVER, Set.of(tags)))
                .toList();
        return !done(leases.commit(writes)).contains(false);
    }

    boolean commit(String name, String token, String... tags) {
        return commit(List.of(name), token, tags);
    }

    void fill(List<String> names, String... tags) {
        for (int from = 0; from < names.size(); from += 1_000) {
            List<String> batch = names.subList(from, Math.min(names.size(), from + 1_000));
            assertThat(commit(batch, lease(batch), tags)).isTrue();
        }
    }

    void fill(String name, String... tags) {
        fill(List.of(name), tags);
    }

    /** Returns the number of steps that it took. */
    int invalidateTag(String tag) {
        int steps = 1;
        while (!done(store.tags().orElseThrow().invalidate(key(""), tag))) {
            steps++;
        }
        return steps;
    }

    /** Returns the keys of the cache, and tells the callback the number of each step that has ended. */
    Set<String> scan(Consumer<Integer> afterStep) {
        Set<String> found = new HashSet<>();
        String cursor = null;
        int step = 0;
        do {
            CacheStore.Page page = done(store.scan(key(""), cursor));
            found.addAll(page.keys());
            cursor = page.cursor();
            afterStep.accept(++step);
        } while (cursor != null);
        return found;
    }

    /** Returns the namespace's keys in Redis that go on with the pattern after their partition. */
    List<String> redisKeys(RedisServer redis, String pattern) {
        return redis.list("KEYS", namespace + ":v1:{*}" + pattern);
    }

    /** Reads the entry until the store has learnt that its cache needs no script. */
    void awaitReadsWithoutAScript(RedisServer redis, String name) {
        eventually().until(() -> {
            done(store.marks().orElseThrow().advance("node", 0, 1));
            redis.command("CONFIG", "RESETSTAT");
            names(40).forEach(each -> get(name));
            return redis.info("cmdstat_evalsha").isEmpty();
        });
    }

    /** Uses each command that the store has. */
    void exercise() {
        fill(names(3), "red");
        done(leases.extend(key("k0"), Expiry.FOREVER));
        String token = lease("loading");
        done(leases.renew(List.of(key("loading")), token, LONG));
        assertThat(get("k0")).isEqualTo("k0");
        assertThat(scan(step -> {})).hasSize(4);
        done(store.delete(key("k1")));
        invalidateTag("red");
        assertThat(countStored(names(3))).isZero();
        done(leases.release(List.of(key("loading")), token));
        done(feed.publish("hello"));
        done(receiver.confirm());
        assertThat(messages).contains("hello");
    }

    @Override
    public void onMessage(String message) {
        messages.add(message);
    }

    @Override
    public void onGap() {
        gaps.incrementAndGet();
    }

    @Override
    public void close() {
        store.close();
    }
}
