package dev.larder.cluster;

import dev.larder.cluster.History.Call;
import dev.larder.cluster.History.Load;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The loaders of one call. They read the source and any other caches first, and may then be slow, or fail. Thread-safe. */
final class Loaders {
    /** The only failure that a call may end in. */
    static final class OriginFailure extends RuntimeException {
        OriginFailure() {
            super("The origin failed", null, false, false);
        }
    }

    /** What a loader does after it has read the source. */
    record Manner(long delay, boolean fails) {}

    /** Reads a key from its cache for a loader, and gives the texts that it got, which are none after a failure. */
    interface SourceReader {
        CompletableFuture<List<String>> read(Key key, boolean blocking);
    }

    private final History history;
    private final Source source;
    private final ScheduledExecutorService timer;
    private final Call call;
    private final Manner manner;
    private final SourceReader reader;

    Loaders(
            History history,
            Source source,
            ScheduledExecutorService timer,
            Call call,
            Manner manner,
            SourceReader reader) {
        this.reader = reader;
        this.history = history;
        this.source = source;
        this.timer = timer;
        this.call = call;
        this.manner = manner;
    }

    String one(Object key) throws InterruptedException {
        return Objects.requireNonNull(many(Set.of(key)).get(key));
    }

    CompletableFuture<String> oneAsync(Object key) {
        return manyAsync(Set.of(key)).thenApply(values -> Objects.requireNonNull(values.get(key)));
    }

    Map<Object, String> many(Set<Object> keys) throws InterruptedException {
        long start = Time.now();
        Map<Object, String> values = read(keys);
        // A bulk read that fails interrupts its loader, and a blocking read in there would fail for that.
        readSources(values, call.kind != History.Kind.BULK).join();
        try {
            for (long left = manner.delay(); left > 0; left = start + manner.delay() - Time.now()) {
                LockSupport.parkNanos(left);
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
            }
        } finally {
            record(keys, start);
        }
        if (manner.fails()) {
            throw new OriginFailure();
        }
        return values;
    }

    CompletableFuture<Map<Object, String>> manyAsync(Set<Object> keys) {
        long start = Time.now();
        Map<Object, String> values = read(keys);
        CompletableFuture<Map<Object, String>> result = new CompletableFuture<>();
        Runnable end = () -> {
            record(keys, start);
            if (manner.fails()) {
                result.completeExceptionally(new OriginFailure());
            } else {
                result.complete(values);
            }
        };
        readSources(values, false).thenRun(() -> {
            if (manner.delay() == 0) {
                end.run();
            } else {
                timer.schedule(end, manner.delay(), TimeUnit.NANOSECONDS);
            }
        });
        return result;
    }

    /** Reads what derived values are made of. Every read starts on the loader's thread. */
    private CompletableFuture<Void> readSources(Map<Object, String> values, boolean blocking) {
        List<CompletableFuture<?>> reads = new ArrayList<>();
        values.forEach((key, text) -> keyOf(key).sources().stream()
                // In a bulk load, a read of its own cache could ask for a key of the same call, which is a cycle.
                .filter(each ->
                        call.keys.size() == 1 || each.shelf() != keyOf(key).shelf())
                .forEach(each -> reads.add(reader.read(each, blocking)
                        .thenAccept(texts -> history.sources
                                .computeIfAbsent(text, absent -> new CopyOnWriteArrayList<>())
                                .addAll(texts)))));
        return CompletableFuture.allOf(reads.toArray(CompletableFuture<?>[]::new));
    }

    private Map<Object, String> read(Set<Object> keys) {
        Map<Object, String> texts = new HashMap<>();
        for (Object key : keys) {
            Value value = source.read(keyOf(key));
            history.values.put(value.text(), value);
            texts.put(key, value.text());
        }
        return texts;
    }

    /** The caller of a lookup loads by itself, and shares that with nobody. */
    private void record(Set<Object> keys, long start) {
        if (call.kind != History.Kind.LOOKUP) {
            long end = Time.now();
            keys.forEach(key -> history.loads.add(new Load(call, keyOf(key), start, end)));
        }
    }

    private Key keyOf(Object key) {
        return Key.of(call.keys.get(0).shelf(), key);
    }
}
