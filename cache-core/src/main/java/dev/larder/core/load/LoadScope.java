package dev.larder.core.load;

import dev.larder.core.derived.Tracker;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a thread works for while it reads a cache. Immutable, as far as its users can tell. */
public interface LoadScope {
    /** Returns the batch whose loader is running, if any. */
    @Nullable
    LoadBatch batch();

    /** Returns what collects the reads as dependencies. */
    List<Tracker> trackers();

    /** Returns the trackers of a scope, or of none. */
    static List<Tracker> trackersOf(@Nullable LoadScope scope) {
        return scope == null ? List.of() : scope.trackers();
    }

    /** Returns a scope like the given one, whose reads go to these trackers too. */
    static @Nullable LoadScope with(@Nullable LoadScope scope, List<Tracker> more) {
        record Wider(@Nullable LoadBatch batch, List<Tracker> trackers) implements LoadScope {}
        return more.isEmpty()
                ? scope
                : new Wider(
                        scope == null ? null : scope.batch(),
                        Stream.concat(more.stream(), trackersOf(scope).stream())
                                .distinct()
                                .toList());
    }
}
