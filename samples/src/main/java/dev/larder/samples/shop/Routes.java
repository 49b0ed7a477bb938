package dev.larder.samples.shop;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.CacheStats;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.net.URI;
import java.net.URLDecoder;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.json.JsonMapper;

/** The shop's HTTP interface. Thread-safe. */
final class Routes implements HttpHandler {
    static final String SUMMARY = """
              GET /products            all products, or with ?q=TEXT those with TEXT in their name
              GET /products/ID         one product
              PUT /products/ID/price   sets the price to the body, such as 12.50
              GET /status              the state of the store, and the caches' statistics
            """;

    private static final Pattern PRODUCT = Pattern.compile("/products/(\\d{1,18})(/price)?");
    private static final Pattern PRICE = Pattern.compile("\\d{1,7}(\\.\\d{1,2})?");
    private static final int LONGEST_TEXT = 100;
    private static final JsonMapper JSON = JsonMapper.shared();

    private record Reply(int status, Object body, Map<String, String> headers) {
        static Reply ok(Object body) {
            return new Reply(200, body, Map.of());
        }

        static Reply cached(Object body, CacheEntry<?> entry) {
            return new Reply(200, body, Map.of("X-Cache", lowerCase(entry.source())));
        }

        static Reply error(int status, String message) {
            return new Reply(status, Map.of("error", message), Map.of());
        }
    }

    record Changed(long id, BigDecimal price, String invalidation) {}

    record Status(boolean storeAvailable, int pendingInvalidations, List<Counts> caches) {}

    record Counts(String name, long memoryHits, long storeHits, long loads) {}

    private final Catalogue catalogue;
    private final CacheManager caches;

    Routes(Catalogue catalogue, CacheManager caches) {
        this.catalogue = catalogue;
        this.caches = caches;
    }

    @Override
    public void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Reply reply;
            try {
                reply = route(exchange);
            } catch (Exception e) { // what a loader throws arrives as it is, checked or not
                System.getLogger("dev.larder").log(System.Logger.Level.ERROR, "A request to the shop failed", e);
                reply = Reply.error(500, "the request failed; see the shop's log");
            }
            send(reply, exchange);
        }
    }

    private Reply route(HttpExchange exchange) throws IOException, SQLException {
        String path = exchange.getRequestURI().getPath();
        Matcher product = PRODUCT.matcher(path);
        if (!product.matches() && !Set.of("/", "/products", "/status").contains(path)) {
            return Reply.error(404, "no such page; / lists them");
        }
        String method = path.endsWith("/price") ? "PUT" : "GET";
        if (!exchange.getRequestMethod().equals(method)) {
            return new Reply(405, Map.of("error", "use " + method), Map.of("Allow", method));
        }
        return switch (path) {
            case "/" -> Reply.ok(SUMMARY.stripIndent());
            case "/products" -> search(exchange.getRequestURI());
            case "/status" -> status();
            default -> {
                long id = Long.parseLong(product.group(1));
                yield method.equals("PUT") ? setPrice(id, exchange.getRequestBody()) : find(id);
            }
        };
    }

    private Reply find(long id) {
        CacheEntry<Optional<Product>> entry = catalogue.find(id);
        return entry.value().map(product -> Reply.cached(product, entry)).orElseGet(() -> noProduct(id));
    }

    private Reply search(URI uri) {
        String query = Objects.requireNonNullElse(uri.getRawQuery(), "q=");
        if (!query.matches("q=[^&]*") || query.length() > "q=".length() + LONGEST_TEXT) {
            return Reply.error(400, "the only parameter is q, of up to " + LONGEST_TEXT + " characters");
        }
        CacheEntry<List<Product>> entry = catalogue.search(URLDecoder.decode(query.substring(2), UTF_8));
        return Reply.cached(entry.value(), entry);
    }

    private Reply setPrice(long id, InputStream body) throws IOException, SQLException {
        String text = new String(body.readNBytes(LONGEST_TEXT + 1), UTF_8);
        if (text.length() > LONGEST_TEXT || !PRICE.matcher(text.strip()).matches()) {
            return Reply.error(400, "the body must be a price from 0 to 9999999.99, such as 12.50");
        }
        BigDecimal price = new BigDecimal(text.strip()).setScale(2);
        return catalogue
                .setPrice(id, price)
                .map(delivery -> Reply.ok(new Changed(id, price, lowerCase(delivery))))
                .orElseGet(() -> noProduct(id));
    }

    private Reply status() {
        var store = caches.stores().get(0);
        List<Counts> counts = new ArrayList<>();
        for (var cache : caches.caches()) {
            CacheStats stats = cache.stats();
            counts.add(new Counts(cache.name(), stats.memoryHits(), stats.storeHits(), stats.loads()));
        }
        return Reply.ok(new Status(store.available(), store.pendingInvalidations(), counts));
    }

    private static Reply noProduct(long id) {
        return Reply.error(404, "there is no product " + id);
    }

    private static void send(Reply reply, HttpExchange exchange) throws IOException {
        boolean plain = reply.body() instanceof String;
        String body = plain ? reply.body().toString() : JSON.writeValueAsString(reply.body()) + "\n";
        byte[] bytes = body.getBytes(UTF_8);
        reply.headers().forEach(exchange.getResponseHeaders()::set);
        exchange.getResponseHeaders().set("Content-Type", plain ? "text/plain; charset=utf-8" : "application/json");
        if (exchange.getRequestMethod().equals("HEAD")) {
            exchange.sendResponseHeaders(reply.status(), -1);
        } else {
            exchange.sendResponseHeaders(reply.status(), bytes.length);
            exchange.getResponseBody().write(bytes);
        }
    }

    private static String lowerCase(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
