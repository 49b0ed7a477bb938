package dev.larder.micrometer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.junit.jupiter.api.Test;

class MetricsDocsTest {
    @Test
    void binding() {
        MeterRegistry registry = new SimpleMeterRegistry();
        try (CacheManager caches = Larder.create()) {
            // snippet: metrics-bind
            new LarderMetrics(caches).bindTo(registry);
            // end snippet
            caches.cache("pages", String.class, String.class).build().put("/", "home");
            assertThat(registry.get("cache.size").tag("cache", "pages").gauge().value())
                    .isOne();
        }
    }
}
