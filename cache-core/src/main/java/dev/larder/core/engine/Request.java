package dev.larder.core.engine;

import dev.larder.CacheEntry;
import org.jspecify.annotations.Nullable;

/**
 * What a caller has asked for, apart from the keys.
 *
 * @param wantsEntry whether the result is a {@link CacheEntry} instead of the bare value
 * @param parent the job whose loader is asking, if any
 */
record Request(
        Engine engine,
        Rules rules,
        Origin origin,
        Lane lane,
        Purpose purpose,
        boolean wantsEntry,
        @Nullable Job parent) {

    enum Purpose {
        /** Any fresh value will do. */
        READ,
        /** Only a new load will do. */
        REFRESH,
        /** Nobody waits, and a value that another node has just refreshed will do. */
        REFRESH_AHEAD
    }

    Request refreshAhead() {
        return new Request(engine, rules, origin, engine.background, Purpose.REFRESH_AHEAD, false, null);
    }
}
