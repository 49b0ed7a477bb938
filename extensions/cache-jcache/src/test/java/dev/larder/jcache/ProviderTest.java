package dev.larder.jcache;

import static dev.larder.jcache.Fixtures.strings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheSettings;
import dev.larder.core.Larder;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProviderTest {
    private final LarderCachingProvider provider = new LarderCachingProvider();

    @TempDir
    Path directory;

    @AfterEach
    void close() {
        provider.close();
    }

    private static CacheSettings settingsOf(CacheManager manager) {
        return manager.createCache("c", strings())
                .unwrap(dev.larder.Cache.class)
                .settings();
    }

    @Test
    void theManualsFirstCache() {
        // snippet: jcache-first
        try (CacheManager manager = Caching.getCachingProvider().getCacheManager()) {
            Cache<Long, String> users = manager.createCache(
                    "users",
                    new MutableConfiguration<Long, String>()
                            .setTypes(Long.class, String.class)
                            .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Duration.TEN_MINUTES)));

            users.put(1L, "Ada");
            assertThat(users.get(1L)).isEqualTo("Ada");
        }
        // end snippet
    }

    @Test
    void theManualsExistingManager() {
        try (dev.larder.CacheManager caches = Larder.create()) {
            CacheManager manager = LarderCachingProvider.managerOf(caches);
            Cache<Long, String> users = manager.createCache("users", new MutableConfiguration<>());
            users.put(1L, "Ada");

            caches.invalidate("users", 1L);
            assertThat(users.get(1L)).isNull();
        }
    }

    @Test
    void readsAFileByEachKindOfUri() throws IOException {
        Path file = Files.writeString(directory.resolve("my file.properties"), "larder.defaults.max-size=7");
        Path jar = directory.resolve("app.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new JarEntry("larder.properties"));
            out.write("larder.defaults.max-size=7".getBytes(StandardCharsets.UTF_8));
        }
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()})) {
            List<URI> uris = List.of(
                    provider.getDefaultURI(),
                    file.toUri(),
                    URI.create("classpath:/larder.properties"),
                    URI.create("larder.properties"),
                    URI.create("jar:" + jar.toUri() + "!/larder.properties"));
            assertThat(uris)
                    .allSatisfy(uri -> assertThat(settingsOf(provider.getCacheManager(uri, loader))
                                    .maxSize())
                            .hasValue(7));
            assertThat(settingsOf(provider.getCacheManager(URI.create("larder:other"), loader))
                            .maxSize())
                    .hasValue(10_000);
        }
    }

    @Test
    void propertiesWinOverTheFileAndMayHoldOtherKeys() throws IOException {
        Path file = Files.writeString(directory.resolve("a.properties"), "defaults.max-size=7\ndefaults.ttl=1m");
        Properties properties = new Properties();
        properties.put("larder.defaults.max-size", 9);
        properties.put("store", "someone else's");

        CacheSettings settings = settingsOf(provider.getCacheManager(file.toUri(), null, properties));

        assertThat(settings.maxSize()).hasValue(9);
        assertThat(settings.ttl()).contains(java.time.Duration.ofMinutes(1));
    }

    @Test
    void aWrongUriOrSettingIsAnErrorThatNamesTheCure() {
        Properties misspelt = new Properties();
        misspelt.put("larder.defaults.max-sise", "9");

        assertThatThrownBy(() -> provider.getCacheManager(URI.create("redis://:secret@127.0.0.1"), null))
                .isInstanceOf(CacheException.class)
                .hasMessageContaining("larder.store")
                .hasMessageNotContaining("secret");
        assertThatThrownBy(() -> provider.getCacheManager(URI.create("classpath:none.properties"), null))
                .isInstanceOf(CacheException.class)
                .hasMessageContaining("none.properties");
        assertThatThrownBy(
                        () -> provider.getCacheManager(directory.resolve("none").toUri(), null))
                .isInstanceOf(CacheException.class)
                .hasMessageContaining("none");
        assertThatThrownBy(() -> provider.getCacheManager(null, null, misspelt))
                .isInstanceOf(CacheException.class)
                .hasMessageContaining("max-size");
    }
}
