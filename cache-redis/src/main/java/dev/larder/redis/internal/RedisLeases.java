package dev.larder.redis.internal;

import dev.larder.Expiry;
import dev.larder.redis.internal.Server.Traffic;
import dev.larder.spi.Leases;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The operations on entries, each one call of store.lua on the entry's key. Thread-safe.
 *
 * <p>While a slot moves, a refresh of one of its entries removes the old value at once.
 */
final class RedisLeases implements Leases {
    /** Above this size a value travels on a line of its own. The same number is in shortcuts.lua. */
    static final int LARGE_BYTES = 128 * 1024;

    private static final int LARGEST_SMALL_BATCH = 8;
    private static final Claim UNSERVED = new Claim(null, null);

    private final Connector connector;
    private final Layout layout;
    private final DirectReads direct;

    RedisLeases(Connector connector, Layout layout) {
        this.connector = connector;
        this.layout = layout;
        this.direct = new DirectReads(connector.router, layout);
    }

    @Override
    public CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return claim(keys, true, key -> on(key, "read"))
                .thenApply(claims -> claims.stream()
                        .map(claim -> Optional.ofNullable(claim.value()))
                        .toList());
    }

    @Override
    public CompletableFuture<List<Claim>> acquire(List<String> keys, Mode mode, String token, Duration leaseTime) {
        return claim(keys, mode == Mode.IF_ABSENT, key -> on(key, mode.name(), token, millis(leaseTime)));
    }

    private CompletableFuture<List<Claim>> claim(
            List<String> keys, boolean valueIsEnough, Function<String, Request> request) {
        if (keys.size() != 1) {
            return claimAll(keys, request);
        }
        String key = keys.get(0);
        CompletableFuture<Optional<Value>> quick = valueIsEnough ? direct.read(key) : null;
        return quick == null
                ? claimOne(key, valueIsEnough, request.apply(key))
                : quick.thenCompose(value -> value.isPresent()
                        ? CompletableFuture.completedFuture(List.of(new Claim(value.get(), null)))
                        : claimOne(key, true, request.apply(key)));
    }

    private CompletableFuture<List<Claim>> claimOne(String key, boolean observed, Request request) {
        return connector.send(request).thenCompose(reply -> {
            if (observed) {
                direct.observe(key, reply);
            }
            List<Claim> claim = List.of(claimOf(reply));
            return isUnlisted(reply)
                    ? list(List.of(key)).thenApply(listed -> claim)
                    : CompletableFuture.completedFuture(claim);
        });
    }

    /** A key that fails by itself, as a miss does when Redis is full, spoils nothing for the others. */
    private CompletableFuture<List<Claim>> claimAll(List<String> keys, Function<String, Request> request) {
        return connector.with(router -> router.sendSome(batch(keys, request))).thenCompose(sent -> {
            List<Claim> claims = new ArrayList<>();
            List<String> unlisted = new ArrayList<>();
            for (int i = 0; i < sent.size(); i++) {
                Reply reply = sent.get(i).failed() ? null : sent.get(i).reply.join();
                claims.add(reply == null ? UNSERVED : claimOf(reply));
                if (reply != null && isUnlisted(reply)) {
                    unlisted.add(keys.get(i));
                }
            }
            return list(unlisted).thenApply(listed -> claims);
        });
    }

    @Override
    public CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        return sendEach(
                        writes,
                        write -> on(
                                        write.key(),
                                        "commit",
                                        write.token(),
                                        millis(write.ttl()),
                                        write.bytes(),
                                        lines(write.tags()))
                                .via(trafficOf(write.bytes())))
                .thenApply(replies ->
                        replies.stream().map(reply -> reply.number(0) == 1).toList());
    }

    @Override
    public CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        return tell(keys, key -> on(key, "renew", token, millis(leaseTime)));
    }

    @Override
    public CompletableFuture<Void> release(List<String> keys, String token) {
        return tell(keys, key -> on(key, "release", token));
    }

    @Override
    public CompletableFuture<Void> extend(String key, Duration ttl) {
        return tell(List.of(key), only -> on(only, "extend", millis(ttl)));
    }

    @Override
    public boolean checksSources() {
        return connector.scriptsReachAllKeys();
    }

    CompletableFuture<Void> put(String key, byte[] value, Duration ttl) {
        return connector
                .send(on(key, "put", millis(ttl), value).via(trafficOf(value)).onlyOnce())
                .thenCompose(reply -> list(reply.number(0) == 1 ? List.of(key) : List.of()));
    }

    /** On the line for small traffic whatever their number, so that an invalidation never waits for a bulk load. */
    CompletableFuture<Void> delete(List<String> keys) {
        List<Request> requests = keys.stream().map(key -> on(key, "delete")).toList();
        return connector.with(router -> router.sendAll(requests)).thenAccept(replies -> {});
    }

    /** While a slot moves, the list of its keys may be on another server than the entry, beyond the script's reach. */
    private CompletableFuture<Void> list(List<String> keys) {
        return keys.isEmpty()
                ? CompletableFuture.allOf()
                : tell(
                        keys,
                        key -> Request.plain(
                                CommandType.ZADD,
                                layout.keyList(layout.entry(key).partition()),
                                0,
                                layout.withinNamespace(key)));
    }

    private CompletableFuture<Void> tell(List<String> keys, Function<String, Request> request) {
        return sendEach(keys, request).thenAccept(replies -> {});
    }

    private <T> CompletableFuture<List<Reply>> sendEach(List<T> items, Function<T, Request> request) {
        return items.size() == 1
                ? connector.send(request.apply(items.get(0))).thenApply(List::of)
                : connector.with(router -> router.sendAll(batch(items, request)));
    }

    private static <T> List<Request> batch(List<T> items, Function<T, Request> request) {
        return items.stream()
                .map(request)
                .map(each -> items.size() > LARGEST_SMALL_BATCH && each.traffic == Traffic.SMALL
                        ? each.via(Traffic.BULK)
                        : each)
                .toList();
    }

    private Request on(String key, String operation, Object... parameters) {
        return Request.script(layout.entry(key), operation, parameters);
    }

    private static Traffic trafficOf(byte[] value) {
        return value.length > LARGE_BYTES ? Traffic.LARGE : Traffic.SMALL;
    }

    private static long millis(Duration time) {
        return Math.max(1, (time.compareTo(Expiry.FOREVER) > 0 ? Expiry.FOREVER : time).toMillis());
    }

    private static Claim claimOf(Reply reply) {
        return new Claim(valueOf(reply), reply.bytes(2) == null ? null : reply.text(2));
    }

    private static boolean isUnlisted(Reply reply) {
        return reply.size() == 4;
    }

    private static @Nullable Value valueOf(Reply reply) {
        byte[] bytes = reply.bytes(0);
        return bytes == null ? null : new Value(bytes, Duration.ofMillis(Math.max(0, reply.number(1))));
    }

    private static String lines(Set<String> tags) {
        return tags.isEmpty() ? "" : String.join("\n", tags) + "\n";
    }
}
