package dev.larder.samples.retrofit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The service behind {@link NotesApi}, on a free loopback port. */
final class NotesServer implements AutoCloseable {
    private final Gson gson = new Gson();
    private final Map<String, Note> notes = new ConcurrentHashMap<>(Map.of("/notes/1", new Note(1, "Buy milk")));
    private final AtomicInteger requests = new AtomicInteger();
    private final CompletableFuture<Boolean> counted = new CompletableFuture<>();
    private final HttpServer server = HttpServer.create(new InetSocketAddress("localhost", 0), 0);

    NotesServer() throws IOException {
        server.createContext(
                "/notes/",
                exchange -> reply(exchange, notes.get(exchange.getRequestURI().getPath())));
        server.createContext("/notes", exchange -> {
            Note note = gson.fromJson(new String(exchange.getRequestBody().readAllBytes(), UTF_8), Note.class);
            notes.put("/notes/" + note.id(), note);
            reply(exchange, note);
        });
        server.createContext("/count", exchange -> {
            counted.join();
            reply(exchange, notes.size());
        });
        server.start();
    }

    private void reply(HttpExchange exchange, @Nullable Object answer) throws IOException {
        requests.incrementAndGet();
        try (exchange) {
            byte[] body = gson.toJson(answer).getBytes(UTF_8);
            exchange.sendResponseHeaders(answer == null ? 404 : 200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    String url() {
        return "http://localhost:" + server.getAddress().getPort() + "/";
    }

    int requests() {
        return requests.get();
    }

    /** Lets requests for the count be answered, which until now were kept waiting. */
    void finishCounting() {
        counted.complete(true);
    }

    @Override
    public void close() {
        finishCounting();
        server.stop(0);
    }
}
