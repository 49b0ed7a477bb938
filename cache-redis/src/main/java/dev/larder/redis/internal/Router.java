package dev.larder.redis.internal;

import dev.larder.CacheException;
import dev.larder.redis.internal.Server.Traffic;
import dev.larder.spi.CommandFailedException;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisNoScriptException;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sends requests to the masters of their partitions, and follows a cluster's redirections. Lettuce's cluster connection
 * could do that, but it would not tell which server answered, which scans and the feed must know. Thread-safe.
 */
final class Router {
    private static final int MAX_ATTEMPTS = 16;
    private static final Pattern REDIRECTION = Pattern.compile("(MOVED|ASK) \\d+ \\[?(.*?)]?:(\\d+)");
    private static final Pattern REPLICA = Pattern.compile("\\b(READONLY|MASTERDOWN)\\b");
    private static final Pattern SERVES_NOTHING = Pattern.compile("^(LOADING|BUSY) ");

    /**
     * Where a partition is.
     *
     * @param importer the server that its keys are moving to, if they are
     */
    record Place(Connection owner, @Nullable Connection importer) {

        /** Returns the server that answers for a key that does not exist. */
        Connection front() {
            return importer == null ? owner : importer;
        }
    }

    private record Way(Server server, Traffic traffic) {}

    final Session session;
    final Owners owners;
    final WriteHealth health = new WriteHealth();
    private final Layout layout;
    private final long timeoutNanos;
    private volatile boolean declaresKeys;
    private volatile Script store;

    Router(Session session, Layout layout, Duration timeout) {
        this.session = session;
        this.layout = layout;
        store = Script.store(false, layout.isCluster());
        owners = new Owners(session, layout);
        timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
    }

    /** Tells whether the server lets a script touch only the keys that it declares. */
    boolean declaresKeys() {
        return declaresKeys;
    }

    void declareKeys(boolean needed) {
        declaresKeys = needed;
    }

    void allowStrings() {
        store = Script.store(true, layout.isCluster());
    }

    CompletableFuture<Reply> send(Request request) {
        sendTo(owners.of(request.partition), request, false);
        return request.reply;
    }

    /** Sends the requests in one pipeline for each line, and returns the replies in their order. */
    CompletableFuture<List<Reply>> sendAll(List<Request> requests) {
        Map<Way, List<Request>> pipelines = new HashMap<>();
        for (Request request : requests) {
            pipelines
                    .computeIfAbsent(new Way(owners.of(request.partition), request.traffic), way -> new ArrayList<>())
                    .add(request);
        }
        pipelines.forEach((way, pipeline) -> sendTo(way.server(), way.traffic(), pipeline, false));
        return all(requests.stream().map(request -> request.reply).toList());
    }

    /** The same, but succeeds if only some requests have failed, and those by themselves. The caller looks which. */
    CompletableFuture<List<Request>> sendSome(List<Request> requests) {
        return sendAll(requests).handle((replies, failure) -> {
            if (failure != null) {
                boolean all = requests.stream().allMatch(Request::failed);
                for (Request request : requests) {
                    Throwable own = request.reply.handle((reply, e) -> e).join();
                    if (own != null && (all || !(own instanceof CommandFailedException))) {
                        throw Failures.explain(own);
                    }
                }
            }
            return requests;
        });
    }

    /** Asks where the first so many partitions are now. */
    CompletableFuture<List<Place>> places(int count) {
        if (!layout.isCluster()) {
            return owners.of(0).connection().thenApply(connection -> List.of(new Place(connection, null)));
        }
        List<Request> probes = IntStream.range(0, count)
                .mapToObj(partition -> Request.plain(CommandType.EXISTS, layout.probe(partition)))
                .toList();
        return sendAll(probes)
                .thenApply(replies -> probes.stream()
                        .map(probe -> new Place(Objects.requireNonNull(probe.owner), probe.importer))
                        .toList());
    }

    /** Explains the failure of a command that was sent on a connection directly. */
    <T> CompletableFuture<T> explained(Connection connection, CompletableFuture<T> reply) {
        return reply.exceptionally(failure -> {
            throw failure.getCause() instanceof RedisCommandExecutionException || connection.mayReopen()
                    ? Failures.ofCommand(failure)
                    : owners.unreachable(owners.at(connection.uri), Traffic.SMALL, failure);
        });
    }

    static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> futures) {
        return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new))
                .thenApply(done -> futures.stream().map(CompletableFuture::join).toList());
    }

    private void sendTo(Server server, Request request, boolean asking) {
        sendTo(server, request.traffic, List.of(request), asking);
    }

    private void sendTo(Server server, Traffic traffic, List<Request> requests, boolean asking) {
        server.connection(traffic).whenComplete((connection, failure) -> {
            if (failure != null) {
                CacheException reason = owners.unreachable(server, traffic, failure);
                requests.forEach(request -> request.reply.completeExceptionally(reason));
                return;
            }
            List<AsyncCommand<byte[], byte[], List<Object>>> commands = new ArrayList<>(requests.size() + 1);
            if (asking) {
                commands.add(Connection.command(CommandType.ASKING));
            }
            requests.forEach(request -> commands.add(attempt(server, connection, request, asking)));
            connection.send(commands);
        });
    }

    private AsyncCommand<byte[], byte[], List<Object>> attempt(
            Server server, Connection connection, Request request, boolean asking) {
        request.owner = asking ? request.owner : connection;
        request.importer = asking ? connection : null;
        if (declaresKeys) {
            request.declareKeys(layout);
        }
        AsyncCommand<byte[], byte[], List<Object>> command = request.nextAttempt(store);
        command.whenComplete((items, failure) -> {
            if (failure == null) {
                onReply(server, connection, request, new Reply(items));
            } else if (failure instanceof RedisCommandExecutionException refusal) {
                onRefusal(server, connection, request, refusal);
            } else {
                onLoss(server, connection, request, failure);
            }
        });
        return command;
    }

    private void onReply(Server server, Connection connection, Request request, Reply reply) {
        owners.answered(request.partition);
        if (!request.amend(reply)) {
            request.reply.complete(reply);
            if (request.traffic == Traffic.LARGE && System.nanoTime() - request.startedAt > session.patienceNanos()) {
                connection.close("has fallen behind"); // what is queued on it would come later still
            }
        } else if (request.attempts < MAX_ATTEMPTS) {
            sendTo(server, request, request.importer != null);
        } else {
            request.reply.completeExceptionally(new CommandFailedException("The entry keeps changing"));
        }
    }

    /** Redis has not run the command, so it can be sent again. */
    private void onRefusal(Server server, Connection connection, Request request, RuntimeException refusal) {
        String error = String.valueOf(refusal.getMessage());
        boolean mayRetry = request.attempts < MAX_ATTEMPTS;
        Matcher redirection = REDIRECTION.matcher(error);
        if (mayRetry && refusal instanceof RedisNoScriptException) {
            sendTo(server, request.withScriptText(), request.importer != null);
        } else if (mayRetry && redirection.matches()) {
            String host = redirection.group(2).isEmpty() ? server.uri.getHost() : redirection.group(2);
            Server target = owners.at(Addresses.at(server.uri, host, Integer.parseInt(redirection.group(3))));
            boolean asking = redirection.group(1).equals("ASK");
            if (!asking) {
                owners.set(request.partition, target);
            }
            sendTo(target, request, asking);
        } else if (REPLICA.matcher(error).find()) {
            // The address may lead to the new master by now.
            server.renewLines("leads to a replica now");
            connection.closeToReopen("leads to a replica now");
            onLoss(server, connection, request, refusal);
        } else if (error.startsWith("CLUSTERDOWN") && !error.contains("not served")) {
            connection.close("leads to a node whose cluster is down"); // the others may have replaced it
            onLoss(server, connection, request, refusal);
        } else if (SERVES_NOTHING.matcher(error).find()) {
            request.reply.completeExceptionally(owners.unreachable(server, Traffic.SMALL, refusal));
        } else {
            health.refused(error);
            request.reply.completeExceptionally(Failures.ofCommand(refusal));
        }
    }

    private void onLoss(Server server, Connection connection, Request request, Throwable failure) {
        connection.failedWith(failure);
        CacheException reason = connection.lost.getNow(Failures.explain(failure));
        if (!connection.mayReopen()) {
            request.reply.completeExceptionally(owners.unreachable(server, request.traffic, reason));
        } else if (request.repeatable && System.nanoTime() - request.startedAt < timeoutNanos) {
            send(request.onlyOnce());
        } else {
            request.reply.completeExceptionally(Failures.ofCommand(reason));
        }
    }
}
