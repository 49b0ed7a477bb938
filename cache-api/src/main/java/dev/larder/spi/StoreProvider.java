package dev.larder.spi;

import java.util.ServiceLoader;
import java.util.Set;

/** Opens stores by the scheme of their URI; found by {@link ServiceLoader}. Must be thread-safe. */
public interface StoreProvider {

    /** Returns the schemes that this provider opens, in lower case and without the colon. */
    Set<String> schemes();

    /**
     * Opens a store, as {@link StoreFactory#open} does. No message may show a password from the URI.
     *
     * @throws IllegalArgumentException if the URI is malformed
     */
    CacheStore open(String uri, StoreContext context);
}
