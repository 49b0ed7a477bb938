package dev.larder.core.load;

import dev.larder.CacheEntry.Source;
import dev.larder.LoadCycleException;
import dev.larder.core.flight.Flight;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.load.ReadRequest.Purpose;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.MemoryTier;
import dev.larder.core.tiers.Sources;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Takes a read from memory to a flight, for every call style. The loader of one key is left as a step of its call. */
public final class Reads {
    private Reads() {}

    /** Reads one key, for which memory has just given this entry or none. */
    public static Read one(ReadRequest request, CacheKey key, @Nullable Entry given) {
        // A reading sees the changes since its start, so it must not rely on an earlier look.
        Entry seen = given == null || request.reading() == null
                ? given
                : request.services().memory().peek(key.id());
        Read read = new Read(request, key);
        LoadBatch batch = new LoadBatch(request);
        long now = request.services().freshness().now();
        if (seen != null && request.services().freshness().freedAt(seen) <= now) {
            // Before the flight, which a listener that reads this key would otherwise join ahead of its loader.
            request.services().memory().expire(seen, request.services().freshness(), now);
            now = request.services().freshness().now();
        }
        Entry hit = enter(read, seen, batch, now);
        if (hit != null) {
            afterHits(request, List.of(key), List.of(hit));
            read.answer(hit, sourceOfHits(request), false);
        } else {
            joined(read, batch);
            batch.start();
        }
        return read;
    }

    /** Reads distinct keys, of which all that must be loaded share one batch. */
    public static List<Read> many(ReadRequest request, List<CacheKey> keys) {
        MemoryTier memory = request.services().memory();
        List<Read> reads = new ArrayList<>(keys.size());
        List<Read> waiting = new ArrayList<>();
        Map<Read, Entry> hits = new LinkedHashMap<>();
        LoadBatch batch = new LoadBatch(request);
        long now = request.services().freshness().now();
        try {
            for (CacheKey key : keys) {
                Read read = new Read(request, key);
                reads.add(read);
                Entry hit = enter(read, memory.get(key.id()), batch, now);
                if (hit != null) {
                    hits.put(read, hit);
                } else {
                    waiting.add(read);
                }
            }
            waiting.forEach(read -> joined(read, batch));
        } finally {
            batch.start();
            request.call().runReady(); // before any listener, which might wait for one of these keys
        }
        memory.reportRemovals();
        afterHits(request, hits.keySet().stream().map(read -> read.key).toList(), List.copyOf(hits.values()));
        hits.forEach((read, hit) -> read.answer(hit, sourceOfHits(request), false));
        return reads;
    }

    /** Returns the answered read of an entry that the caller has fetched from the store. */
    public static Read ofStored(ReadRequest request, CacheKey key, Entry entry) {
        Read read = new Read(request, key);
        afterHits(request, List.of(key), List.of(entry));
        read.answer(entry, Source.STORE, false);
        return read;
    }

    /** Starts the read over, because the flight that it joined has nothing for it. */
    static void again(Read read) {
        ReadRequest request = read.request;
        request.call().execute(() -> {
            if (read.isDone()) {
                return;
            }
            try {
                LoadBatch batch = new LoadBatch(request);
                Entry hit =
                        enter(read, null, batch, request.services().freshness().now());
                if (hit != null) {
                    read.answer(hit, sourceOfHits(request), false);
                    return;
                }
                joined(read, batch);
                batch.start();
                if (read.isDone()) {
                    leave(read); // it may have been cancelled between two flights
                }
            } catch (Throwable e) {
                read.fail(e);
            }
        });
    }

    private static Source sourceOfHits(ReadRequest request) {
        return request.services().memory().holdsEntries() ? Source.MEMORY : Source.STORE;
    }

    /** Returns the entry that answers the read, or puts it on a flight. */
    private static @Nullable Entry enter(Read read, @Nullable Entry seen, LoadBatch batch, long now) {
        LoadServices services = read.request.services();
        Purpose purpose = read.request.purpose;
        if (seen != null
                && services.freshness().isFresh(seen, now)
                && (purpose == Purpose.READ || (purpose == Purpose.ALONE_WITH_FALLBACK && seen.failed))) {
            return seen;
        } else if (purpose.isAlone()) {
            services.gate().enterAlone(read, batch, now);
            return null;
        }
        return services.gate().enter(read, batch, now);
    }

    private static void joined(Read read, LoadBatch own) {
        Flight flight = Objects.requireNonNull(read.flight());
        LoadBatch batch = LoadBatch.of(flight);
        read.noteWait();
        LoadBatch parent = read.request.parent();
        if (parent != null) {
            batch.holdsUpALoader = true;
            parent.awaits(read);
        }
        if (batch.equals(own)) {
            return;
        }
        LoadCycleException cycle = parent == null ? null : WaitGraph.cycleThrough(read, parent);
        if (cycle != null) {
            read.fail(cycle);
            leave(read);
            return;
        } else if (read.request.services().running().isLoading(flight)) {
            read.countMiss();
        }
        if (batch.isSlow()) {
            batch.answerEarly(flight, true);
        }
    }

    /** The caller has gone. The load goes on for as long as another needs it. */
    static void leave(Read read) {
        Flight flight = read.flight();
        if (flight != null) {
            read.request
                    .services()
                    .environment()
                    .threads()
                    .runShallow(() -> LoadBatch.of(flight).abortIfDeserted(flight));
        }
    }

    /** Does what hits bring about: moving deadlines, refreshing ahead and auditing. */
    private static void afterHits(ReadRequest request, List<CacheKey> keys, List<Entry> entries) {
        slide(request, keys, entries);
        loadInBackground(request, keys, entries);
    }

    static void loadInBackground(ReadRequest request, List<CacheKey> keys, List<Entry> entries) {
        refreshAhead(request, keys, entries);
        Sources.Reading reading = request.reading();
        if (reading != null && request.purpose == Purpose.READ) {
            request.services().audits().consider(request.view, request.loader, reading, keys, entries);
        }
    }

    static void slide(ReadRequest request, List<CacheKey> keys, List<Entry> entries) {
        if (request.rules().slides()) {
            long now = request.services().freshness().now();
            for (int i = 0; i < keys.size(); i++) {
                request.services().deadlines().slide(request.rules(), keys.get(i), entries.get(i), now);
            }
        }
    }

    /** Refreshes the entries that are due, in one batch. */
    private static void refreshAhead(ReadRequest request, List<CacheKey> keys, List<Entry> entries) {
        LoadServices services = request.services();
        if (!services.freshness().refreshesAhead()) {
            return;
        }
        long now = services.freshness().now();
        LoadBatch refresh = new LoadBatch(request.refreshAhead());
        for (int i = 0; i < keys.size(); i++) {
            Entry entry = entries.get(i);
            if (!entry.failed
                    && services.freshness().isDue(entry, now)
                    && !services.backoff().spares(entry, now)) {
                services.gate().enterAhead(keys.get(i), entry, refresh, now);
            }
        }
        refresh.start();
    }
}
