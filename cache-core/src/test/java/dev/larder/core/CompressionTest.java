package dev.larder.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import org.junit.jupiter.api.Test;

class CompressionTest extends Fixture {
    private static final String LARGE = "tea and jam ".repeat(1000);

    private int storedBytes(String key) {
        return shared.get("larder:c:'" + key + "'").join().orElseThrow().length;
    }

    @Test
    void onlyLargeValuesAreCompressedAndEveryNodeReadsThem() {
        Cache<String, String> writer =
                strings(Backing.STORE).compressAbove(1000).build();
        writer.put("large", LARGE);
        writer.put("small", "a".repeat(900));
        writer.put("null", null);
        assertThat(storedBytes("large")).isLessThan(500);
        assertThat(storedBytes("small")).isGreaterThan(900);

        Cache<String, String> reader = strings(Backing.STORE).build();
        assertThat(reader.peek("large")).isEqualTo(LARGE);
        assertThat(reader.contains("null")).isTrue();
    }

    @Test
    void aDerivedValueIsCompressedToo() {
        CacheManager manager = manager(Backing.STORE_ONLY);
        LoadingCache<String, String> source =
                manager.cache("source", String.class, String.class).build(key -> LARGE);
        LoadingCache<String, String> cache =
                strings(manager).trackDependencies().compressAbove(1000).build(source::get);
        cache.get("k");
        assertThat(storedBytes("k")).isLessThan(500);
        assertThat(cache.peek("k")).isEqualTo(LARGE);
        source.invalidate("k");
        assertThat(cache.peek("k")).isNull();
    }

    @Test
    void aValueThatUnpacksToMoreThanTheLimitIsACountedMiss() {
        strings(Backing.STORE).compressAbove(1000).build().put("k", LARGE);
        Cache<String, String> reader =
                strings(Backing.STORE).maxValueBytes(5000).build();
        assertThat(reader.get("k", key -> "loaded")).isEqualTo("loaded");
        assertThat(reader.stats().unreadableEntries()).isEqualTo(1);
    }

    @Test
    void theLimitCountsTheBytesBeforeCompression() {
        Cache<String, String> cache =
                strings(Backing.STORE).maxValueBytes(5000).compressAbove(1000).build();
        cache.put("k", LARGE);
        assertThat(cache.stats().rejectedValues()).isEqualTo(1);
    }

    @Test
    void aNegativeThresholdIsRefused() {
        assertThatThrownBy(() -> strings(Backing.STORE).compressAbove(-1)).hasMessageContaining("compressAbove");
    }
}
