package dev.larder.redis.internal;

import dev.larder.redis.internal.Server.Traffic;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A command on one key, and its way to the server that has the key. Each step follows the reply to the one before. */
final class Request {
    private enum Kind {
        PLAIN,
        STORE,
        UPKEEP
    }

    // What store.lua answers when it wants to be called again: with the keys that follow declared, or on another line.
    private static final Long AGAIN = -1L;
    private static final Long TOO_LARGE = -2L;

    final int partition;
    final CompletableFuture<Reply> reply = new CompletableFuture<>();
    final long startedAt = System.nanoTime();

    Traffic traffic = Traffic.SMALL;

    /** Whether it may be sent again if its connection closes. Leases make that safe for all but a bare put. */
    boolean repeatable = true;

    int attempts;

    @Nullable
    Connection owner;

    @Nullable
    Connection importer;

    private final Kind kind;
    private final List<String> keys = new ArrayList<>(1);
    private final List<Object> arguments;
    private CommandType type;

    private Request(CommandType type, Kind kind, Layout.Key key, List<Object> arguments) {
        this.partition = key.partition();
        this.type = type;
        this.kind = kind;
        this.arguments = arguments;
        keys.add(key.text());
    }

    /** An operation of store.lua. */
    static Request script(Layout.Key key, String operation, Object... parameters) {
        return call(Kind.STORE, key, operation, parameters);
    }

    /** An operation of upkeep.lua. */
    static Request upkeep(Layout.Key key, String operation, Object... parameters) {
        return call(Kind.UPKEEP, key, operation, parameters);
    }

    static Request plain(CommandType type, Layout.Key key, Object... arguments) {
        return new Request(type, Kind.PLAIN, key, Arrays.asList(arguments));
    }

    private static Request call(Kind kind, Layout.Key key, String operation, Object... parameters) {
        List<Object> arguments = new ArrayList<>(parameters.length + 2);
        arguments.add(operation);
        arguments.addAll(Arrays.asList(parameters));
        return new Request(CommandType.EVALSHA, kind, key, arguments);
    }

    Request via(Traffic line) {
        traffic = line;
        return this;
    }

    Request onlyOnce() {
        repeatable = false;
        return this;
    }

    Request withScriptText() {
        type = CommandType.EVAL;
        return this;
    }

    /** For a server that lets a script touch only the keys that it declares. More than one key tells store.lua so. */
    void declareKeys(Layout layout) {
        if (kind == Kind.STORE && keys.size() == 1) {
            keys.add(layout.log(partition).text());
            keys.add(layout.probe(partition).text());
        }
    }

    /** Makes the change that the reply asks for, if it asks for one, and tells whether to send the request again. */
    boolean amend(Reply answer) {
        Object first = kind == Kind.STORE && answer.size() > 0 ? answer.items().get(0) : null;
        if (AGAIN.equals(first)) {
            for (int i = 1; i < answer.size(); i++) {
                keys.add(answer.text(i));
            }
            return true;
        } else if (TOO_LARGE.equals(first)) {
            traffic = Traffic.LARGE;
            arguments.add("large");
            return true;
        }
        return false;
    }

    AsyncCommand<byte[], byte[], List<Object>> nextAttempt(Script store) {
        attempts++;
        List<Object> words = new ArrayList<>(2 + keys.size() + arguments.size());
        if (kind != Kind.PLAIN) {
            Script script = kind == Kind.STORE ? store : Script.UPKEEP;
            words.add(type == CommandType.EVAL ? script.text : script.digest);
            words.add(keys.size());
        }
        words.addAll(keys);
        words.addAll(arguments);
        return Connection.command(type, words.toArray());
    }

    /** Tells whether it has ended in a failure. */
    boolean failed() {
        return reply.isCompletedExceptionally();
    }
}
