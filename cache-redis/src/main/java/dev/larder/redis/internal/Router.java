package dev.larder.redis.internal;

import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisNoScriptException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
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

    final Session session;
    private final Layout layout;
    private final AtomicReferenceArray<Connection> owners;
    private final Set<Connection> vital = ConcurrentHashMap.newKeySet();

    /** Connects to the masters, blocking. */
    Router(Session session, Topology topology, Layout layout) {
        this.session = session;
        this.layout = layout;
        owners = new AtomicReferenceArray<>(layout.partitions());
        List<CompletableFuture<Connection>> masters = topology.locate(session).stream()
                .map(master -> session.connect(master, topology.isCluster() ? "cluster" : "standalone"))
                .toList();
        for (int partition = 0; partition < owners.length(); partition++) {
            setOwner(partition, session.await(masters.get(partition)));
        }
        vital.stream().map(Request::loadScript).toList().forEach(session::await);
        // Finds out now whether the user may touch the namespace.
        session.await(send(Request.script(layout.probe(0), "read")));
    }

    CompletableFuture<Reply> send(Request request) {
        sendTo(owners.get(request.partition), request, false);
        return request.reply;
    }

    /** Sends the requests in one pipeline for each server, and returns the replies in their order. */
    CompletableFuture<List<Reply>> sendAll(List<Request> requests) {
        Map<Connection, List<AsyncCommand<byte[], byte[], List<Object>>>> pipelines = new HashMap<>();
        for (Request request : requests) {
            Connection owner = owners.get(request.partition);
            pipelines.computeIfAbsent(owner, server -> new ArrayList<>()).add(attempt(owner, request, false));
        }
        pipelines.forEach(Connection::send);
        return all(requests.stream().map(request -> request.reply).toList());
    }

    /** Asks where the first so many partitions are now. */
    CompletableFuture<List<Place>> places(int count) {
        if (!layout.isCluster()) {
            return CompletableFuture.completedFuture(List.of(new Place(owners.get(0), null)));
        }
        List<Request> probes = IntStream.range(0, count)
                .mapToObj(layout::probe)
                .map(Request::exists)
                .toList();
        return sendAll(probes)
                .thenApply(replies -> probes.stream()
                        .map(probe -> new Place(Objects.requireNonNull(probe.owner), probe.importer))
                        .toList());
    }

    static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> futures) {
        return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new))
                .thenApply(done -> futures.stream().map(CompletableFuture::join).toList());
    }

    private void sendTo(Connection server, Request request, boolean asking) {
        AsyncCommand<byte[], byte[], List<Object>> command = attempt(server, request, asking);
        server.send(asking ? List.of(Connection.command(CommandType.ASKING), command) : List.of(command));
    }

    private AsyncCommand<byte[], byte[], List<Object>> attempt(Connection server, Request request, boolean asking) {
        request.owner = asking ? request.owner : server;
        request.importer = asking ? server : null;
        AsyncCommand<byte[], byte[], List<Object>> command = request.nextAttempt();
        command.whenComplete((items, failure) -> {
            if (failure == null) {
                request.reply.complete(new Reply(items));
            } else if (!retry(server, request, failure)) {
                request.reply.completeExceptionally(server.lost.getNow(Failures.explain(failure)));
            }
        });
        return command;
    }

    private boolean retry(Connection server, Request request, Throwable failure) {
        if (!(failure instanceof RedisCommandExecutionException) || request.attempts >= MAX_ATTEMPTS) {
            return false;
        }
        if (failure instanceof RedisNoScriptException) {
            request.includeScript();
            sendTo(server, request, request.importer != null);
            return true;
        }
        String error = String.valueOf(failure.getMessage());
        Matcher redirection = REDIRECTION.matcher(error);
        if (redirection.matches()) {
            String host = redirection.group(2).isEmpty() ? server.uri.getHost() : redirection.group(2);
            RedisURI target = Addresses.at(server.uri, host, Integer.parseInt(redirection.group(3)));
            redirect(request, target, redirection.group(1).equals("ASK"));
            return true;
        }
        if (error.contains("READONLY")) {
            server.close("leads to a replica now");
        } else if (error.startsWith("CLUSTERDOWN")) {
            server.close("leads to a node whose cluster is down"); // the others may have replaced it
        }
        return false;
    }

    private void redirect(Request request, RedisURI target, boolean asking) {
        session.connect(target, "cluster").whenComplete((server, failure) -> {
            if (failure != null) {
                request.reply.completeExceptionally(Failures.explain(failure));
                return;
            }
            if (!asking) {
                setOwner(request.partition, server);
            }
            sendTo(server, request, asking);
        });
    }

    private void setOwner(int partition, Connection server) {
        owners.set(partition, server);
        if (vital.add(server)) {
            server.lost.thenAccept(reason -> {
                vital.remove(server);
                // A shard that has been emptied may leave the cluster unnoticed.
                if (IntStream.range(0, owners.length()).mapToObj(owners::get).anyMatch(server::equals)) {
                    session.end(reason);
                }
            });
        }
    }
}
