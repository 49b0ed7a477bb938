package dev.larder.core.engine;

import dev.larder.core.engine.Gate.Landing;
import org.jspecify.annotations.Nullable;

/** What a loader gave for one flight, and what has become of it so far. */
final class Result {
    final Flight flight;
    /** Null if a bulk loader left the key out. */
    final @Nullable Entry entry;
    /** Whether it is meant to be stored, and the store has not said no. */
    boolean keep;

    boolean refused;
    boolean committed;

    @Nullable
    Landing landing;

    Result(Flight flight, @Nullable Entry entry) {
        this.flight = flight;
        this.entry = entry;
        this.keep = entry != null && entry.hasLifetime();
    }
}
