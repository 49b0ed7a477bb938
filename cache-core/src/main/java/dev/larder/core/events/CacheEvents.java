package dev.larder.core.events;

import dev.larder.CacheEntry.Source;
import dev.larder.CacheEvent;
import dev.larder.CacheEvent.Cause;
import dev.larder.Subscription;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.support.Log;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Counts what happens in one cache and tells its listeners. No event is made unless someone listens for its type.
 * Listeners run on the calling thread, which must hold no lock.
 */
public final class CacheEvents {
    private static final int HIT = bit(CacheEvent.Type.HIT);

    /** No type of event, but kept among them so that a hit learns of both from one field. */
    private static final int TRACKED = 1 << 31;

    private final String name;
    private final KeySpace keys;
    private final Statistics statistics = new Statistics();
    private final Log log = new Log();
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private volatile int wanted;

    /** Creates the events of the named cache. */
    public CacheEvents(String name, KeySpace keys) {
        this.name = name;
        this.keys = keys;
        // Asked once: even the question would be a good part of a hit.
        if (Log.LOGGER.isLoggable(Level.DEBUG)) {
            add(this::debug, false, CacheEvent.Type.HIT, CacheEvent.Type.MISS, CacheEvent.Type.LOAD_END);
        }
    }

    private void debug(CacheEvent<Object, @Nullable Object> event) {
        String what = switch (event.type()) {
            case HIT -> "hit";
            case MISS -> "miss";
            default ->
                (event.failure() == null ? "loaded in " : "load failed after ")
                        + event.loadTime().toMillis() + " ms";
        };
        Log.LOGGER.log(Level.DEBUG, () -> Log.show(name) + "[" + Log.show(event.key()) + "]: " + what);
    }

    /** Returns the counters. */
    public Statistics statistics() {
        return statistics;
    }

    /** Adds a listener for these types of event, or for all if none is given. */
    public synchronized Subscription add(
            Consumer<CacheEvent<Object, @Nullable Object>> action, boolean once, CacheEvent.Type... types) {
        int mask = types.length == 0
                ? ~TRACKED
                : Arrays.stream(types).mapToInt(CacheEvents::bit).reduce(0, (a, b) -> a | b);
        Listener listener = new Listener(Objects.requireNonNull(action, "listener"), mask, once);
        listeners.add(listener);
        wanted |= mask;
        return () -> remove(listener);
    }

    private synchronized boolean remove(Listener listener) {
        boolean removed = listeners.remove(listener);
        wanted = listeners.stream().mapToInt(each -> each.mask).reduce(wanted & TRACKED, (a, b) -> a | b);
        return removed;
    }

    @SuppressWarnings("EnumOrdinal") // the bits never leave this class
    private static int bit(CacheEvent.Type type) {
        return 1 << type.ordinal();
    }

    /** Tells whether anyone listens for this type. */
    public boolean wants(CacheEvent.Type type) {
        return (wanted & bit(type)) != 0;
    }

    /** Tells whether anyone listens for hits, or may track them. */
    public boolean areHitsWatched() {
        return (wanted & (HIT | TRACKED)) != 0;
    }

    /** Notes that the manager has a cache that tracks dependencies, whose loaders may read this one. */
    public synchronized void expectTrackedReads() {
        wanted |= TRACKED;
    }

    /** Tells whether nobody listens at all. */
    public boolean isQuiet() {
        return (wanted & ~TRACKED) == 0;
    }

    /** Counts and reports a hit. */
    public void hit(Object key, @Nullable Object value, Source source) {
        statistics.add(source == Source.MEMORY ? Counter.MEMORY_HITS : Counter.STORE_HITS);
        fire(CacheEvent.Type.HIT, key, value, null, 0);
    }

    /** Counts and reports a miss. */
    public void miss(Object key) {
        statistics.add(Counter.MISSES);
        fire(CacheEvent.Type.MISS, key, null, null, 0);
    }

    /** Reports the start of a load. */
    public void loadStart(Object key) {
        fire(CacheEvent.Type.LOAD_START, key, null, null, 0);
    }

    /** Reports the end of a load. */
    public void loadEnd(Object key, @Nullable Object value, @Nullable Throwable failure, long nanos) {
        fire(CacheEvent.Type.LOAD_END, key, value, failure, nanos);
    }

    /** Reports a write. */
    public void write(Object key, @Nullable Object value) {
        fire(CacheEvent.Type.WRITE, key, value, null, 0);
    }

    /** Reports an invalidation that covers the keys which pass the test. */
    public void invalidation(Predicate<Object> affected) {
        fire(new Event(CacheEvent.Type.INVALIDATION, name, null, null, null, null, Duration.ZERO, affected));
    }

    /** Reports that something has changed that the value of this id was derived from. */
    public void outdated(Object id) {
        if (wants(CacheEvent.Type.INVALIDATION)) {
            invalidation(key -> keys.idOf(key).equals(id));
        }
    }

    /** Counts and reports an audit that has found the served value wrong. */
    public void auditMismatch(Object key, @Nullable Object served, long age) {
        statistics.add(Counter.AUDIT_MISMATCHES);
        fire(CacheEvent.Type.AUDIT_MISMATCH, key, served, null, age);
    }

    /** Reports that the value of this id has left memory. */
    public void removal(Object id, @Nullable Object value, Cause cause) {
        Predicate<Object> affected = key -> keys.idOf(key).equals(id);
        fire(new Event(CacheEvent.Type.REMOVAL, name, keys.keyOf(id), value, cause, null, Duration.ZERO, affected));
    }

    /** Reports the last event, and lets the listeners go. */
    public void close() {
        fire(new Event(CacheEvent.Type.CLOSE, name, null, null, null, null, Duration.ZERO, key -> true));
        listeners.forEach(this::remove);
    }

    private void fire(
            CacheEvent.Type type, Object key, @Nullable Object value, @Nullable Throwable failure, long nanos) {
        if (wants(type)) {
            Predicate<Object> affected = other -> keys.idOf(other).equals(keys.idOf(key));
            fire(new Event(type, name, key, value, null, failure, Duration.ofNanos(nanos), affected));
        }
    }

    private void fire(Event event) {
        for (Listener listener : listeners) {
            if ((listener.mask & bit(event.type())) != 0 && (!listener.once || remove(listener))) {
                try {
                    listener.action.accept(event);
                } catch (Throwable e) {
                    log.warn("A listener of cache \"" + Log.show(name) + "\" failed on " + event.type(), e);
                }
            }
        }
    }

    private static final class Listener {
        final Consumer<CacheEvent<Object, @Nullable Object>> action;
        final int mask;
        final boolean once;

        Listener(Consumer<CacheEvent<Object, @Nullable Object>> action, int mask, boolean once) {
            this.action = action;
            this.mask = mask;
            this.once = once;
        }
    }

    private record Event(
            CacheEvent.Type type,
            String cacheName,
            @Nullable Object key,
            @Nullable Object value,
            @Nullable Cause cause,
            @Nullable Throwable failure,
            Duration time,
            Predicate<Object> affected)
            implements CacheEvent<Object, @Nullable Object> {
        @Override
        public Duration loadTime() {
            return type == CacheEvent.Type.LOAD_END ? time : Duration.ZERO;
        }

        @Override
        public Duration age() {
            return type == CacheEvent.Type.AUDIT_MISMATCH ? time : Duration.ZERO;
        }

        @Override
        public boolean affects(Object key) {
            return affected.test(key);
        }

        @Override
        public String toString() {
            return type + " " + Log.show(cacheName) + (key == null ? "" : "[" + Log.show(key) + "]")
                    + (cause == null ? "" : " " + cause);
        }
    }
}
