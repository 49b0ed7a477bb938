package dev.larder.redis.internal;

import dev.larder.CacheException;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.protocol.CommandType;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Whatever answers at one address, and the lines to it. Thread-safe. */
final class Server {

    /** Replies come in order, so what may take long has a line of its own. */
    enum Traffic {
        /** Single keys, heartbeats and upkeep. */
        SMALL,
        /** Batches of keys. */
        BULK,
        /** Large values. */
        LARGE
    }

    final RedisURI uri;
    final ServerClock clock = new ServerClock();
    private final Session session;
    private final String mode;
    private final Map<Traffic, Line> lines = new EnumMap<>(Traffic.class);
    private volatile String identity = "";

    Server(Session session, RedisURI uri, String mode) {
        this.session = session;
        this.uri = uri;
        this.mode = mode;
        for (Traffic traffic : Traffic.values()) {
            lines.put(
                    traffic,
                    new Line(
                            session,
                            () -> session.connect(uri)
                                    .thenCompose(connection -> connection.keepIf(greet(connection, traffic)))));
        }
    }

    @SuppressWarnings("NullAway") // there is a line for each kind
    Line line(Traffic traffic) {
        return lines.get(traffic);
    }

    CompletableFuture<Connection> connection() {
        return line(Traffic.SMALL).connection();
    }

    /** The line for small traffic decides whether the server is worth waiting for. */
    CompletableFuture<Connection> connection(Traffic traffic) {
        return traffic == Traffic.SMALL
                ? connection()
                : connection().thenCompose(answers -> line(traffic).connectionAtAnyRate());
    }

    boolean isConnected() {
        return line(Traffic.SMALL).isOpen();
    }

    /** Returns a text that changes when another process, or another history of data, may be at the address. */
    String identity() {
        return identity;
    }

    void renewLines(String why) {
        lines.values().forEach(line -> line.renew(why));
    }

    private CompletableFuture<Void> greet(Connection connection, Traffic traffic) {
        CompletableFuture<Void> hello = connection.call(CommandType.HELLO).thenAccept(this::checkRole);
        if (mode.equals("sentinel")) {
            return hello;
        }
        CompletableFuture<String> found = identify(connection);
        return hello.thenCompose(greeted -> mode.equals("cluster") ? Cluster.checkState(connection) : hello)
                .thenCompose(serving -> found)
                .thenAccept(name -> recognize(name, connection, traffic));
    }

    private void checkRole(Reply hello) {
        String actual = hello.field("mode");
        String address = Addresses.of(uri);
        if (!actual.equals(mode)) {
            throw new Failures.Misconfigured(address + " runs in " + actual + " mode. Use the scheme "
                    + (actual.equals("standalone") ? "redis" : "redis-" + actual) + "://");
        }
        if (mode.equals("standalone") && !hello.field("role").equals("master")) {
            throw new CacheException(address + " is a replica");
        }
    }

    /** The first id changes with each restart, and the second with each promotion. Empty if the server does not tell. */
    private static CompletableFuture<String> identify(Connection connection) {
        return connection.call(CommandType.INFO).handle((info, failure) -> {
            if (failure != null && !(failure.getCause() instanceof RedisCommandExecutionException)) {
                throw new CompletionException(failure);
            }
            List<String> ids = failure != null
                    ? List.of()
                    : info.text(0)
                            .lines()
                            .filter(line -> line.matches("(run_id|master_replid):\\w+"))
                            .toList();
            return ids.size() == 2 ? ids.toString() : "";
        });
    }

    private void recognize(String name, Connection connection, Traffic traffic) {
        String before;
        synchronized (this) {
            before = identity;
            if (name.equals(before) && !name.isEmpty()) {
                return;
            }
            session.generation.incrementAndGet();
            clock.forget();
            if (!name.isEmpty() || traffic == Traffic.SMALL) {
                identity = name.isEmpty() ? "connection " + connection.id : name;
            }
        }
        // The address leads elsewhere now, and lines that are still open lead to where it did.
        if (!before.isEmpty() && !before.equals(identity)) {
            lines.forEach((other, line) -> {
                if (other != traffic) {
                    line.renew("leads to another server than its address");
                }
            });
        }
    }
}
