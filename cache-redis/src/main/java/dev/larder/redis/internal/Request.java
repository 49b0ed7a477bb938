package dev.larder.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.codec.Base16;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A command on one key, and its way to the server that has the key.
 *
 * <p>It is only ever sent again after a reply that says it was not run: a redirection, or an unknown script.
 */
final class Request {
    private static final byte[] SCRIPT = readScript();
    private static final byte[] DIGEST = Base16.digest(SCRIPT).getBytes(UTF_8);
    private static final byte[] ONE_KEY = {'1'};

    final int partition;
    final CompletableFuture<Reply> reply = new CompletableFuture<>();
    private final Object[] arguments;
    private CommandType type;

    // Each step of the way happens after the reply to the one before.
    int attempts;

    @Nullable
    Connection owner;

    @Nullable
    Connection importer;

    private Request(int partition, CommandType type, Object... arguments) {
        this.partition = partition;
        this.type = type;
        this.arguments = arguments;
    }

    /** An operation of store.lua. */
    static Request script(Layout.Key key, String operation, Object... parameters) {
        Object[] arguments =
                Arrays.copyOf(new Object[] {DIGEST, ONE_KEY, key.text(), operation}, 4 + parameters.length);
        System.arraycopy(parameters, 0, arguments, 4, parameters.length);
        return new Request(key.partition(), CommandType.EVALSHA, arguments);
    }

    static Request exists(Layout.Key key) {
        return new Request(key.partition(), CommandType.EXISTS, key.text());
    }

    /** Has the server compile the script. EVAL does that without the right to the SCRIPT command. */
    static CompletableFuture<Reply> loadScript(Connection server) {
        return server.call(CommandType.EVAL, SCRIPT, 0, "load");
    }

    AsyncCommand<byte[], byte[], List<Object>> nextAttempt() {
        attempts++;
        return Connection.command(type, arguments);
    }

    void includeScript() {
        type = CommandType.EVAL;
        arguments[0] = SCRIPT;
    }

    private static byte[] readScript() {
        try (InputStream script = Request.class.getResourceAsStream("store.lua")) {
            return Objects.requireNonNull(script, "store.lua is missing from the jar")
                    .readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
