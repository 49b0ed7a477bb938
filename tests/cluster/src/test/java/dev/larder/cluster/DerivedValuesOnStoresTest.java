package dev.larder.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.Tiers;
import dev.larder.core.Larder;
import dev.larder.servers.PostgresServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Derived values and audits on real stores, where one node builds, one only writes, and one only reads. */
class DerivedValuesOnStoresTest {
    private final Map<String, String> table = new ConcurrentHashMap<>();
    private CacheManager writer;
    private LoadingCache<String, String> prices;
    private LoadingCache<String, String> menus;
    private LoadingCache<String, String> totals;
    private Cache<String, String> copies;
    private Cache<String, String> stored;
    private Cache<String, String> storedTotals;

    @ParameterizedTest
    @ValueSource(strings = {"redis", "cluster", "file", "postgres"})
    void theyWorkOn(String store) {
        assumeTrue(!store.equals("postgres") || PostgresServer.isInstalled(), "PostgreSQL is not installed");
        try (Site site = Site.start(store);
                CacheManager builder = node(site);
                CacheManager writing = node(site);
                CacheManager reader = node(site);
                CacheManager withoutMemory = node(site)) {
            writer = writing;
            prices = prices(builder).build(this::price);
            LoadingCache<String, String> pages = derived(builder, "pages").build(key -> "page " + prices.get(key));
            menus = derived(builder, "menus").build(key -> "menu " + pages.get(key));
            totals = derived(builder, "totals").build(this::total);
            copies = derived(reader, "menus").build();
            stored = derived(withoutMemory, "menus").tiers(Tiers.STORE_ONLY).build();
            storedTotals =
                    derived(withoutMemory, "totals").tiers(Tiers.STORE_ONLY).build();

            menus.get("spared");
            follows("key", key -> writer.invalidate("prices", key));
            follows("{é} *?\n", key -> writer.invalidate("prices", key));
            follows("long".repeat(200), key -> writer.invalidate("prices", key));
            follows("tag", key -> writer.invalidator("prices").invalidateTag(key));
            follows("all tags", writer::invalidateTag);
            follows("prefix", key -> writer.invalidator("prices").invalidatePrefix("pre"));
            follows("pattern", key -> writer.invalidator("prices").invalidatePattern("p?t*"));
            Cache<String, String> written = prices(writer).audit(1).build();
            follows("put", key -> written.put(key, "2"));
            follows("refresh", key -> written.refresh(key, this::price));
            follows("audit", key -> {
                written.get(key, this::price);
                Time.await("the audit has repaired it", () -> !stored.contains(key));
            });
            assertThat(stored.peek("spared")).isEqualTo("menu page 1");
            assertThat(menus.keys()).contains("spared");
            follows("cache", key -> writer.invalidateAll("prices"));

            followsMany(1000);
            followsMany(1500);
        }
    }

    private void follows(String key, Consumer<String> change) {
        assertThat(menus.get(key)).isEqualTo("menu page 1");
        assertThat(copies.getEntry(key, absent -> "not shared").source())
                .as(key)
                .isEqualTo(CacheEntry.Source.STORE);
        table.put(key, "2");
        change.accept(key);
        assertThat(stored.peek(key)).as(key).isNull();
        Time.await("the reader has dropped " + key, () -> !copies.contains(key));
        Time.await("the builder has rebuilt " + key, () -> menus.get(key).equals("menu page 2"));
        assertThat(stored.peek(key)).as(key).isEqualTo("menu page 2");
    }

    private void followsMany(int count) {
        String key = String.valueOf(count);
        assertThat(totals.get(key)).isEqualTo(key);
        if (count <= 1000) {
            assertThat(storedTotals.peek(key)).isEqualTo(key);
        }
        String last = count + "/" + (count - 1);
        table.put(last, "2");
        writer.invalidateTag(last);
        assertThat(storedTotals.peek(key)).isNull();
        Time.await("the total has followed", () -> totals.get(key).equals(String.valueOf(count + 1)));
    }

    private String price(String key) {
        return table.getOrDefault(key, "1");
    }

    private String total(String count) {
        List<String> keys = IntStream.range(0, Integer.parseInt(count))
                .mapToObj(i -> count + "/" + i)
                .toList();
        Map<String, String> found =
                prices.getAll(keys, missing -> missing.stream().collect(Collectors.toMap(key -> key, this::price)));
        return String.valueOf(
                found.values().stream().mapToInt(Integer::parseInt).sum());
    }

    private static CacheManager node(Site site) {
        return Larder.builder()
                .store(site.storeOf(Run.NODES))
                .storeTimeout(Duration.ofSeconds(30))
                .leaseTime(Duration.ofSeconds(30))
                .build();
    }

    private static CacheBuilder<String, String> prices(CacheManager node) {
        return node.cache("prices", String.class, String.class).tags((key, value) -> Set.of(key));
    }

    private static CacheBuilder<String, String> derived(CacheManager node, String name) {
        return node.cache(name, String.class, String.class).trackDependencies();
    }
}
