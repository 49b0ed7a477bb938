package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.CacheStats;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** An audit finds a write that no eviction has followed, behind any {@code @Cacheable}. */
class AuditTest {
    private static final ConditionFactory SOON =
            await().pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(5));

    static class Notes {
        private final Source source;

        Notes(Source source) {
            this.source = source;
        }

        @Cacheable(value = "notes", unless = "#result == 'private'")
        public String plain() {
            return source.read();
        }

        @Cacheable(value = "notes", sync = true)
        public String sync() {
            return source.read();
        }

        @Cacheable("notes")
        public Optional<String> optional() {
            return Optional.of(source.read());
        }

        @Cacheable("notes")
        public CompletableFuture<String> future() {
            return source.readLater();
        }

        @Cacheable("notes")
        public Mono<String> mono() {
            return Mono.fromFuture(source::readLater);
        }

        @Cacheable(value = "notes", sync = true)
        public Mono<String> monoSync() {
            return mono();
        }

        @Cacheable("notes")
        public Flux<String> flux() {
            return mono().flux();
        }
    }

    private final Source source = new Source();
    private final Node node =
            new Node(Node.cluster(false).settings(Map.of("larder.defaults.audit", "1")), source, Notes.class);
    private final Notes notes = node.bean(Notes.class);

    @AfterEach
    void stop() {
        node.close();
    }

    private CacheStats stats() {
        return node.larder.find("notes").orElseThrow().stats();
    }

    private String read(String style) {
        return switch (style) {
            case "plain" -> notes.plain();
            case "sync" -> notes.sync();
            case "optional" -> notes.optional().orElseThrow();
            case "future" -> notes.future().join();
            case "mono" -> notes.mono().block();
            case "mono sync" -> notes.monoSync().block();
            case "flux" -> notes.flux().blockLast();
            default -> new TransactionTemplate(new Transactions()).execute(status -> read(style.substring(12)));
        };
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "plain",
                "sync",
                "optional",
                "future",
                "mono",
                "mono sync",
                "flux",
                "transaction plain",
                "transaction sync"
            })
    void anEqualValuePassesAndAForgottenEvictionIsCountedAndRepaired(String style) {
        SOON.until(() -> read(style).equals("v1") && stats().audits() >= 2);
        assertThat(stats().auditMismatches()).isZero();

        source.value = "v2";
        SOON.until(() -> read(style).equals("v2"));
        SOON.until(() -> stats().auditMismatches() == 1);
    }

    @Test
    void theCallerDoesNotWaitForTheAudit() {
        notes.plain();
        source.value = "v2";
        Source.Pause audit = source.pauseNext();

        assertThat(notes.plain()).isEqualTo("v1");
        audit.awaitReached();
        audit.release();
        SOON.until(() -> stats().auditMismatches() == 1);
        assertThat(stats().hits()).isOne();
    }

    @Test
    void aRepairDoesNotCacheWhatUnlessForbids() {
        notes.plain();
        source.value = "private";
        SOON.until(() -> notes.plain().equals("private"));

        assertThat(node.larder.find("notes").orElseThrow().keys()).isEmpty();
    }
}
