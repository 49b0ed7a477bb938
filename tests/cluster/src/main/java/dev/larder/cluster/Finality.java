package dev.larder.cluster;

import dev.larder.CacheEntry;
import dev.larder.cluster.History.Invalidation;
import dev.larder.cluster.History.Kind;
import dev.larder.cluster.History.Read;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Promise 1: no read is given a value that an invalidation had ended before the read began, nor one that was derived from
 * such a value.
 */
final class Finality {
    static final String OWN_NODE = "promise 1, on the invalidating node";
    static final String IN_STORE = "promise 1, in the store";
    static final String OTHER_NODE = "promise 1, on another node";
    static final String DERIVED = " (derived)";
    static final String BY_DATABASE = " (database)";

    private Finality() {}

    static void check(History history, Verdict verdict) {
        Function<Key, List<Invalidation>> byKey = history.invalidationsByKey();
        Map<Value, List<Read>> readsByValue = new HashMap<>();
        for (Read read : history.reads) {
            Value value = history.values.get(read.text());
            if (value != null) {
                readsByValue.computeIfAbsent(value, absent -> new ArrayList<>()).add(read);
            }
        }
        readsByValue.forEach((value, reads) -> {
            check(history, reads, value, value, byKey.apply(value.key()), verdict);
            for (Value source : history.sourcesOf(value.text())) {
                check(history, reads, value, source, byKey.apply(source.key()), verdict);
            }
        });
    }

    /** Judges the reads of a value by the invalidations of one part: the value itself, or one of its sources. */
    private static void check(
            History history, List<Read> reads, Value value, Value part, List<Invalidation> ofPart, Verdict verdict) {
        long lastRead =
                reads.stream().mapToLong(read -> read.call().start).max().orElseThrow();
        List<Invalidation> ending = ofPart.stream()
                .filter(invalidation -> invalidation.start() > part.asOf() && invalidation.end() < lastRead)
                .filter(invalidation -> invalidation.tag() == null || part.tag().equals(invalidation.tag()))
                .toList();
        boolean derived = !part.equals(value);
        for (Read read : reads) {
            for (Invalidation invalidation : ending) {
                String rule = broken(history, read, invalidation);
                if (rule != null) {
                    verdict.violation(
                            rule + (invalidation.byDatabase() ? BY_DATABASE : "") + (derived ? DERIVED : ""),
                            read + " got " + value + (derived ? ", built on " + part + "," : "") + " after "
                                    + invalidation);
                    break;
                }
            }
        }
    }

    private static @Nullable String broken(History history, Read read, Invalidation invalidation) {
        long deliveredAt = history.deliveredAt(invalidation);
        long start = read.call().start;
        if (read.call().node == invalidation.node() && start > invalidation.end()) {
            return OWN_NODE;
        }
        // A get may join a flight that asked the store earlier. A peek or a lookup asks for itself.
        boolean askedStore = read.source() == CacheEntry.Source.STORE
                && !(history.hasCopies && read.call().node < Run.NODES)
                && (read.call().kind == Kind.PEEK || read.call().kind == Kind.LOOKUP);
        if (askedStore && start > deliveredAt) {
            return IN_STORE;
        }
        return start > deliveredAt + Time.MAX_STALENESS ? OTHER_NODE : null;
    }
}
