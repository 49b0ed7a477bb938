package dev.larder.core.store;

import dev.larder.core.providers.Providers;
import dev.larder.core.support.Checks;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * A store that is named by a URI, until a manager's providers open it.
 *
 * @param uri the URI, which may hold a password
 */
public record UriStore(String uri) implements StoreFactory {
    private static final Pattern SCHEME = Pattern.compile("([a-zA-Z][a-zA-Z0-9+.-]*):.*", Pattern.DOTALL);

    /** Rejects text that has no scheme, without showing it. */
    public UriStore {
        uri = uri.strip();
        Checks.require(
                SCHEME.matcher(uri).matches(),
                () ->
                        "A store URI starts with a scheme, as in redis://localhost:6379 or file:/var/cache/app; this one has none.");
    }

    /** Returns a factory for each URI. */
    public static StoreFactory[] of(String... uris) {
        return Arrays.stream(uris).map(UriStore::new).toArray(StoreFactory[]::new);
    }

    String scheme() {
        return uri.substring(0, uri.indexOf(':')).toLowerCase(Locale.ROOT);
    }

    @Override
    public CacheStore open(StoreContext context) {
        return open(context, new Providers(List.of()));
    }

    CacheStore open(StoreContext context, Providers providers) {
        return providers.store(scheme()).open(uri, context);
    }

    @Override
    public String toString() {
        return scheme() + ":...";
    }
}
