package dev.larder.jcache;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** One listener with its filter. An asynchronous one gets its events in order, one at a time. */
final class Registration<K, V> {
    private static final int MAX_BACKLOG = 100_000;

    final CacheEntryListenerConfiguration<K, V> configuration;
    private final CacheEntryListener<K, V> listener;
    private final @Nullable CacheEntryEventFilter<? super K, ? super V> filter;
    private final Executor executor;
    private final Queue<EntryEvent<K, V>> backlog = new LinkedBlockingQueue<>(MAX_BACKLOG);
    private final AtomicBoolean draining = new AtomicBoolean();
    private final AtomicBoolean overflowing = new AtomicBoolean();

    @SuppressWarnings("unchecked") // a listener only consumes
    Registration(CacheEntryListenerConfiguration<K, V> configuration, Executor executor) {
        this.configuration = configuration;
        this.executor = executor;
        this.listener = (CacheEntryListener<K, V>)
                configuration.getCacheEntryListenerFactory().create();
        this.filter = configuration.getCacheEntryEventFilterFactory() == null
                ? null
                : configuration.getCacheEntryEventFilterFactory().create();
    }

    boolean wants(EventType type) {
        return switch (type) {
            case CREATED -> listener instanceof CacheEntryCreatedListener;
            case UPDATED -> listener instanceof CacheEntryUpdatedListener;
            case REMOVED -> listener instanceof CacheEntryRemovedListener;
            case EXPIRED -> listener instanceof CacheEntryExpiredListener;
        };
    }

    void accept(EntryEvent<K, V> event) {
        if (!wants(event.getEventType())) {
            return;
        } else if (configuration.isSynchronous()) {
            deliver(event);
        } else if (backlog.offer(event)) {
            drainLater();
        } else if (overflowing.compareAndSet(false, true)) {
            // The caller cannot wait for room: it holds a key that the listener may want.
            Support.warn(
                    "The listener " + listener.getClass().getName() + " is " + MAX_BACKLOG
                            + " events behind, and misses new ones. Make it faster, or synchronous.",
                    null);
        }
    }

    private void drainLater() {
        if (!backlog.isEmpty() && draining.compareAndSet(false, true)) {
            try {
                executor.execute(this::drain);
            } catch (RejectedExecutionException e) {
                draining.set(false); // the next event tries again
            }
        }
    }

    private void drain() {
        try {
            for (EntryEvent<K, V> event = backlog.poll(); event != null; event = backlog.poll()) {
                try {
                    deliver(event);
                } catch (CacheEntryListenerException e) {
                    Support.warn("The listener " + listener.getClass().getName() + " failed", e);
                }
            }
            overflowing.set(false);
        } finally {
            draining.set(false);
            drainLater();
        }
    }

    private void deliver(EntryEvent<K, V> event) {
        try {
            if (filter != null && !filter.evaluate(event)) {
                return;
            }
            List<CacheEntryEvent<? extends K, ? extends V>> events = List.of(event);
            switch (event.getEventType()) {
                case CREATED -> ((CacheEntryCreatedListener<K, V>) listener).onCreated(events);
                case UPDATED -> ((CacheEntryUpdatedListener<K, V>) listener).onUpdated(events);
                case REMOVED -> ((CacheEntryRemovedListener<K, V>) listener).onRemoved(events);
                case EXPIRED -> ((CacheEntryExpiredListener<K, V>) listener).onExpired(events);
            }
        } catch (Exception e) {
            throw e instanceof CacheEntryListenerException wrapped ? wrapped : new CacheEntryListenerException(e);
        }
    }

    void close() {
        backlog.clear();
        Support.close(listener);
        Support.close(filter);
    }
}
