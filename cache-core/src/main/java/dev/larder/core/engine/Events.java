package dev.larder.core.engine;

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
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Counts what happens in one cache and tells its listeners. No event is made unless someone listens for its type. */
final class Events {
    private final String name;
    private final KeySpace keys;
    private final Stats stats;
    private final Log log;
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    /** Removals happen under the gate's lock, and wait here until it is released. */
    private final Queue<Event> removals = new ConcurrentLinkedQueue<>();

    private volatile int wanted;

    Events(String name, KeySpace keys, Stats stats, Log log) {
        this.name = name;
        this.keys = keys;
        this.stats = stats;
        this.log = log;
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

    synchronized Subscription add(
            Consumer<CacheEvent<Object, @Nullable Object>> action, boolean once, CacheEvent.Type... types) {
        int mask = types.length == 0
                ? -1
                : Arrays.stream(types).mapToInt(Events::bit).reduce(0, (a, b) -> a | b);
        Listener listener = new Listener(Objects.requireNonNull(action, "listener"), mask, once);
        listeners.add(listener);
        wanted |= mask;
        return () -> remove(listener);
    }

    private synchronized boolean remove(Listener listener) {
        boolean removed = listeners.remove(listener);
        wanted = listeners.stream().mapToInt(each -> each.mask).reduce(0, (a, b) -> a | b);
        return removed;
    }

    @SuppressWarnings("EnumOrdinal") // the bits never leave this class
    private static int bit(CacheEvent.Type type) {
        return 1 << type.ordinal();
    }

    boolean wants(CacheEvent.Type type) {
        return (wanted & bit(type)) != 0;
    }

    boolean isQuiet() {
        return wanted == 0;
    }

    void hit(Object key, Entry entry, Source source) {
        stats.add(source == Source.MEMORY ? Counter.MEMORY_HITS : Counter.STORE_HITS);
        fire(CacheEvent.Type.HIT, key, entry.failed ? null : entry.value, null, 0);
    }

    void miss(Object key) {
        stats.add(Counter.MISSES);
        fire(CacheEvent.Type.MISS, key, null, null, 0);
    }

    void loadStart(Object key) {
        fire(CacheEvent.Type.LOAD_START, key, null, null, 0);
    }

    void loadEnd(Object key, @Nullable Object value, @Nullable Throwable failure, long nanos) {
        fire(CacheEvent.Type.LOAD_END, key, value, failure, nanos);
    }

    void write(Object key, @Nullable Object value) {
        fire(CacheEvent.Type.WRITE, key, value, null, 0);
    }

    void invalidation(Predicate<Object> affected) {
        fire(new Event(CacheEvent.Type.INVALIDATION, name, null, null, null, null, Duration.ZERO, affected));
    }

    void queueRemoval(Entry entry, Cause cause) {
        if (cause == Cause.EXPIRED) {
            stats.add(Counter.EXPIRATIONS);
        } else if (cause == Cause.EVICTED || cause == Cause.COLLECTED) {
            stats.add(Counter.EVICTIONS);
        }
        if (wants(CacheEvent.Type.REMOVAL)) {
            Object value = entry.failed ? null : entry.value;
            removals.add(new Event(
                    CacheEvent.Type.REMOVAL,
                    name,
                    keys.keyOf(entry.id),
                    value,
                    cause,
                    null,
                    Duration.ZERO,
                    key -> keys.idOf(key).equals(entry.id)));
        }
    }

    void flush() {
        for (Event removal = removals.poll(); removal != null; removal = removals.poll()) {
            fire(removal);
        }
    }

    /** The last event. Entries that go because the cache closes are not reported one by one. */
    void close() {
        removals.clear();
        fire(new Event(CacheEvent.Type.CLOSE, name, null, null, null, null, Duration.ZERO, key -> true));
        listeners.forEach(this::remove);
    }

    private void fire(
            CacheEvent.Type type, Object key, @Nullable Object value, @Nullable Throwable failure, long nanos) {
        if (wants(type)) {
            fire(new Event(
                    type,
                    name,
                    key,
                    value,
                    null,
                    failure,
                    Duration.ofNanos(nanos),
                    other -> keys.idOf(other).equals(keys.idOf(key))));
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
            Duration loadTime,
            Predicate<Object> affected)
            implements CacheEvent<Object, @Nullable Object> {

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
