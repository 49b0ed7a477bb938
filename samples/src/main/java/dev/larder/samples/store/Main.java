package dev.larder.samples.store;

import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.util.List;
import java.util.Locale;

/** Two managers share a {@link MapStore}, so the second finds what the first has loaded. */
public final class Main {
    private Main() {}

    /** Runs the sample. */
    public static void main(String[] args) {
        MapStore store = new MapStore();
        for (String node : List.of("first", "second")) {
            try (CacheManager caches = Larder.builder().store(store).build()) {
                CacheEntry<String> page = caches.cache("pages", String.class, String.class)
                        .build()
                        .getEntry("/home", path -> "rendered by the " + node + " manager");
                System.out.printf(
                        "The %s manager got \"%s\" from its %s.%n",
                        node, page.value(), page.source().name().toLowerCase(Locale.ROOT));
            }
        }
    }
}
