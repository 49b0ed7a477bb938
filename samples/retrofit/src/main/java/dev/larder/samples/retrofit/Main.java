package dev.larder.samples.retrofit;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.io.IOException;
import java.io.PrintStream;
import java.net.Proxy;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import okhttp3.OkHttpClient;
import retrofit2.Retrofit;
import retrofit2.converter.gson.GsonConverterFactory;

/** Gives a Retrofit client caching, eviction on write, a loading state and timing, against a server of its own. */
public final class Main {
    private Main() {}

    /** Runs the sample. */
    public static void main(String[] args) throws IOException {
        run(System.out);
    }

    static void run(PrintStream out) throws IOException {
        OkHttpClient http = new OkHttpClient.Builder().proxy(Proxy.NO_PROXY).build();
        try (NotesServer server = new NotesServer();
                CacheManager caches = Larder.builder()
                        .defaults(cache -> cache.interceptor(new Timing(out)))
                        .build()) {
            NotesApi client = new Retrofit.Builder()
                    .client(http)
                    .baseUrl(server.url())
                    .addConverterFactory(GsonConverterFactory.create())
                    .build()
                    .create(NotesApi.class);
            CachedNotesApi api = new CachedNotesApi(caches, client);
            Consumer<Object> show = result -> out.println("  " + result + "; requests so far: " + server.requests());

            out.println("Reading a note twice");
            show.accept(api.note(1).join().text());
            show.accept(api.note(1).join().text());

            out.println("Saving it, and reading it again");
            api.save(new Note(1, "Buy oat milk")).join();
            show.accept(api.note(1).join().text());

            out.println("Counting twice at once");
            CompletableFuture<Integer> first = api.count();
            CompletableFuture<Integer> second = api.count();
            out.println("  busy: " + !api.countCache().loadingKeys().isEmpty());
            server.finishCounting();
            show.accept(first.join() + " and " + second.join());
            out.println("  busy: " + !api.countCache().loadingKeys().isEmpty());
        } finally {
            http.dispatcher().executorService().shutdown();
            http.connectionPool().evictAll();
        }
    }
}
