package dev.larder.benchmarks;

import static dev.larder.benchmarks.Contenders.SIZE;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.copy.JavaSerializationCopier;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import dev.larder.jcache.LarderCachingProvider;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Properties;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A JCache get that hits, in Larder's provider and Caffeine's. Both have JCache's defaults and the same bound. */
@State(Scope.Benchmark)
public class JCacheBenchmark {
    @Param("larder")
    public String provider = "";

    @Param("false")
    public boolean byValue;

    private CacheManager manager;
    private Cache<Long, Basket> cache;
    private Long[] hits = {};

    /** Mutable, so that store-by-value has to copy it. */
    public static final class Basket implements Serializable {
        private static final long serialVersionUID = 1;

        long id;
        String note = Contenders.VALUE;
        List<String> items = new ArrayList<>(List.of("green tea", "oolong", "milk"));

        Basket(long id) {
            this.id = id;
        }
    }

    @Setup
    public void setUp() {
        MutableConfiguration<Long, Basket> configuration = new MutableConfiguration<Long, Basket>()
                .setTypes(Long.class, Basket.class)
                .setStoreByValue(byValue);
        if (provider.equals("larder")) {
            Properties settings = new Properties();
            settings.put("larder.defaults.max-size", SIZE);
            manager = new LarderCachingProvider().getCacheManager(null, null, settings);
            cache = manager.createCache("baskets", configuration);
        } else {
            CaffeineConfiguration<Long, Basket> bounded = new CaffeineConfiguration<>(configuration);
            bounded.setMaximumSize(OptionalLong.of(SIZE));
            bounded.setCopierFactory(JavaSerializationCopier::new); // its default
            manager = new CaffeineCachingProvider().getCacheManager();
            cache = manager.createCache("baskets", bounded);
        }
        hits = Contenders.warm(key -> {
            cache.putIfAbsent(key, new Basket(key));
            return cache.get(key).note;
        });
    }

    @TearDown
    public void tearDown() {
        manager.close();
    }

    @Benchmark
    public Basket get(Cursor cursor) {
        return Objects.requireNonNull(cache.get(cursor.next(hits)));
    }
}
