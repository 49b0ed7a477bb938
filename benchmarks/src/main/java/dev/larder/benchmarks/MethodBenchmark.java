package dev.larder.benchmarks;

import dev.larder.CacheManager;
import dev.larder.core.CachingProxy;
import dev.larder.core.Larder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** A hit of a cached method. */
@State(Scope.Benchmark)
public class MethodBenchmark {
    @Param("annotation")
    public String style = "";

    private final CacheManager caches = Larder.create();
    private Finder finder;
    private Long[] hits;

    @EnableCaching(proxyTargetClass = true)
    static class Caching {}

    @Setup
    public void setUp() {
        finder = switch (style) {
            case "annotation" -> new CachedAnnotated(caches);
            case "wrapper" ->
                CachingProxy.builder(Finder.class)
                        .options(options -> options.ttl(Contenders.TTL))
                        .build(new Annotated());
            default -> spring();
        };
        hits = Contenders.readEach(Contenders.warm(finder::find), key -> finder.find(key, "en"));
    }

    private static Finder spring() {
        CaffeineCacheManager manager = new CaffeineCacheManager();
        manager.setCaffeine(Contenders.caffeine(Contenders.SIZE));
        AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
        context.registerBean(CaffeineCacheManager.class, () -> manager);
        context.register(Caching.class, Annotated.class);
        context.refresh();
        return context.getBean(Finder.class);
    }

    @TearDown
    public void tearDown() {
        caches.close();
    }

    @Benchmark
    public String oneArgument(Cursor cursor) {
        return finder.find(cursor.next(hits));
    }

    @Benchmark
    public String twoArguments(Cursor cursor) {
        return finder.find(cursor.next(hits), "en");
    }
}
