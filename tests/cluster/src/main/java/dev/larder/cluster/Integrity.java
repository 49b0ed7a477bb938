package dev.larder.cluster;

import dev.larder.cluster.History.Read;
import java.util.HashMap;
import java.util.Map;

/** Promise 5: a read gets a whole value that was loaded or put for its key, and not past that value's deadline. */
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
        for (Read read : history.reads) {
            Value value = history.values.get(read.text());
            if (value == null || !value.key().equals(read.key())) {
                verdict.violation(FOREIGN, read + " got \"" + read.text() + "\" for " + read.key());
                continue;
            }
            long written = writtenBy.getOrDefault(read.text(), Time.NEVER);
            // The store counts from the arrival of a write, which an outage can hold up for as long as its lease lasts.
            long heldUp = written > history.healthyUntil ? Time.LEASE_TIME : 0;
            long grace = read.stale() || read.source() == null ? read.key().shelf().staleIfError : 0;
            long deadline = written + heldUp + read.key().ttl() + grace + ROUNDING;
            if (read.call().start > deadline) {
                verdict.violation(EXPIRED, read + " got " + value + ", which had ended by " + Time.show(deadline));
            }
        }
        history.surprises.forEach(failure -> verdict.violation(THROWN, failure.toString()));
    }
}
