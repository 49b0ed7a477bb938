package dev.larder.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.Subscription;
import dev.larder.spi.StoreFactory;
import dev.larder.spi.Tracer;
import dev.larder.testkit.FaultyStore;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TracerTest extends Fixture {
    private final ThreadLocal<String> current = ThreadLocal.withInitial(() -> "none");
    private final List<String> ended = new CopyOnWriteArrayList<>();
    private final AtomicInteger asked = new AtomicInteger();

    private Tracer.Caller caller() {
        asked.incrementAndGet();
        String parent = current.get();
        return (operation, cache, keys) -> new Tracer.Span() {
            private final String path = parent + " > " + operation + " " + cache + keys;

            @Override
            public Subscription enter() {
                String before = current.get();
                current.set(path);
                return () -> current.set(before);
            }

            @Override
            public void end(Throwable failure) {
                ended.add(path + (failure == null ? "" : " failed"));
            }
        };
    }

    private CacheManager traced(StoreFactory... stores) {
        current.set("request");
        return open(builder().store(stores).tracer(this::caller));
    }

    @ParameterizedTest
    @EnumSource(Style.class)
    void aMissIsThreeSpansUnderItsCallerAndAHitNone(Style style) {
        LoadingCache<String, String> cache = strings(traced(shared)).build(key -> current.get());
        String inLoader =
                style == Style.BLOCKING ? cache.get("k") : cache.getAsync("k").join();
        assertThat(inLoader).isEqualTo("request > load c[k]");
        assertThat(ended).containsExactly("request > store.read c[k]", inLoader, "request > store.write c[k]");

        asked.set(0);
        cache.get("k");
        cache.getEntry("k");
        cache.getAll(List.of("k"));
        cache.peek("k");
        cache.lookup("k").close();
        assertThat(asked).hasValue(0);
    }

    @Test
    void aReadInsideALoaderIsUnderItsLoad() {
        CacheManager manager = traced();
        LoadingCache<String, String> inner =
                manager.cache("inner", String.class, String.class).build(key -> "v");
        strings(manager).build(inner::get).get("k");
        assertThat(ended).containsExactly("request > load c[k] > load inner[k]", "request > load c[k]");
    }

    @Test
    void putsInvalidationsAndLookupsAreSpans() {
        CacheManager manager = traced(shared);
        Cache<String, String> cache = strings(manager).build();
        cache.put("k", "v");
        cache.invalidate("k");
        manager.invalidateTag("tag");
        cache.lookup("k").fill("v");
        assertThat(ended)
                .containsExactly(
                        "request > store.write c[k]",
                        "request > store.invalidate c[k]",
                        "request > store.invalidate []",
                        "request > store.read c[k]",
                        "request > load c[k]",
                        "request > store.write c[k]");
    }

    @Test
    void failuresOfTheLoaderAndOfTheStoreEndTheirSpans() {
        FaultyStore store = new FaultyStore(shared);
        Cache<String, String> cache = strings(traced(store)).build();
        store.fail();
        IllegalStateException failure = new IllegalStateException();
        assertThatThrownBy(() -> cache.get("k", key -> {
                    throw failure;
                }))
                .isSameAs(failure);
        assertThat(ended).containsExactly("request > store.read c[k] failed", "request > load c[k] failed");
    }

    @Test
    void aTracerThatThrowsFailsNoCall() {
        Tracer broken = () -> (operation, cache, keys) -> {
            throw new IllegalStateException();
        };
        assertThat(strings(open(builder().store(shared).tracer(broken)))
                        .build(key -> "v")
                        .get("k"))
                .isEqualTo("v");
    }
}
