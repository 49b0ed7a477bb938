package dev.larder.testkit;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEvent;
import dev.larder.CacheManager;
import dev.larder.Subscription;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Fails a test in which a cache has served a value that its loader no longer gives, which is the sign of a forgotten
 * invalidation. Give {@link #everyHit} to the manager's defaults, {@link #watch} the manager, and close the result before
 * the manager. Thread-safe.
 *
 * <p>With a fake clock, use a fake executor too, so that no audit falls between a write and its invalidation.
 */
public final class Audits implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final CacheManager manager;
    private final Queue<Subscription> subscriptions = new ConcurrentLinkedQueue<>();
    private final AtomicReference<@Nullable String> firstMismatch = new AtomicReference<>();

    private Audits(CacheManager manager) {
        this.manager = manager;
        subscriptions.add(manager.onCache(
                cache -> subscriptions.add(cache.addListener(this::remember, CacheEvent.Type.AUDIT_MISMATCH))));
    }

    /** Has every hit audited. It is meant for a manager's defaults: {@code .defaults(Audits::everyHit)}. */
    public static void everyHit(CacheBuilder<?, ?> cache) {
        cache.audit(1);
    }

    /** Starts to watch the audits of the manager's caches, including those that are declared later. */
    public static Audits watch(CacheManager manager) {
        return new Audits(manager);
    }

    /**
     * Waits for the running audits, and fails if there was a mismatch since the last call. If the manager runs on a
     * {@link FakeExecutor}, its tasks are run.
     *
     * @throws AssertionError for the first mismatch, if the manager has caches and none is audited, or if an audited cache
     *     is still loading after 30 seconds
     */
    public void verify() {
        List<Cache<?, ?>> caches = manager.caches();
        List<Cache<?, ?>> audited = caches.stream()
                .filter(cache -> cache.settings().auditShare() > 0)
                .toList();
        if (audited.isEmpty() && !caches.isEmpty()) {
            throw new AssertionError("No cache is audited. Build the manager with .defaults(Audits::everyHit), or with"
                    + " the setting larder.defaults.audit=1.");
        }
        long start = System.nanoTime();
        for (Cache<?, ?> cache : audited) {
            while (firstMismatch.get() == null && !cache.loadingKeys().isEmpty()) {
                if (System.nanoTime() - start > PATIENCE.toNanos()) {
                    throw new AssertionError("The cache \"" + cache.name() + "\" is still loading or auditing "
                            + cache.loadingKeys() + ". Let its loaders end before the test does.");
                }
                if (!(manager.executor() instanceof FakeExecutor tasks && tasks.runNext())) {
                    LockSupport.parkNanos(1_000_000);
                }
            }
        }
        String mismatch = firstMismatch.getAndSet(null);
        if (mismatch != null) {
            throw new AssertionError(mismatch);
        }
    }

    /** Calls {@link #verify()}, and stops watching. */
    @Override
    public void close() {
        try {
            verify();
        } finally {
            subscriptions.forEach(Subscription::close);
        }
    }

    private void remember(CacheEvent<?, ?> event) {
        firstMismatch.compareAndSet(
                null,
                "The cache \"" + event.cacheName() + "\" served " + event.value() + " for the key " + event.key()
                        + ", but its loader now gives something else. The entry was "
                        + event.age().toMillis() + " ms old. Invalidate it where its source is changed.");
    }
}
