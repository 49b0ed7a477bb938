package dev.larder.cluster;

import dev.larder.cluster.History.Call;
import dev.larder.cluster.History.Invalidation;
import dev.larder.cluster.History.Kind;
import dev.larder.cluster.History.Load;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;

/** Promise 2: two loads of a key overlap only for a cause that the promise names. */
final class SingleLoad {
    static final String ONE_NODE = "promise 2, within a node";
    static final String TWO_NODES = "promise 2, across nodes";
    static final String UNEXCUSED = "loads beside which no other was allowed";

    /** How long after its arrival a message or a gap may still be waiting for a thread to apply it. */
    private static final long APPLYING = Time.millis(1000);

    private final History history;
    private final List<Invalidation> invalidations;
    private final List<Call> refreshes;

    private SingleLoad(History history, List<Invalidation> invalidations, List<Call> refreshes) {
        this.history = history;
        // A tag is unknown until its load ends, so it stops no load: later readers wait, and then start over.
        this.invalidations =
                invalidations.stream().filter(each -> each.tag() == null).toList();
        this.refreshes = refreshes;
    }

    static void check(History history, Verdict verdict) {
        Function<Key, List<Invalidation>> invalidations = history.invalidationsByKey();
        Map<Key, List<Call>> refreshes = history.calls.stream()
                .filter(call -> call.kind == Kind.REFRESH)
                .collect(Collectors.groupingBy(call -> call.keys.get(0)));
        // Nearly every load of a derived key has a cause among its sources, so those would prove nothing.
        history.loads.stream()
                .filter(load -> !load.key().shelf().isDerived())
                .sorted(Comparator.comparingLong(Load::start))
                .collect(Collectors.groupingBy(Load::key))
                .forEach((key, loads) -> new SingleLoad(
                                history, invalidations.apply(key), refreshes.getOrDefault(key, List.of()))
                        .check(loads, verdict));
    }

    private void check(List<Load> loads, Verdict verdict) {
        for (int i = 0; i < loads.size(); i++) {
            Load first = loads.get(i);
            verdict.count(UNEXCUSED, hasCause(first, first) ? 0 : 1);
            for (int j = i + 1; j < loads.size() && loads.get(j).start() < first.end(); j++) {
                Load second = loads.get(j);
                if (!hasCause(first, second)) {
                    verdict.violation(
                            first.call().node == second.call().node ? ONE_NODE : TWO_NODES,
                            first.key() + " had " + first + " and " + second);
                }
            }
        }
    }

    /** A cause counts from the earlier of the two calls, since a flight begins before its loader runs. */
    private boolean hasCause(Load first, Load second) {
        long from = Math.min(first.call().start, second.call().start);
        long to = second.start();
        int node = first.call().node;
        if (wasAbandoned(first) || wasAbandoned(second)) {
            return true;
        } else if (node != second.call().node) {
            return to > history.healthyUntil || to - from >= Time.LEASE_TIME || wasOvertaken(from, to, other -> 0);
        }
        return to - from >= Time.MAX_STALENESS
                || wasOvertaken(from, to, other -> other == node ? 0 : APPLYING)
                || history.upsets.stream().anyMatch(upset -> upset.from() < to && upset.to() + APPLYING > from)
                || history.gaps.stream()
                        .anyMatch(gap -> gap.node() == node && gap.time() < to && gap.time() + APPLYING > from);
    }

    /** One key's failure ends a bulk read, which cancels the loads that only it was waiting for. */
    private static boolean wasAbandoned(Load load) {
        return load.call().kind == Kind.BULK && load.call().failed;
    }

    private boolean wasOvertaken(long from, long to, IntToLongFunction delayFromNode) {
        for (Invalidation each : invalidations) {
            long delay = delayFromNode.applyAsLong(each.node());
            if (each.start() < to && (delay == 0 ? each.end() : history.deliveredAt(each) + delay) > from) {
                return true;
            }
        }
        // A refresh does not say whether its message was queued, so after the healthy time it may have been.
        for (Call refresh : refreshes) {
            long delay = delayFromNode.applyAsLong(refresh.node);
            long end = delay == 0 || refresh.end < history.healthyUntil ? refresh.end : history.replayedAt;
            if (refresh.start < to && end + delay > from) {
                return true;
            }
        }
        return false;
    }
}
