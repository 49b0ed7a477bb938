package dev.larder.core.load;

import dev.larder.core.keys.CacheKey;
import dev.larder.core.load.ReadRequest.Purpose;
import dev.larder.core.memory.Entry;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Log;
import dev.larder.core.tiers.Sources;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Picks the hits of one cache that are loaded again, and bounds what that costs the origin. Thread-safe.
 *
 * <p>In a manager with an audited cache, the puts and invalidations of all caches share one lock for a few map
 * operations.
 */
public final class Audits {
    private static final int MAX_RUNNING = 8;
    private static final int MAX_IN_WINDOW = 1000;
    private static final long WINDOW = TimeUnit.SECONDS.toNanos(10);

    private final Set<Object> auditedIds = ConcurrentHashMap.newKeySet();
    private final Semaphore loads = new Semaphore(MAX_RUNNING);
    private final Log log = new Log();

    /** Whether a hit was picked where no loader was at hand. Drawing again for it would square the share. */
    private volatile boolean picked;

    // Written under this. In real time, like the origin's capacity.
    private volatile long windowEnd = System.nanoTime();
    private final AtomicInteger leftInWindow = new AtomicInteger();

    /** Draws for a hit that could end at once. If it is picked, the read must take the long way, to {@link #consider}. */
    public boolean picks(double share) {
        if (!picked && draws(share)) {
            picked = true;
        }
        return picked;
    }

    private boolean takes(double share) {
        if (!picked) {
            return draws(share);
        }
        picked = false;
        return true;
    }

    private boolean draws(double share) {
        return ThreadLocalRandom.current().nextDouble() < share
                && loads.availablePermits() > 0
                && (leftInWindow.get() > 0 || System.nanoTime() - windowEnd >= 0);
    }

    private synchronized boolean admitsLoad() {
        long now = System.nanoTime();
        if (now - windowEnd >= 0) {
            windowEnd = now + WINDOW;
            leftInWindow.set(MAX_IN_WINDOW);
        }
        boolean admitted = leftInWindow.get() > 0 && loads.tryAcquire();
        if (admitted) {
            leftInWindow.decrementAndGet();
        }
        return admitted;
    }

    /** Returns the ids of the keys whose audit has not ended. */
    public List<Object> auditedIds() {
        return List.copyOf(auditedIds);
    }

    /** Audits its share of these hits, in one load. Several keys need a bulk loader. */
    public void consider(
            ReadRequest.View view,
            LoaderFunction loader,
            Sources.Reading reading,
            List<CacheKey> keys,
            List<Entry> entries) {
        double share = view.loads().auditShare();
        if (share == 0) {
            return;
        }
        LoadServices services = view.services();
        Map<CacheKey, Entry> hits = new LinkedHashMap<>();
        for (int i = 0; i < keys.size(); i++) {
            Entry entry = entries.get(i);
            if (takes(share)
                    && !entry.failed
                    && !isAuditing()
                    && !services.backoff().spares(entry, services.freshness().now())
                    && auditedIds.add(entry.id)) {
                hits.put(keys.get(i), entry);
            }
        }
        if (!hits.isEmpty() && admitsLoad()) {
            start(new ReadRequest(view, loader, Purpose.AUDIT, false, false), reading, hits);
        } else {
            hits.values().forEach(entry -> auditedIds.remove(entry.id));
        }
    }

    /** The hits of an audit's own loader are left alone, or one audit could bring about many. */
    private static boolean isAuditing() {
        LoadScope scope = WaitGraph.current();
        LoadBatch batch = scope == null ? null : scope.batch();
        return batch != null && batch.request.purpose == Purpose.AUDIT;
    }

    private void start(ReadRequest request, Sources.Reading reading, Map<CacheKey, Entry> hits) {
        List<Audit> audits = hits.entrySet().stream()
                .map(hit -> new Audit(request, reading, hit.getKey(), hit.getValue(), log))
                .toList();
        CompletableFuture<List<Read>> started = Futures.attempt(
                () -> CompletableFuture.completedFuture(Reads.many(request, List.copyOf(hits.keySet()))));
        started.thenCompose(Futures::allDone).whenComplete((done, failure) -> loads.release());
        for (int i = 0; i < audits.size(); i++) {
            int index = i;
            Audit audit = audits.get(i);
            started.thenCompose(reads -> reads.get(index))
                    .thenCompose(audit::judge)
                    .whenComplete((done, failure) -> {
                        audit.close();
                        auditedIds.remove(audit.id());
                    });
        }
    }
}
