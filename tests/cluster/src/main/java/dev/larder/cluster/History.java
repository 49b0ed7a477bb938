package dev.larder.cluster;

import dev.larder.CacheEntry;
import dev.larder.Delivery;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that was done and seen in one round. Any thread may add to it; it is judged once all have stopped. */
final class History {
    private static final int NO_NODE = -1;

    /** The kinds of call that read. */
    enum Kind {
        GET,
        TRY_GET,
        BULK,
        REFRESH,
        LOOKUP,
        PEEK
    }

    /** One call that reads. */
    static final class Call {
        final Kind kind;
        final int node;
        final List<Key> keys;
        final long start;
        volatile List<String> texts = List.of();
        volatile long end = Time.NEVER;
        volatile boolean failed;

        Call(Kind kind, int node, List<Key> keys, long start) {
            this.kind = kind;
            this.node = node;
            this.keys = keys;
            this.start = start;
        }

        @Override
        public String toString() {
            return kind + " on node " + node + " from " + Time.show(start) + " to " + Time.show(end);
        }
    }

    /**
     * A value that a call was given.
     *
     * @param source null if the call does not tell, in which case it does not tell whether the value is stale either
     */
    record Read(Call call, Key key, String text, CacheEntry.@Nullable Source source, boolean stale) {
        @Override
        public String toString() {
            return call + (source == null ? "" : " (" + source + (stale ? ", stale)" : ")"));
        }
    }

    /** One run of a loader for one key, and the call that brought the loader. */
    record Load(Call call, Key key, long start, long end) {
        @Override
        public String toString() {
            return "a load from " + Time.show(start) + " to " + Time.show(end) + " for " + call;
        }
    }

    /**
     * An invalidation or a put.
     *
     * @param tag if not null, it covers only the values with this tag
     */
    record Invalidation(
            String what,
            int node,
            Predicate<Key> keys,
            @Nullable String tag,
            long start,
            long end,
            Delivery delivery,
            boolean byDatabase) {
        Invalidation(
                String what,
                int node,
                Predicate<Key> keys,
                @Nullable String tag,
                long start,
                long end,
                Delivery delivery) {
            this(what, node, keys, tag, start, end, delivery, false);
        }

        @Override
        public String toString() {
            return what + " on node " + node + " from " + Time.show(start) + " to " + Time.show(end) + " (" + delivery
                    + ")";
        }
    }

    /**
     * A transaction that changed the source and inserted a row for the nodes to follow.
     *
     * @param start when the source was changed
     * @param end when the commit had returned
     */
    record Commit(
            String what, Predicate<Key> keys, @Nullable String tag, long start, long end) {}

    /** At this time a node's lag said that it had applied every row which committed before {@code upTo}. */
    record Progress(int node, long time, long upTo) {}

    /** A node was told that it may have missed messages. */
    record Gap(int node, long time) {}

    /** From the start of a fault of the server until every node had recovered from it. */
    record Upset(Fault.Harm harm, long from, long to) {}

    final Queue<Upset> upsets = new ConcurrentLinkedQueue<>();
    final Queue<Call> calls = new ConcurrentLinkedQueue<>();
    final Queue<Read> reads = new ConcurrentLinkedQueue<>();
    final Queue<Load> loads = new ConcurrentLinkedQueue<>();
    final Queue<Invalidation> invalidations = new ConcurrentLinkedQueue<>();
    final Queue<Commit> commits = new ConcurrentLinkedQueue<>();
    final Queue<Progress> progress = new ConcurrentLinkedQueue<>();
    final Queue<Gap> gaps = new ConcurrentLinkedQueue<>();
    final Map<String, Value> values = new ConcurrentHashMap<>();

    /** The texts that the loader of a derived value was given, by the text of that value. */
    final Map<String, List<String>> sources = new ConcurrentHashMap<>();

    /** When each put that has returned did so, by the text of its value. */
    final Map<String, Long> puts = new ConcurrentHashMap<>();

    /** What calls threw, other than the failures of their loaders. */
    final Queue<Throwable> surprises = new ConcurrentLinkedQueue<>();

    /** No node had an outage from the start of the round until this time. */
    long healthyUntil;

    /** Whether what a node reads from its store may be a copy, which follows other nodes as memory does. */
    boolean hasCopies;

    /** By this time every node had applied all that had committed, and replayed all that it had queued. */
    long replayedAt = Time.NEVER;

    /** Returns a function from a key to the invalidations that may cover it. */
    Function<Key, List<Invalidation>> invalidationsByKey() {
        Map<Key, List<Invalidation>> known = new HashMap<>();
        List<Invalidation> all = Stream.concat(
                        invalidations.stream(), commits.stream().flatMap(this::onEachNode))
                .toList();
        return key -> known.computeIfAbsent(
                key,
                absent -> all.stream()
                        .filter(invalidation -> invalidation.keys().test(key))
                        .toList());
    }

    /**
     * A commit counts as an invalidation on each node, which returns when that node first says that it has applied the row.
     * Any node may apply it again, or to the store, until the end of the round.
     */
    private Stream<Invalidation> onEachNode(Commit commit) {
        Map<Integer, Long> appliedAt = new HashMap<>(Map.of(NO_NODE, replayedAt));
        for (Progress each : progress) {
            if (each.upTo() > commit.end()) {
                appliedAt.merge(each.node(), each.time(), Math::min);
            }
        }
        return appliedAt.entrySet().stream()
                .map(applied -> new Invalidation(
                        commit.what(),
                        applied.getKey(),
                        commit.keys(),
                        commit.tag(),
                        commit.start(),
                        applied.getValue(),
                        Delivery.PENDING,
                        true));
    }

    /** Returns the values that a value was derived from, directly or not. */
    Set<Value> sourcesOf(String text) {
        Set<Value> found = new LinkedHashSet<>();
        for (String source : sources.getOrDefault(text, List.of())) {
            Value value = values.get(source);
            if (value != null && found.add(value)) {
                found.addAll(sourcesOf(source));
            }
        }
        return found;
    }

    /** Returns by when the store had the invalidation, and the other nodes had been sent it. */
    long deliveredAt(Invalidation invalidation) {
        long delivered = invalidation.delivery() == Delivery.DONE ? invalidation.end() : replayedAt;
        for (Upset upset : upsets) {
            if (upset.harm() == Fault.Harm.LOSES_WRITES
                    && delivered > upset.from()
                    && invalidation.start() < upset.to()) {
                delivered = Math.max(delivered, upset.to());
            }
        }
        return delivered;
    }
}
