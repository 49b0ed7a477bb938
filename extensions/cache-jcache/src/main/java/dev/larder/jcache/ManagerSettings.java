package dev.larder.jcache;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import javax.cache.CacheException;

/** Turns the arguments of {@code getCacheManager} into a Larder manager. */
final class ManagerSettings {
    static final URI DEFAULT_URI = URI.create("larder:default");

    /** Files, and the ways in which class loaders and application servers name a resource. */
    private static final Set<String> LOCAL_SCHEMES = Set.of(
            "file", "jar", "jrt", "nested", "resource", "vfs", "war", "wsjar", "zip", "bundleresource", "bundle");

    private ManagerSettings() {}

    static CacheManager open(URI uri, ClassLoader loader, Properties properties) {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(loader); // where a manager finds its providers, and the classes of stored values
        try {
            Larder.Builder builder = Larder.builder();
            fileOf(uri, loader).ifPresent(builder::settings);
            Map<String, Object> settings = settingsAmong(properties);
            return (settings.isEmpty() ? builder : builder.settings(settings)).build();
        } catch (IllegalArgumentException | UncheckedIOException | dev.larder.CacheException e) {
            throw new CacheException(e.getMessage(), e);
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    private static Optional<URL> fileOf(URI uri, ClassLoader loader) {
        if (uri.equals(DEFAULT_URI)) {
            return Optional.ofNullable(loader.getResource("larder.properties"));
        }
        String scheme = Objects.requireNonNullElse(uri.getScheme(), "classpath").toLowerCase(Locale.ROOT);
        if (scheme.equals("larder")) {
            return Optional.empty();
        } else if (scheme.equals("classpath")) {
            String name = uri.getSchemeSpecificPart().replaceFirst("^/+", "");
            return Optional.of(Optional.ofNullable(name.isEmpty() ? null : loader.getResource(name))
                    .orElseThrow(() -> new CacheException("The class path has no settings file \"" + name
                            + "\". For a manager without a file, use the URI larder:NAME.")));
        } else if (!LOCAL_SCHEMES.contains(scheme)) {
            // The rest of the URI is left out, because that of a store may hold a password.
            throw new CacheException("A manager's URI names a settings file, as classpath:, file: or jar:, and cannot"
                    + " start with \"" + scheme + ":\". A store's URI belongs in the setting larder.store.");
        }
        try {
            return Optional.of(uri.toURL());
        } catch (MalformedURLException e) {
            throw new CacheException("Cannot read the settings at " + uri, e);
        }
    }

    /** Frameworks pass their own properties along. */
    private static Map<String, Object> settingsAmong(Properties properties) {
        Map<String, Object> settings = new HashMap<>();
        properties.stringPropertyNames().forEach(name -> settings.put(name, properties.getProperty(name)));
        properties.forEach((name, value) -> settings.put(name.toString(), value));
        settings.keySet().removeIf(name -> !name.startsWith("larder."));
        return settings;
    }
}
