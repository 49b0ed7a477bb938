package dev.larder.benchmarks;

import com.alicp.jetcache.CacheBuilder;
import com.alicp.jetcache.SimpleCacheManager;
import com.alicp.jetcache.anno.CacheConsts;
import com.alicp.jetcache.anno.CacheType;
import com.alicp.jetcache.embedded.CaffeineCacheBuilder;
import com.alicp.jetcache.redis.lettuce.JetCacheCodec;
import com.alicp.jetcache.redis.lettuce.RedisLettuceCacheBuilder;
import com.alicp.jetcache.support.Fastjson2KeyConvertor;
import com.alicp.jetcache.template.CacheBuilderTemplate;
import com.alicp.jetcache.template.NotifyMonitorInstaller;
import com.alicp.jetcache.template.QuickConfig;
import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import io.lettuce.core.RedisClient;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.redisson.Redisson;
import org.redisson.api.RLocalCachedMap;
import org.redisson.api.RedissonClient;
import org.redisson.api.options.LocalCachedMapOptions;
import org.redisson.client.codec.StringCodec;
import org.redisson.config.Config;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.cache.RedisCacheWriter;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.serializer.RedisSerializationContext.SerializationPair;
import org.springframework.data.redis.serializer.RedisSerializer;

/** The caches on Redis that are compared. Timeouts are at their defaults, and what guards consistency is switched on. */
enum Peer {
    /** With its default writer, which does not wait for writes and evictions: the fastest, for the replay. */
    SPRING_DEFAULT("Spring Data Redis", false),
    SPRING("Spring Data Redis", false),
    SPRING_LOCKING("the same, locking writer", false),
    JETCACHE("JetCache, two levels", true),
    REDISSON("Redisson local cached map", true),
    LARDER("Larder", true);

    static final int MEMORY_SIZE = 2000;
    private static final Duration TTL = Duration.ofHours(1);
    private static final String NAME = "peer";

    /** One client of a cache of strings. */
    record Node(
            BiFunction<String, Function<String, String>, String> reader, Consumer<String> invalidator, Runnable closer)
            implements AutoCloseable {
        String get(String key, Function<String, String> loader) {
            return reader.apply(key, loader);
        }

        void invalidate(String key) {
            invalidator.accept(key);
        }

        @Override
        public void close() {
            closer.run();
        }
    }

    final String title;
    final boolean hasMemory;

    Peer(String title, boolean hasMemory) {
        this.title = title;
        this.hasMemory = hasMemory;
    }

    Node connect(int port) {
        String uri = "redis://127.0.0.1:" + port;
        return switch (this) {
            case SPRING_DEFAULT -> spring(port, writer -> {});
            case SPRING -> spring(port, writer -> writer.immediateWrites());
            case SPRING_LOCKING ->
                spring(port, writer -> writer.immediateWrites().enableLocking());
            case JETCACHE -> jetCache(uri);
            case REDISSON -> redisson(uri);
            case LARDER -> larder(uri);
        };
    }

    private static Node larder(String uri) {
        CacheManager caches = Larder.builder().store(uri).build();
        Cache<String, String> cache = caches.cache(NAME, String.class, String.class)
                .maxSize(MEMORY_SIZE)
                .ttl(TTL)
                .build();
        return new Node((key, loader) -> cache.get(key, loader::apply), cache::invalidate, caches::close);
    }

    private static Node spring(int port, Consumer<RedisCacheWriter.RedisCacheWriterConfigurer> writer) {
        LettuceConnectionFactory connections = new LettuceConnectionFactory("127.0.0.1", port);
        connections.afterPropertiesSet();
        RedisCacheManager manager = RedisCacheManager.builder(RedisCacheWriter.create(connections, writer))
                .cacheDefaults(RedisCacheConfiguration.defaultCacheConfig()
                        .entryTtl(TTL)
                        .serializeValuesWith(SerializationPair.fromSerializer(RedisSerializer.string())))
                .build();
        org.springframework.cache.Cache cache = Objects.requireNonNull(manager.getCache(NAME));
        return new Node(
                (key, loader) -> Objects.requireNonNull(cache.<String>get(key, () -> loader.apply(key))),
                cache::evict,
                connections::destroy);
    }

    @SuppressWarnings({"rawtypes", "unchecked"}) // JetCache's builders are raw
    private static Node jetCache(String uri) {
        RedisClient client = RedisClient.create(uri);
        CacheBuilder local =
                CaffeineCacheBuilder.createCaffeineCacheBuilder().keyConvertor(Fastjson2KeyConvertor.INSTANCE);
        CacheBuilder remote = RedisLettuceCacheBuilder.createRedisLettuceCacheBuilder()
                .keyConvertor(Fastjson2KeyConvertor.INSTANCE)
                .redisClient(client)
                .pubSubConnection(client.connectPubSub(new JetCacheCodec()))
                .broadcastChannel(NAME);
        CacheBuilderTemplate template = new CacheBuilderTemplate(
                false, Map.of(CacheConsts.DEFAULT_AREA, local), Map.of(CacheConsts.DEFAULT_AREA, remote));
        template.getCacheMonitorInstallers().add(new NotifyMonitorInstaller(area -> remote));
        SimpleCacheManager manager = new SimpleCacheManager();
        manager.setCacheBuilderTemplate(template);
        com.alicp.jetcache.Cache<String, String> cache = manager.getOrCreateCache(QuickConfig.newBuilder(NAME)
                .cacheType(CacheType.BOTH)
                .localLimit(MEMORY_SIZE)
                .expire(TTL)
                .syncLocal(true)
                .penetrationProtect(true)
                .build());
        return new Node(cache::computeIfAbsent, cache::remove, () -> {
            manager.close();
            client.shutdown();
        });
    }

    private static Node redisson(String uri) {
        Config config = new Config();
        config.useSingleServer().setAddress(uri);
        RedissonClient client = Redisson.create(config);
        RLocalCachedMap<String, String> map = client.getLocalCachedMap(LocalCachedMapOptions.<String, String>name(NAME)
                .codec(StringCodec.INSTANCE)
                .cacheProvider(LocalCachedMapOptions.CacheProvider.CAFFEINE)
                .cacheSize(MEMORY_SIZE)
                .syncStrategy(LocalCachedMapOptions.SyncStrategy.INVALIDATE)
                .reconnectionStrategy(LocalCachedMapOptions.ReconnectionStrategy.CLEAR));
        return new Node(map::computeIfAbsent, key -> map.fastRemove(key), client::shutdown);
    }
}
