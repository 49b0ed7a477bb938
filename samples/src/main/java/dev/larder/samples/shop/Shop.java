package dev.larder.samples.shop;

import com.sun.net.httpserver.HttpServer;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** One running instance of the shop. Instances with the same data directory and store are one shop. */
final class Shop implements AutoCloseable {
    private static final String HOST = "127.0.0.1";

    private final CacheManager caches;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newFixedThreadPool(8);

    @SuppressWarnings("AddressSelection") // HOST is an address, not a name with several
    private Shop(CacheManager caches, Database database, int port) throws IOException {
        Routes routes = new Routes(new Catalogue(caches, database), caches);
        this.caches = caches;
        server = HttpServer.create(new InetSocketAddress(HOST, port), 0);
        server.createContext("/", routes);
        server.setExecutor(threads);
        server.start();
    }

    /** Port 0 is any free one. Without a store URI, entries are kept on disk in the data directory. */
    static Shop start(int port, Path data, @Nullable String store) throws IOException, SQLException {
        Database database = new Database(Files.createDirectories(data).resolve("shop.db"));
        CacheManager caches = Larder.builder()
                .namespace("shop-" + database.id()) // a new database must not meet the entries of an old one
                .store(store != null ? store : data.resolve("cache").toUri().toString())
                .build();
        try {
            return new Shop(caches, database, port);
        } catch (IOException | RuntimeException e) {
            caches.close();
            throw e;
        }
    }

    URI uri() {
        return URI.create("http://" + HOST + ":" + server.getAddress().getPort());
    }

    /** Describes the store, without its password. */
    String store() {
        return caches.stores().get(0).name();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdown();
        caches.close();
    }
}
