package dev.larder.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.StoreStatus;
import dev.larder.core.Larder;
import dev.larder.servers.RedisServer;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.handler.DefaultTracingObservationHandler;
import io.micrometer.tracing.otel.bridge.OtelCurrentTraceContext;
import io.micrometer.tracing.otel.bridge.OtelTracer;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Follows calls through Micrometer Tracing into the OpenTelemetry SDK. */
class LarderTracerTest {
    private final InMemorySpanExporter exporter = InMemorySpanExporter.create();
    private final ObservationRegistry observations = ObservationRegistry.create();

    LarderTracerTest() {
        SdkTracerProvider sdk = SdkTracerProvider.builder()
                .addSpanProcessor(SimpleSpanProcessor.create(exporter))
                .build();
        OtelTracer tracer = new OtelTracer(sdk.get("test"), new OtelCurrentTraceContext(), event -> {});
        observations.observationConfig().observationHandler(new DefaultTracingObservationHandler(tracer));
    }

    private void observe(String name, Runnable work) {
        Observation.createNotStarted(name, observations).observe(work);
    }

    private SpanData span(String name) {
        return await().pollDelay(Duration.ZERO)
                .until(
                        () -> exporter.getFinishedSpanItems().stream()
                                .filter(span -> span.getName().equals(name))
                                .findFirst()
                                .orElse(null),
                        span -> span != null);
    }

    private void assertBelow(String parent, String... children) {
        for (String child : children) {
            assertThat(span(child).getParentSpanId())
                    .as(child)
                    .isEqualTo(span(parent).getSpanId());
        }
    }

    private CacheManager traced() {
        // snippet: tracing-set-up
        CacheManager caches =
                Larder.builder().tracer(new LarderTracer(observations)).build();
        // end snippet
        return caches;
    }

    private static Cache<String, String> users(CacheManager caches) {
        return caches.cache("users", String.class, String.class).build();
    }

    @Test
    void aLoadStandsBetweenItsCallerAndItsQueriesAndAHitLeavesNothing() {
        try (CacheManager caches = traced()) {
            Cache<String, String> users = users(caches);
            observe(
                    "request",
                    () -> users.get("secret-key", key -> {
                        observe("query", () -> {});
                        return "secret-value";
                    }));

            assertBelow("request", "load users");
            assertBelow("load users", "query");
            assertThat(span("load users").getAttributes().get(AttributeKey.stringKey("cache")))
                    .isEqualTo("users");
            assertThat(exporter.getFinishedSpanItems().toString()).doesNotContain("secret");

            exporter.reset();
            observe("again", () -> users.get("secret-key", key -> "other"));
            assertThat(exporter.getFinishedSpanItems())
                    .extracting(SpanData::getName)
                    .containsExactly("again");
        }
    }

    @Test
    void aFailureShowsItsClassAndNotItsMessage() {
        try (CacheManager caches = traced()) {
            assertThatThrownBy(() -> users(caches).get("secret-key", key -> {
                        throw new IllegalStateException("No " + key, new RuntimeException(key));
                    }))
                    .hasMessage("No secret-key");

            SpanData load = span("load users");
            assertThat(load.getStatus().getStatusCode()).isEqualTo(StatusCode.ERROR);
            assertThat(load.getStatus().getDescription()).contains("IllegalStateException");
            assertThat(load.toString() + load.getEvents().get(0).getAttributes())
                    .doesNotContain("secret");
        }
    }

    @Test
    void keysAreShownOnRequestAndOnlyTheFirstTen() {
        try (CacheManager caches = Larder.builder()
                .tracer(new LarderTracer(observations).withKeys())
                .build()) {
            List<String> keys = IntStream.range(0, 12).mapToObj(i -> "k" + i).toList();
            users(caches).getAll(keys, missing -> missing.stream().collect(Collectors.toMap(key -> key, key -> "v")));

            assertThat(span("load users").getAttributes().asMap())
                    .containsAllEntriesOf(Map.of(
                            AttributeKey.stringKey("cache.key.count"), "12",
                            AttributeKey.stringKey("cache.keys"), "k0, k1, k2, k3, k4, k5, k6, k7, k8, k9, ..."));
        }
    }

    @Test
    void storeCallsAndALoadOnOtherThreadsStayUnderTheirCaller() {
        try (RedisServer redis = RedisServer.start();
                CacheManager caches = Larder.builder()
                        .store(redis.uri())
                        .storeTimeout(Duration.ofSeconds(30))
                        .tracer(new LarderTracer(observations))
                        .build()) {
            Cache<String, String> users = users(caches);
            await().until(() -> caches.stores().stream().allMatch(StoreStatus::available));
            CompletableFuture<String> origin = new CompletableFuture<>();
            observe(
                    "request",
                    () -> users.getAsync("secret-key", key -> {
                        observe("query", () -> {});
                        return origin;
                    }));
            span("query");
            observe("bystander", () -> origin.complete("secret-value"));

            assertBelow("request", "store.read users", "load users", "store.write users");
            assertBelow("load users", "query");

            observe("update", () -> {
                users.invalidate("secret-key");
                caches.invalidateTag("secret-tag");
            });
            assertBelow("update", "store.invalidate users", "store.invalidate");
            assertThat(exporter.getFinishedSpanItems().toString()).doesNotContain("secret");
        }
    }
}
