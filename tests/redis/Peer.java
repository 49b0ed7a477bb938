package app;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.Lookup;
import dev.larder.core.Larder;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;

/** A node of whichever release its class loader has. It takes an operation and its argument, and answers in text. */
public final class Peer implements BinaryOperator<String>, AutoCloseable {
    public record Item(String text) {}

    private final CacheManager manager;
    private final Cache<String, Item> cache;
    private Lookup<Item> running;
    private final Map<String, Cache<String, String>> texts = new HashMap<>();

    public Peer(String uri, String namespace) {
        manager = Larder.builder()
                .namespace(namespace)
                .store(uri)
                .storeTimeout(Duration.ofSeconds(30))
                .maxStaleness(Duration.ofHours(1))
                .leaseTime(Duration.ofMinutes(1))
                .build();
        cache = manager.cache("items", String.class, Item.class)
                .tags((key, item) -> key.startsWith("tagged") ? Set.of("red") : Set.of())
                .build();
        texts.put("page", ifKnown(texts("pages"), "trackDependencies").build());
        texts.put("packed", ifKnown(texts("packed"), "compressAbove", 100).build());
    }

    private CacheBuilder<String, String> texts(String name) {
        return manager.cache(name, String.class, String.class);
    }

    /** Sets an option that release 1.0 does not have. */
    private static <B> B ifKnown(B builder, String option, Object... arguments) {
        for (var method : CacheBuilder.class.getMethods()) {
            if (method.getName().equals(option) && method.getParameterCount() == arguments.length) {
                try {
                    method.invoke(builder, arguments);
                } catch (ReflectiveOperationException e) {
                    throw new IllegalStateException(e);
                }
            }
        }
        return builder;
    }

    @Override
    public String apply(String operation, String key) {
        return Objects.toString(switch (operation) {
            case "is up" -> manager.stores().get(0).available();
            case "load old" -> cache.get(key, absent -> new Item("old")).text();
            case "load new" -> cache.get(key, absent -> new Item("new")).text();
            case "page old", "page new" ->
                texts.get("page").get(key, absent -> operation + " of " + apply(operation.replace("page", "load"), key));
            case "packed old", "packed new" -> {
                String text = texts.get("packed").get(key, absent -> operation.repeat(1_000));
                yield text.substring(0, operation.length());
            }
            case "drop page" -> texts.get("page").invalidate(key);
            case "drop packed" -> texts.get("packed").invalidate(key);
            case "begin load" -> running = cache.lookup(key);
            case "end load" -> running.fill(new Item("old"));
            case "key" -> cache.invalidate(key);
            case "put" -> cache.put(key, new Item("new"));
            case "tag" -> cache.invalidateTag("red");
            case "tag everywhere" -> manager.invalidateTag("red");
            case "prefix" -> cache.invalidatePrefix(key.substring(0, 3));
            case "cache" -> cache.invalidateAll();
            case "everything" -> manager.invalidateAll();
            default -> throw new IllegalArgumentException(operation);
        });
    }

    @Override
    public void close() {
        manager.close();
    }
}
