package dev.larder.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.testkit.Audits;
import dev.larder.testkit.FakeExecutor;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The test kit's {@link Audits}. Its own module has no engine to test it on. */
class AuditsInTestsTest extends Fixture {
    private final Database database = new Database();

    private CacheManager audited() {
        return open(builder().defaults(Audits::everyHit));
    }

    @ParameterizedTest
    @ValueSource(strings = {"threads", "a fake executor", "a store", "settings"})
    void aForgottenInvalidationFailsTheTest(String with) {
        CacheManager manager = switch (with) {
            case "threads" -> audited();
            case "a fake executor" -> open(builder().defaults(Audits::everyHit).executor(new FakeExecutor()));
            case "a store" -> open(builder().defaults(Audits::everyHit).store(shared));
            default -> open(builder().settings(Map.of("larder.defaults.audit", "1")));
        };
        Audits audits = Audits.watch(manager);
        LoadingCache<String, String> cache = strings(manager).build(database::read);
        cache.get("k");
        database.value = "v2";
        cache.get("k");
        assertThatThrownBy(audits::close)
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("\"c\" served v1 for the key k");
    }

    @Test
    void aTestThatInvalidatesPasses() {
        CacheManager manager = audited();
        LoadingCache<String, String> cache = strings(manager).build(database::read);
        try (Audits audits = Audits.watch(manager)) {
            cache.get("k");
            cache.get("k");
            audits.verify();
            database.value = "v2";
            cache.invalidate("k");
            cache.get("k");
            cache.get("k");
        }
        assertThat(cache.stats().audits()).isEqualTo(2);
    }

    @Test
    void theFirstMismatchIsReportedOnce() {
        CacheManager manager = open(builder().defaults(Audits::everyHit).executor(Runnable::run));
        LoadingCache<String, String> cache = strings(manager).build(database::read);
        Audits audits = Audits.watch(manager);
        for (String key : new String[] {"first", "second"}) {
            cache.put(key, "wrong");
            cache.get(key);
        }
        assertThatThrownBy(audits::verify).hasMessageContaining("key first");
        audits.close();
    }

    @Test
    void aSlowAuditIsWaitedFor() {
        CacheManager manager = audited();
        Audits audits = Audits.watch(manager);
        LoadingCache<String, String> cache = strings(manager).build(database::read);
        cache.put("k", "wrong");
        Database.Pause pause = database.pauseNextRead();
        cache.get("k");
        CompletableFuture<Void> verified = CompletableFuture.runAsync(audits::verify, callers);
        pause.awaitReached();
        pause.release();
        assertThat(failureOf(verified)).hasMessageContaining("served wrong");
    }

    @Test
    void watchingAManagerThatAuditsNothingIsAMistake() {
        CacheManager manager = manager(Backing.MEMORY);
        strings(manager).build();
        assertThatThrownBy(Audits.watch(manager)::verify).hasMessageContaining("defaults(Audits::everyHit)");
    }
}
