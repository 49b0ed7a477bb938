package dev.larder.cluster;

import dev.larder.CacheEntry;
import dev.larder.cluster.History.Read;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;

/**
 * Promise 5: a read gets a whole value that was loaded or put for its key, and not past the deadline of that value or of
 * one that it was derived from.
 */
final class Integrity {
    static final String FOREIGN = "promise 5, not a value of the key";
    static final String EXPIRED = "promise 5, past the deadline";
    static final String THROWN = "a call failed although no loader had";

    /** Stores count whole milliseconds. */
    private static final long ROUNDING = Time.millis(3);

    private Integrity() {}

    static void check(History history, Verdict verdict) {
        // A value's lifetime had begun by the time that any call came back with it.
        Map<String, Long> writtenBy = new HashMap<>(history.puts);
        history.reads.forEach(read -> writtenBy.merge(read.text(), read.call().end, Math::min));
        ToLongFunction<Value> deadlineOf = value -> deadline(history, value, writtenBy);
        Map<String, Optional<Value>> firstSourceToEnd = new HashMap<>();
        for (Read read : history.reads) {
            Value value = history.values.get(read.text());
            if (value == null || !value.key().equals(read.key())) {
                verdict.violation(FOREIGN, read + " got \"" + read.text() + "\" for " + read.key());
                continue;
            }
            long grace = read.stale() || read.source() == null ? read.key().shelf().staleIfError : 0;
            long deadline = deadlineOf.applyAsLong(value) + grace;
            if (read.call().start > deadline) {
                verdict.violation(EXPIRED, read + " got " + value + ", which had ended by " + Time.show(deadline));
            }
            // The callers of a load get its value even if a source was stale, or has expired meanwhile.
            if (read.source() != null && read.source() != CacheEntry.Source.LOADER && !read.stale()) {
                firstSourceToEnd
                        .computeIfAbsent(
                                read.text(),
                                text -> history.sourcesOf(text).stream().min(Comparator.comparingLong(deadlineOf)))
                        .filter(source -> read.call().start > deadlineOf.applyAsLong(source))
                        .ifPresent(source -> verdict.violation(
                                EXPIRED + Finality.DERIVED,
                                read + " got " + value + ", built on " + source + ", which had ended by "
                                        + Time.show(deadlineOf.applyAsLong(source))));
            }
        }
        history.surprises.forEach(failure -> verdict.violation(THROWN, traceOf(failure)));
    }

    private static String traceOf(Throwable failure) {
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        return trace.toString();
    }

    private static long deadline(History history, Value value, Map<String, Long> writtenBy) {
        long written = writtenBy.getOrDefault(value.text(), Time.NEVER);
        // A store counts from the arrival of a write, which an outage can hold up for as long as its lease lasts. A
        // copy
        // into a nearer store is such a write too, and is made after the value was first returned.
        long heldUp = written > history.healthyUntil ? Time.LEASE_TIME : 0;
        long copying = history.hasCopies ? Time.STORE_TIMEOUT : 0;
        return written + heldUp + copying + value.key().ttl() + ROUNDING;
    }
}
